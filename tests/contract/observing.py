"""What a caller can see of Orderbound, as plain data.

With a release installed, `python -m contract.observing COMMIT`, run in tests/, records the cases of that release.
"""

import csv
import dataclasses
import importlib
import inspect
import io
import json
import re
import subprocess
import sys
import typing
from pathlib import Path

import openpyxl

import orderbound
from support import INPUTS, ITEM, ORDERBOUND, serving

# Sentences, which may be reworded.
PROSE = {"message", "detail", "assumes", "description"}
_HEADERS = ("content-type", "content-disposition", "allow")
_LONGEST_LIST = 12


def cases_of(release):
    return importlib.import_module(f"contract.cases_{release}")


def recording_of(release):
    return Path(__file__).with_name(f"{release}.json")


def reply_to(client, method, path, body):
    if isinstance(body, dict) and "parts" in body:
        reply = client.request(method, path, files={name: text.encode() for name, text in body["parts"].items()})
    else:
        reply = client.request(method, path, content=json.dumps(body) if isinstance(body, dict | list) else body)
    seen = {"status": reply.status_code} | {name: reply.headers[name] for name in _HEADERS if name in reply.headers}
    if "json" in seen["content-type"]:
        return seen | {"body": _brief(reply.json())}
    seen["account"] = _brief(json.loads(reply.headers["orderbound-account"]))
    if "csv" in seen["content-type"]:
        return seen | _table(csv.reader(io.StringIO(reply.text)))
    book = openpyxl.load_workbook(io.BytesIO(reply.content))
    return seen | {"sheets": dict.fromkeys(book.sheetnames, True)} | _table(book.worksheets[0].values)


def result_of(command):
    done = subprocess.run([*ORDERBOUND, *command.split()], cwd=INPUTS, capture_output=True, encoding="utf-8")
    return {"status": done.returncode} | _table(csv.reader(io.StringIO(done.stdout)))


def _table(rows):
    columns, *rows = list(rows) or [[]]
    cells = [{name: _cell(name, cell) for name, cell in zip(columns, row, strict=True)} for row in rows]
    return {"columns": list(columns), "rows": cells}


def _cell(name, cell):
    if name == "warnings":
        return [{"code": code} for code in (cell or "").split(";") if code]
    if name == "error":
        return bool(cell)
    return float(cell) if name != "sku" and re.fullmatch(r"-?\d+(\.\d+)?(e-?\d+)?", str(cell)) else cell


def _brief(value):
    """Without prose, with figures to ten digits, and with a sample of any long list."""
    if isinstance(value, dict):
        return {name: "…" if name in PROSE and inner else _brief(inner) for name, inner in value.items()}
    if isinstance(value, list):
        is_long = len(value) > _LONGEST_LIST and isinstance(value[0], float)
        return [_brief(inner) for inner in (value[:: len(value) // 4] if is_long else value)]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def flags():
    helps = {
        name: subprocess.check_output([*ORDERBOUND, *name.split(), "--help"], encoding="utf-8")
        for name in ("serve", "plan", "sync odoo", "sync tryton", "reproduce", "openapi")
    }
    return {name: sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", text))) for name, text in helps.items()}


def operations(client):
    """Each operation's name and parameters, on which generated clients depend."""
    return {
        f"{method} {path} {operation['operationId']}": sorted(one["name"] for one in operation.get("parameters", ()))
        for path, methods in client.get("/openapi.json").json()["paths"].items()
        for method, operation in methods.items()
    }


def python_names():
    names = {name: sorted(_members(getattr(orderbound, name))) for name in orderbound.__all__}
    answers = orderbound.order_quantities([ITEM])
    return names | {"attributes of Answers": sorted(vars(answers)), "Answers.columns": list(answers.columns)}


def _members(public):
    if not inspect.isclass(public):
        return _arguments(public)
    if typing.is_typeddict(public):
        return set(typing.get_type_hints(public))
    fields = dataclasses.fields(public) if dataclasses.is_dataclass(public) else ()
    return {field.name for field in fields} | {name for name in dir(public) if not name.startswith("_")}


def _arguments(function):
    """Keywords by name, and with its place any argument that can be given by position."""
    names = set()
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind is one.VAR_KEYWORD:
            (record,) = typing.get_args(typing.get_type_hints(function)[one.name])
            names |= set(typing.get_type_hints(record))
        else:
            names |= {one.name} if one.kind is one.KEYWORD_ONLY else {one.name, f"{place}: {one.name}"}
    return names


def record(release):
    cases = cases_of(release)
    with serving() as server:
        seen = {name: reply_to(server.client, *request) for name, request in cases.REQUESTS.items()}
        seen |= {command: result_of(command) for command in cases.COMMANDS}
        seen |= {"operations": operations(server.client), "flags": flags(), "python": python_names()}
    lines = (f"{json.dumps(name)}: {json.dumps(one, ensure_ascii=False)}" for name, one in seen.items())
    recording_of(release).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    record(sys.argv[1])
