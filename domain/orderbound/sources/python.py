"""Files and frames for Python's batch functions. The readers load when they are first used."""

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal, Protocol, TypeAlias, Unpack

from orderbound.decision import Batch, Decision
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.problems import Report, refusal
from orderbound.sources.options import (
    ALL_SALES_OPTIONS,
    READING,
    Options,
    SalesOptions,
    TableOptions,
    further_parameters,
)


class Frame(Protocol):
    """A pandas or Polars frame."""

    @property
    def columns(self) -> Any: ...


TableSource: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | Frame


@dataclass(frozen=True, repr=False)
class FileBatch(Batch):
    """What `read_sales` and `read_items` give. `account` says how the files were read, and `warnings` what to check."""

    source: Literal["items", "sales"] = "sales"
    files: Mapping[str, Any] = field(default_factory=dict)
    query: Mapping[str, Any] = field(default_factory=dict)

    def for_decision(self, decision: Decision, defaults: Mapping[str, Any]) -> Batch:
        """The batch that the service would make of the same files for this decision."""
        from orderbound.sources.batches import read_batch

        # A column may be named for a field that this decision does not have.
        possible = {*further_parameters(READING), *(name for name in self.query if name.startswith("suppliers_"))}
        idle = possible - further_parameters(decision).keys()
        query = {name: value for name, value in self.query.items() if name not in idle}
        defaults = {name: value for name, value in defaults.items() if value is not None}
        if self.dates and (asked := defaults.pop("period", None)) not in (None, self.dates.period):
            message = f"the sales were read by {self.dates.period or 'no period'}; give period={asked!r} to read_sales"
            raise refusal("period", "conflict", message)
        return read_batch(decision, self.files, query | defaults, self.limits, self.source)

    def __repr__(self) -> str:
        period = f" by {self.dates.period}" if self.dates and self.dates.period else ""
        lines = [f"<{self.items.size} items{period}, with {', '.join(self.items.columns)}>"]
        return "\n".join(lines + [f"warning {warning.code}: {warning.message}" for warning in self.warnings])


def read_sales(
    source: TableSource,
    *,
    items: TableSource | FileBatch | None = None,
    open_orders: TableSource | None = None,
    events: TableSource | None = None,
    suppliers: TableSource | None = None,
    parameters: Mapping[str, Any] | None = None,
    **options: Unpack[SalesOptions],
) -> FileBatch:
    r"""A sales file or frame as items with their histories, for any batch function.

    Each table is a path, bytes, an open file, or a pandas or Polars frame. `items` gives costs and stock, and may be
    what `read_items` gave. `parameters` holds any further ones by their names in a query, such as
    `{"items_on_hand_column": "Lager"}`. A file that is ambiguous raises an InputError whose problems have `choices`.

    >>> read_sales(b"sku,date,qty\nA,2026-03-02,4\nA,2026-03-04,6").items["history"][0]
    array([4., 0., 6.])
    """
    from orderbound.sources.sales.histories import read_sales_file

    query = _query({**(parameters or {}), **options})
    if isinstance(items, FileBatch):
        query = {f"items_{name}": value for name, value in items.query.items() if name != "today"} | query
    files = _files(items=items.files["items"] if isinstance(items, FileBatch) else items)
    files |= _files(open_orders=open_orders, events=events, suppliers=suppliers)
    own, _ = Options.read({name: query[name] for name in query if name in ALL_SALES_OPTIONS}, ALL_SALES_OPTIONS, {})
    files["sales"] = read_sales_file(_files(sales=source).get("sales"), own, Limits())
    return _shown("sales", files, query)


def read_items(
    source: TableSource,
    *,
    open_orders: TableSource | None = None,
    suppliers: TableSource | None = None,
    parameters: Mapping[str, Any] | None = None,
    **options: Unpack[TableOptions],
) -> FileBatch:
    r"""A table with a row for each item, for any batch function, or for `read_sales`.

    Each table is a path, bytes, an open file, or a pandas or Polars frame. `parameters` holds any further ones by
    their names in a query, such as `{"mean_column": "Bedarf"}`.

    >>> read_items(b"Item Code;Forecast;Stock\nA;12,5;3").items["mean"]
    array([12.5])
    """
    files = {"items": None} | _files(items=source, open_orders=open_orders, suppliers=suppliers)
    return _shown("items", files, _query({**(parameters or {}), **options}))


def _shown(source: Literal["items", "sales"], files: dict[str, Any], query: dict[str, str]) -> FileBatch:
    """With the items as far as they can be read before a decision is known."""
    others = {name: file for name, file in files.items() if name != "suppliers"}
    read = FileBatch(Items({}, Report(0)), source=source, files=others, query=query).for_decision(READING, {})
    return FileBatch(**vars(read), source=source, files=files, query=query)


def _files(**sources: Any) -> dict[str, Any]:
    from orderbound.sources.uploads import unpack

    def content(source: Any) -> Any:
        if isinstance(source, str | os.PathLike):
            source = Path(source).expanduser().read_bytes()
        elif not hasattr(type(source), "columns") and hasattr(source, "read"):
            source = text.encode() if isinstance(text := source.read(), str) else text
        return unpack(bytes(source), Limits()) if isinstance(source, bytes | bytearray) else source

    return {name: content(source) for name, source in sources.items() if source is not None}


def _query(options: Mapping[str, Any]) -> dict[str, str]:
    def text(value: Any) -> str:
        if isinstance(value, datetime.date):
            return value.isoformat()[:10]
        return ",".join(map(text, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)

    return {name: text(value) for name, value in options.items() if value is not None}
