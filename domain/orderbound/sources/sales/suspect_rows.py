"""Signs that the rows of a sales file, or its skus, are not what they seem."""

import polars as pl

from orderbound.problems import quoted
from orderbound.sources import words
from orderbound.sources.contents import distinct
from orderbound.sources.reading import listed
from orderbound.sources.sales.lines import SalesLines
from orderbound.sources.subtotals import rough_figures
from orderbound.sources.table import Table

# Fewer lines than this may be all alike, or all different, by chance.
_ENOUGH_LINES = 8
_FEW_KINDS, _COLUMNS_TO_JUDGE = 4, 100


def warn_of_copies(table: Table, sample: pl.DataFrame) -> None:
    """An export that was pasted twice, or joined to a table that repeats its rows."""
    if sample.height < _ENOUGH_LINES or sample["cell"].n_unique() < 2:
        return
    if sample.select(*table.headers).is_duplicated().all():
        table.warn("repeated_rows", "every row is there more than once, and each time it counts; remove any copies")


def warn_of_double_returns(table: Table, lines: SalesLines, sample: pl.DataFrame) -> None:
    """One return may have two documents, such as the goods' receipt and the refund."""
    if "entry_type" in lines.kinds:
        return
    if "document_type" in lines.kinds:
        returns = lines.frame.filter(lines.of_kind(pl.col("document_type").str.contains(words.RETURN)))
        _warn_of_twins(table, lines.spelt_out(returns, "document_type", "cell"), "document_type", "key")
    elif table.free:
        # Under any name, the kinds of a return are words that no sale has.
        is_return = rough_figures(pl.col("cell")) < 0
        returns, sales = sample.filter(is_return), sample.filter(~is_return)
        for column in list(table.free)[:_COLUMNS_TO_JUDGE] if 1 < returns.height <= 2 * sales.height else ():
            kinds = distinct(returns[column])
            is_own = ~kinds.str.contains(r"\d") & ~kinds.is_in(sales[column].implode())
            if 1 < len(kinds) <= _FEW_KINDS and is_own.all() and not sales[column].has_nulls():
                _warn_of_twins(table, returns, column, "sku")


def _warn_of_twins(table: Table, returns: pl.DataFrame, kind: str, item: str) -> None:
    twins = returns.filter(pl.col(kind).n_unique().over(item, rough_figures(pl.col("cell")).abs()) > 1)
    if 2 * twins.height > returns.height:
        kinds = listed(distinct(twins[kind]).to_list())
        message = f"rows of the kinds {kinds} are for the same items and quantities, and each is taken off the sales"
        table.warn("repeated_rows", f"{message}; if they record the same returns, keep one kind")


def warn_of_suspect_skus(table: Table, lines: SalesLines) -> None:
    skus, header = lines.keys["sku"].drop_nulls(), quoted(table.reading.columns["sku"])
    if skus.n_unique() == lines.frame.height >= _ENOUGH_LINES and lines.whens.height > 2:
        message = f"no value of {header} occurs twice, so it may number the rows"
        table.warn("suspect_column", f"{message}; if so, name the item's column with sku_column")
    several = skus.filter(skus.str.contains(r"[,;\n]| [+&|] ")).to_frame()
    if several.is_empty() or len(table.options.names("sku_column")) > 1:
        return
    # In "Pear, Plum", unlike in "Shirt, blue", what follows the comma also begins other cells.
    parts = pl.col("sku").str.replace_all(r"\s*([,;\n]| [+&|] )\s*", ",").str.split(",")
    firsts = skus.to_frame().select(parts.list.first()).to_series()
    if len(lists := several.filter(parts.list.last().is_in(firsts.implode()))):
        message = f"cells of {header} such as {quoted(lists.item(0, 0))} name several items, but count as a single one"
        table.warn("several_items", f"{message}; give each item a row")
