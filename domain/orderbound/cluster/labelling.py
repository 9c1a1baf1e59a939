"""Say which item each row of a table is about, so that the rows can be dealt out without their neighbours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from orderbound.decision import Decision
from orderbound.fields.limits import Limits
from orderbound.fields.tables import STOCK_TABLES
from orderbound.fields.vocabulary import LABELS
from orderbound.sources import names
from orderbound.sources.components import open_components
from orderbound.sources.finding import FoundTable, find_table
from orderbound.sources.formats.cells import label
from orderbound.sources.header import HeaderScore
from orderbound.sources.item_tables import roles as item_roles
from orderbound.sources.item_tables.items import open_item_table
from orderbound.sources.open_orders.roles import read_roles
from orderbound.sources.open_orders.states import with_order_fields
from orderbound.sources.options import Options
from orderbound.sources.sales import layouts
from orderbound.sources.sales.grouped_rows import headings, sales_rows, whole_groups
from orderbound.sources.sales.labels import labelled
from orderbound.sources.sales.roles import ORDER_FIELDS, sales_roles
from orderbound.sources.table import Roles, Table

ORDER_TABLES = ("open_orders", "customer_orders")
# The tables that are dealt out by sku. Every partition reads the others whole.
DEALT = ("sales", "items", *ORDER_TABLES, "components")
_LINKS = ("supplier", "replaced_by", "component")


def header_score(kind: str, decision: Decision, options: Options) -> HeaderScore:
    if kind == "sales":
        return layouts.header_score(options)
    if kind == "items":
        return item_roles.header_score(names.ITEMS | names.of_fields(decision.fields), options)
    return item_roles.header_score(names.of_table(kind, STOCK_TABLES[kind] if kind == "components" else {}), options)


@dataclass(frozen=True)
class Labeller:
    kind: str
    table: Table
    roles: Roles

    @classmethod
    def of(cls, kind: str, head: FoundTable, decision: Decision, options: Options) -> "Labeller":
        if kind == "sales":
            table = find_table(head, kind, layouts.header_score(options), options, Limits())
            roles = sales_roles(table)
            roles = roles if "sku" in roles else roles | headings(table, roles)
        elif kind == "items":
            table, roles = open_item_table(head, decision, options, Limits(), beside_sales=bool(options.prefix))
        elif kind == "components":
            table, roles = open_components(head, options.main, Limits())
        else:
            table, roles = read_roles(head, kind, options.main, Limits())
        if "sku" not in roles:
            raise table.refusal(table.missing("sku", "name the item"))
        return cls(kind, table, roles)

    def labelled(self, blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """One file's blocks, with `sku`, `location` and any links. A row with no sku goes with the one above it."""
        roles, last = self.roles, None
        complete = {"sales": self._complete_sales, **dict.fromkeys(ORDER_TABLES, self._complete_orders)}
        for block in complete.get(self.kind, iter)(blocks):
            labels = {name: label(roles.get(name, [])) for name in (*LABELS, *(one for one in _LINKS if one in roles))}
            if self.kind == "items" and "name" in roles:
                labels["sku"] = pl.coalesce(labels["sku"], label(roles["name"]))
            block = block.with_columns(**labels)
            if block["sku"].has_nulls():
                block = block.with_columns(pl.col("sku").forward_fill().fill_null(last or ""))
            if block.height:
                last = block["sku"][-1]
                yield block

    def _complete_sales(self, blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        """With what a line leaves to the lines above it written into its own cells."""
        table, roles = self.table, self.roles
        if "date" not in roles or not ("quantity" in roles or table.options.flag("count_rows")):
            yield from blocks
            return
        read = {
            "when" if role == "date" else role: roles[role]
            for role in (*LABELS, "date", *ORDER_FIELDS)
            if role in roles
        }
        for block in whole_groups(labelled(block, table, roles) for block in blocks):
            if any(block[name].has_nulls() for name in read):
                block = sales_rows(block, table, roles)
                for name, columns in read.items():
                    is_inherited = pl.all_horizontal(pl.col(columns).is_null()) & pl.col(name).is_not_null()
                    inherited = {one: pl.col(one).forward_fill() if columns[1:] else pl.col(name) for one in columns}
                    block = block.with_columns(
                        pl.when(is_inherited).then(cells).otherwise(one).alias(one) for one, cells in inherited.items()
                    )
            yield block

    def _complete_orders(self, blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        number, above = next(iter(self.table.headers)), None
        for block in blocks:
            given = block if above is None else pl.concat([above, block])
            if (filled := with_order_fields(given, self.table, self.roles)) is not given:
                filled = filled.with_columns(pl.col(number).forward_fill())
            above = filled.tail(1)
            yield filled.tail(block.height)
