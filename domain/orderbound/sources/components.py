"""A table of kits and their components, as a bill of materials lists them."""

import polars as pl

from orderbound.decision import Batch
from orderbound.fields.items import Items
from orderbound.fields.limits import Limits
from orderbound.fields.tables import STOCK_TABLES
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import Report, quoted
from orderbound.sources.contents import holds_figures
from orderbound.sources.finding import File
from orderbound.sources.formats.cells import label
from orderbound.sources.item_tables.figures import number_columns
from orderbound.sources.keys import keys_of, respelt
from orderbound.sources.options import Options
from orderbound.sources.side_tables import entries, open_table
from orderbound.sources.table import SHIFTED, Roles, Table

_SKUS = ("sku", "component")


def component_skus(data: File, options: Options, limits: Limits) -> frozenset[str]:
    """An item table's row for one of these is needed even if it has no sales."""
    return frozenset(_open(data, options, limits)[2]["component"].drop_nulls())


def read_components(
    data: File, batch: Batch, known: Vocabulary, options: Options, limits: Limits
) -> tuple[Items, Table]:
    table, roles, frame = _open(data, options, limits)
    for name in _SKUS:
        named = respelt(frame.select(sku=name, location=pl.lit(None, pl.String)), keys_of(batch.items), table.reading)
        frame = frame.with_columns(named["sku"].alias(name))
    report = Report(frame.height)
    report.reject_value(frame["overflow"].to_numpy(), "row", "shifted_cells", SHIFTED)
    quantity = number_columns(table, frame, {"quantity": roles["quantity"]}, report)
    _warn_of_columns(table, frame)
    table.finish()
    checked = Items.from_columns(quantity, known, report)
    return checked.with_columns(**{name: frame[name].to_numpy() for name in _SKUS}), table


def open_components(data: File, options: Options, limits: Limits) -> tuple[Table, Roles]:
    return open_table(data, "components", STOCK_TABLES["components"], (*_SKUS, "quantity"), options, limits)


def _open(data: File, options: Options, limits: Limits) -> tuple[Table, Roles, pl.DataFrame]:
    """A kit is often named on its first row alone, or on a row of its own above its components."""
    table, roles = open_components(data, options, limits)
    frame = entries(table, roles, limits).with_columns(
        sku=label(roles["sku"]).forward_fill(), component=label(roles["component"])
    )
    is_heading = pl.col("component").is_null() & label(roles["sku"]).is_not_null() & pl.col("sku").is_duplicated()
    return table, roles, table.reading.leave_out(frame, is_heading & pl.col("sku").is_first_distinct(), "names a kit")


def _warn_of_columns(table: Table, frame: pl.DataFrame) -> None:
    """A unit, a batch size or a scrap rate would change what a quantity means."""
    for column, header in table.free.items():
        if holds_figures(frame[column]) or any(word in header.casefold() for word in ("unit", "uom", "einheit")):
            message = (
                f"the column {quoted(header)} of components is not read; quantity must be for one kit, in the unit "
                "that the component is stocked in. If it is, list the column in components_ignore_columns"
            )
            table.warn("column_ignored", message)
