"""Signatures and docstrings for the public functions, drawn from the vocabulary."""

import functools
import inspect
import textwrap
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast, get_args, get_type_hints

from orderbound.fields.kinds import LARGEST, SMALLEST, Choice, Fraction, Kind, Number
from orderbound.library.values import plain

_Function = TypeVar("_Function", bound=Callable[..., Any])

_ITEMS = (
    "A list of records, a mapping of columns, a pandas or Polars frame, or what read_sales or read_items gave. "
    "Fields given as keywords are the defaults of every item."
)
_FILES = {
    "source": "A path, bytes, an open file, or a pandas or Polars frame, as is each of the tables.",
    "items": "An item table with the costs and stock, or what read_items gave.",
    "open_orders": "A table of sku, quantity and due_date.",
    "events": "A table of date (or start and end) and name, with optional sku, location and uplift.",
    "suppliers": "A table of each supplier's lead time, cycle and calendar, and its least and largest order.",
    "past_orders": "A table of supplier, sku, order_date and received_date, to learn lead times from.",
    "customer_orders": "A table of customers' firm orders: sku, quantity and due_date.",
    "components": "A table of what goes into each kit: sku, component and quantity.",
    "parameters": "Further parameters, by their names in a query.",
}
_WIDTH = 100


def public(function: _Function) -> _Function:
    """Name and explain each field of `**fields: Unpack[…]`, for help() and completion, and read NaN as absent.

    The function's other keywords are explained by the DECISION of its module.
    """

    signature, decision = inspect.signature(function), function.__globals__.get("DECISION")
    kinds: dict[str, Kind] = dict(decision.settings) if decision else {}
    meanings = {"items": _ITEMS} if decision else dict(_FILES)
    for name, fields in (decision.tables if decision else {}).items():
        meanings[name] = f"A table, in any form that items takes, with the fields {', '.join(fields)}."
    parameters = []
    for parameter in signature.parameters.values():
        if parameter.kind is not parameter.VAR_KEYWORD:
            parameters.append(parameter)
            continue
        for name, hint, kind in _fields(parameter.annotation):
            kinds[name] = kind
            parameters.append(inspect.Parameter(name, parameter.KEYWORD_ONLY, default=None, annotation=hint | None))
    meanings |= {name: _meaning(kind) for name, kind in kinds.items()}

    @functools.wraps(function)
    def called(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **keywords | {name: plain(keywords[name]) for name in keywords if name in kinds})

    vars(called)["__signature__"] = signature.replace(parameters=parameters)
    called.__doc__ = _docstring(function, {one.name: meanings[one.name] for one in parameters if one.name in meanings})
    return cast(_Function, called)


def _fields(unpacked: Any) -> Iterator[tuple[str, Any, Kind]]:
    (record,) = get_args(unpacked)
    for name, hint in get_type_hints(record, include_extras=True).items():
        yield name, hint.__origin__, hint.__metadata__[0]


def _meaning(kind: Kind) -> str:
    if isinstance(kind, Choice):
        return f"{kind.description} One of {', '.join(kind.options)}."
    if isinstance(kind, Fraction):
        return f"{kind.description} A fraction {kind.allowed()}."
    if isinstance(kind, Number) and kind.high < LARGEST:
        return f"{kind.description} It is {kind.allowed()}."
    if isinstance(kind, Number) and kind.low > -LARGEST:
        return f"{kind.description} It is {'above 0' if kind.low == SMALLEST else f'at least {kind.low:g}'}."
    return kind.description


def _docstring(function: Callable[..., Any], meanings: dict[str, str]) -> str:
    """In the NumPy style, which editors and Sphinx read. The function's own text comes first."""
    text, prompt, examples = (inspect.getdoc(function) or "").partition(">>> ")
    entries = "\n".join(f"{name}\n{_indented(meaning)}" for name, meaning in meanings.items())
    sections = [text.strip(), f"Parameters\n----------\n{entries}"]
    if examples:
        sections.append(f"Examples\n--------\n{prompt}{examples}")
    return "\n\n".join(sections) + "\n"


@functools.cache
def _indented(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")
