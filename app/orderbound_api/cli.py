"""The `orderbound` command."""

import argparse
import os
import sys
from importlib.metadata import version
from pathlib import Path

from pydantic import ValidationError

from orderbound import InputError
from orderbound.decisions import DECISIONS
from orderbound_api.commands import sync
from orderbound_api.commands.flags import add_field_flags, field_query
from orderbound_api.options import EVERY_PARAMETER, FURTHER_PARAMETERS, PARTS
from orderbound_api.settings import PREFIX, Settings

_SOME_ITEMS_FAILED, _INTERRUPTED = 3, 130
_TABLES = {name: text for name, text in PARTS.items() if name != "sales"}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="orderbound", description="How much to order, and what the worst case is.")
    parser.add_argument("--version", action="version", version=version("orderbound"))
    commands = parser.add_subparsers(dest="command", required=True)

    serve = commands.add_parser("serve", help="run the service")
    serve.add_argument("--host", help=f"default: {PREFIX}HOST, or 127.0.0.1")
    serve.add_argument("--port", help=f"default: {PREFIX}PORT, or 8000")
    serve.add_argument("--workers", help=f"server processes; default: {PREFIX}WORKERS, or 1")

    plan = commands.add_parser("plan", help="answer a sales file or an item table with no server", allow_abbrev=False)
    plan.add_argument(
        "file", type=Path, help="a sales file, a table of items, a batch as JSON, or a folder of Parquet or CSV"
    )
    plan.add_argument(
        "-o",
        "--out",
        type=Path,
        help="a .csv, .xlsx or .json file, or for a folder .parquet or .csv; default: CSV on standard output",
    )
    for name, text in _TABLES.items():
        plan.add_argument(*dict.fromkeys((f"--{name.replace('_', '-')}", f"--{name}")), type=Path, help=text)
    plan.add_argument(
        "--job",
        type=lambda name: name.replace("_", "-"),
        choices=list(DECISIONS),
        help="default: purchase-orders with --suppliers, stock-plan with --total-fill-rate or --stock-budget, "
        "allocation with --budget or --capacity, replenishment with --lead-time-days, otherwise order",
    )
    plan.add_argument(
        "--scheduler", metavar="ADDRESS|local", help="spread the work over a Dask cluster, or over this machine"
    )
    plan.add_argument("--workers", type=int, help="processes for --scheduler local; default: one for each core")
    plan.add_argument("--partition-size", type=int, metavar="N", help="the series of a folder that one task takes")
    plan.add_argument("--strict", action="store_true", help=f"exit with {_SOME_ITEMS_FAILED} if any item has an error")
    title = "the parameters of the routes (an item's fields are defaults for every row; --no-NAME turns a flag off)"
    add_field_flags(plan, EVERY_PARAMETER, title)
    add_field_flags(plan, FURTHER_PARAMETERS)
    plan.epilog = "Any field may be given a column, as --on-hand-column, and any table its settings, as --events-sheet."

    sync.add_parser(commands)
    for name, purpose in (("reproduce", "the paper's tables and figures"), ("openapi", "the OpenAPI documents")):
        commands.add_parser(name, help=f"write {purpose}").add_argument("folder", type=Path)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    if arguments.command == "serve":
        from orderbound_api.commands.serve import serve

        serve(Settings(**{name: value for name, value in given.items() if name != "command"}))
    elif arguments.command == "plan":
        from orderbound_api.commands.plan import plan

        tables = {name: given[name] for name in _TABLES if name in given}
        query = field_query(arguments, EVERY_PARAMETER | FURTHER_PARAMETERS)
        spread: dict[str, object] = {
            name: given[name] for name in ("scheduler", "workers", "partition_size") if name in given
        }
        failed = plan(arguments.file, tables, arguments.out, arguments.job, query, spread)
        return _SOME_ITEMS_FAILED if failed and arguments.strict else 0
    elif arguments.command == "sync":
        return sync.run(arguments)
    elif arguments.command == "reproduce":
        from orderbound_api.commands.reproduce import reproduce

        reproduce(arguments.folder)
    else:
        from orderbound_api.commands.openapi import write_documents

        write_documents(arguments.folder)
    return 0


def main() -> int:
    try:
        return _run(_parser().parse_args())
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return _INTERRUPTED
    except ValidationError as error:
        complaint = "; ".join(f"{PREFIX}{str(one['loc'][0]).upper()}: {one['msg']}" for one in error.errors())
    except (InputError, OSError) as error:
        complaint = str(error)
    print(f"orderbound: {complaint}", file=sys.stderr)
    return 1
