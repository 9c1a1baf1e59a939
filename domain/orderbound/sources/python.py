"""Files and frames for Python's batch functions. The readers load when they are first used."""

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any, Literal, Protocol, TypeAlias, Unpack

from orderbound.decision import Batch, Decision
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.problems import Report, refusal
from orderbound.sources.options import (
    ALL_SALES_OPTIONS,
    DAY_OPTIONS,
    LIVES_IN_SALES,
    READING,
    SIDE_TABLES,
    ItemOptions,
    Options,
    SalesOptions,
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
    histories: Any = None
    """The sales as they were read, which serve every decision that names no other days."""

    def for_decision(self, decision: Decision, defaults: Mapping[str, Any]) -> Batch:
        """The batch that the service would make of the same files for this decision."""
        from orderbound.sources.batches import read_batch

        # A column may be named for a field that this decision does not have.
        idle = further_parameters(READING).keys() - further_parameters(decision).keys()
        query = {name: value for name, value in self.query.items() if name not in idle}
        defaults = {name: value for name, value in defaults.items() if value is not None}
        if self.dates and (asked := defaults.pop("period", None)) not in (None, self.dates.period):
            message = f"the sales were read by {self.dates.period or 'no period'}; give period={asked!r} to read_sales"
            raise refusal("period", "conflict", message)
        days = self._days(as_query({name: defaults[name] for name in DAY_OPTIONS if name in defaults}))
        is_as_read = self.histories is not None and all(query.get(name) == text for name, text in days.items())
        files = {**self.files, "sales": self.histories} if is_as_read else self.files
        return read_batch(decision, files, query | defaults | days, self.limits, self.source)

    def _days(self, asked: dict[str, str]) -> dict[str, str]:
        """A day that was closed when the files were read stays closed, or it would count as one that sold nothing."""
        if "closed_dates" in asked and self.query.get("closed_dates") not in (None, asked["closed_dates"]):
            asked["closed_dates"] += f",{self.query['closed_dates']}"
        if self.source == "sales" and "closed_weekdays" in asked.keys() & self.query.keys():
            read, wanted = (_closed_weekdays(query) for query in (self.query, asked))
            if read != wanted:
                message = f"the sales were read with closed_weekdays={self.query['closed_weekdays']!r}; give it once"
                raise refusal("closed_weekdays", "conflict", message)
        return asked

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
    past_orders: TableSource | None = None,
    customer_orders: TableSource | None = None,
    components: TableSource | None = None,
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

    query = as_query({**(parameters or {}), **options})
    if isinstance(items, FileBatch):
        files, query = dict(items.files), _beside_sales(items.query) | query
    else:
        files = _files(items=items)
    files |= _files(open_orders=open_orders, events=events, suppliers=suppliers, past_orders=past_orders)
    files |= {"sales": None} | _files(sales=source, customer_orders=customer_orders, components=components)
    of_sales = ALL_SALES_OPTIONS | LIVES_IN_SALES
    own, _ = Options.read({name: query[name] for name in query if name in of_sales}, of_sales, {})
    return _shown("sales", files, query, read_sales_file(files["sales"], own, Limits()))


def read_items(
    source: TableSource,
    *,
    open_orders: TableSource | None = None,
    suppliers: TableSource | None = None,
    past_orders: TableSource | None = None,
    customer_orders: TableSource | None = None,
    components: TableSource | None = None,
    parameters: Mapping[str, Any] | None = None,
    **options: Unpack[ItemOptions],
) -> FileBatch:
    r"""A table with a row for each item, for any batch function, or for `read_sales`.

    Each table is a path, bytes, an open file, or a pandas or Polars frame. `parameters` holds any further ones by
    their names in a query, such as `{"mean_column": "Bedarf"}`.

    >>> read_items(b"Item Code;Forecast;Stock\nA;12,5;3").items["mean"]
    array([12.5])
    """
    files = {"items": None} | _files(items=source, open_orders=open_orders, suppliers=suppliers)
    files |= _files(past_orders=past_orders, customer_orders=customer_orders, components=components)
    return _shown("items", files, as_query({**(parameters or {}), **options}))


def _shown(
    source: Literal["items", "sales"], files: dict[str, Any], query: dict[str, str], histories: Any = None
) -> FileBatch:
    """With the items as far as they can be read before a decision is known."""
    unread = FileBatch(Items({}, Report(0)), source=source, files=files, query=query, histories=histories)
    return replace(unread, **vars(unread.for_decision(READING, {})))


def _beside_sales(query: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters of `read_items`, as `read_sales` names them."""
    tables = tuple(f"{part}_" for part in (*SIDE_TABLES, *READING.tables))
    shared = [name for name in query if name in DAY_OPTIONS or name.startswith(tables)]
    return {name if name in shared else f"items_{name}": value for name, value in query.items()}


def _closed_weekdays(query: Mapping[str, Any]) -> float:
    return float(Items.one({"closed_weekdays": query["closed_weekdays"]}, READING.fields).get("closed_weekdays", 0)[0])


def _files(**sources: Any) -> dict[str, Any]:
    from orderbound.sources.uploads import unpack

    def content(source: Any) -> Any:
        if isinstance(source, str | os.PathLike):
            source = Path(source).expanduser().read_bytes()
        elif not hasattr(type(source), "columns") and hasattr(source, "read"):
            source = text.encode() if isinstance(text := source.read(), str) else text
        return unpack(bytes(source), Limits()) if isinstance(source, bytes | bytearray) else source

    return {name: content(source) for name, source in sources.items() if source is not None}


def as_query(options: Mapping[str, Any]) -> dict[str, str]:
    def text(value: Any) -> str:
        if isinstance(value, datetime.date):
            return value.isoformat()[:10]
        return ",".join(map(text, value)) if isinstance(value, Iterable) and not isinstance(value, str) else str(value)

    return {name: text(value) for name, value in options.items() if value is not None}
