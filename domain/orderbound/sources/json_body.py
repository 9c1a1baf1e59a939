"""JSON bodies, measured before they are parsed."""

import re
from typing import Any

import numpy as np
from pydantic_core import from_json

from orderbound.fields.limits import Limits
from orderbound.problems import refusal, unreadable

_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\{|\[\s*(?:[\[\]{"\d-]|null|true|false|$))')
_STRINGS = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
# An item is an object with a few lists, such as its history and its calendar. Each table may have a row for it too.
_CONTAINERS_PER_ITEM = 8


def looks_like_json(body: object) -> bool:
    return isinstance(body, bytes) and _START.match(body) is not None


def parse_json(body: bytes, limits: Limits) -> Any:
    if body.count(b"[") + body.count(b"{") > limits.max_nesting or len(body) > limits.max_cells:
        _measure(body, limits)
    try:
        # PowerShell writes UTF-16.
        body = body.decode("utf-16").encode() if body.startswith((b"\xff\xfe", b"\xfe\xff")) else body
        return from_json(body.removeprefix(b"\xef\xbb\xbf"))
    except ValueError as error:
        raise unreadable("invalid_json", f"the body is not valid JSON in UTF-8: {error}") from None


def parse_record(body: bytes, limits: Limits) -> dict[str, Any]:
    record = parse_json(body, limits) if body.strip() else {}
    if not isinstance(record, dict):
        raise refusal("body", "not_an_item", "the body must be one JSON object; send lists to a batch route")
    return record


def _measure(body: bytes, limits: Limits) -> None:
    """Parsed JSON takes many times its size, so count first. Brackets inside text are dropped only if they matter."""
    containers, depth = _brackets(body)
    if depth > limits.max_nesting or containers > limits.max_items:
        containers, depth = _brackets(_STRINGS.sub(b"", body))
    limits.enforce("max_nesting", depth, "the depth of the JSON")
    limits.enforce("max_items", containers // _CONTAINERS_PER_ITEM - 1, "the number of items", "items")
    limits.enforce("max_cells", body.count(b","), "the number of values")


def _brackets(body: bytes) -> tuple[int, int]:
    brackets = np.frombuffer(body.translate(None, _NOT_BRACKETS), dtype=np.uint8)
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    depth = deepest = 0
    for start in range(0, len(opens), 2**20):
        levels = depth + np.cumsum(opens[start : start + 2**20] * 2 - 1)
        depth, deepest = int(levels[-1]), max(deepest, int(levels.max()))
    return int(np.count_nonzero(opens)), deepest
