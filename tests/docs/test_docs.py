import doctest
import json
import os
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from orderbound_api.settings import Settings
from support import ROOT, program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    for page in PAGES:
        blocks = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
        found = [
            (text, after) for (kind, text), after in zip(blocks, [*blocks[1:], None], strict=False) if kind == language
        ]
        if language == "pycon" and found:
            found = [("\n".join(text for text, _ in found), None)]
        yield from (pytest.param(*example, id=f"{page.name}-{number}") for number, example in enumerate(found))


def assert_shows(shown, actual):
    """What a page shows is the start of the real reply, rounded."""
    if isinstance(shown, dict):
        for name, value in shown.items():
            assert_shows(value, actual[name])
    elif isinstance(shown, list) and shown:
        for value, real in zip(shown, actual[: len(shown)], strict=True):
            assert_shows(value, real)
    elif isinstance(shown, Decimal):
        assert Decimal(actual).quantize(shown) == shown
    else:
        assert actual == shown


@pytest.mark.parametrize(("script", "after"), list(examples("sh")))
def test_shell_examples(script, after, server, tmp_path):
    program("curl")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "no_proxy": "127.0.0.1"}
    command = [
        "bash",
        "-euo",
        "pipefail",
        "-c",
        script.replace("http://127.0.0.1:8000", server.url).replace(".venv/bin/", ""),
    ]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    if after and after[0] == "json":
        assert_shows(json.loads(after[1], parse_float=Decimal), json.loads(done.stdout))
    elif after and after[0] == "text":
        assert done.stdout == after[1]
    else:
        assert done.stderr.count("summary failed: 0") == len(re.findall("-o ", script)) > 0


@pytest.mark.parametrize(("session", "after"), list(examples("pycon")))
def test_python_examples(session, after):
    assert doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(session, {}, "docs", None, 0)).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_setting_is_documented():
    text = (ROOT / "docs/operations.md").read_text("utf-8")
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in text] == []
