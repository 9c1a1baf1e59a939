"""What each kind of line says of demand: its quantity, whether the item sold out, and any promotion."""

import polars as pl

from orderbound.fields.kinds import LARGEST
from orderbound.sources import names, words
from orderbound.sources.formats.cells import STORED_NUMBER
from orderbound.sources.numbers import DASH, read_numbers
from orderbound.sources.options import Options
from orderbound.sources.sales.lines import SalesLines

_UNOBSERVED = r"(?i)^(n/?a|n\.a\.|nan|null|none|oos|stock.?out|out of stock|closed)$"
_MOST_PERCENT = 100


def read_quantities(lines: SalesLines, options: Options) -> None:
    """Gives the kinds `quantity`, `blank`, `sold_out` and `days_out`, and makes any `promotion` a number."""
    cell, reading = pl.col("cell"), lines.reading
    kinds = lines.kinds.with_columns(pl.when(pl.col("count") > 0).then(cell))
    kinds = kinds.with_columns(quantity=read_numbers({"quantity": kinds["cell"]}, options, reading)["quantity"])
    kinds = kinds.with_columns(
        quantity=pl.when(cell.str.contains(DASH)).then(0.0).when(pl.col("quantity").abs() <= LARGEST).then("quantity"),
        blank=cell.str.contains(_UNOBSERVED).fill_null(True),
        sold_out=False,
        days_out=0.0,
    )
    header = names.plain(reading.columns.get("stockout", ""))
    if header in ("instock", "isinstock", "available"):
        kinds = kinds.with_columns(sold_out=pl.col("stockout").str.contains(words.NO).fill_null(False))
    elif "stockout" in kinds:
        days = _figure("stockout").clip(0).fill_null(0)
        counts_days = (days > 1).any() | ("day" in header)
        kinds = kinds.with_columns(
            sold_out=pl.col("stockout").str.contains(words.YES).fill_null(False) | (days > 0),
            days_out=pl.when(counts_days).then(days).otherwise(0.0),
        )
    if "closing_stock" in kinds:
        kinds = kinds.with_columns(sold_out=pl.col("sold_out") | pl.col("closing_stock").fill_null(False))
    if "promotion" in kinds:
        kinds = kinds.with_columns(promotion=_promotion())
    lines.kinds = kinds


def _figure(name: str) -> pl.Expr:
    digits = pl.col(name).str.strip_prefix(STORED_NUMBER).str.strip_chars_end("% ").str.replace(",", ".", literal=True)
    number = digits.cast(pl.Float64, strict=False)
    return pl.when(number.is_finite()).then(number)


def _promotion() -> pl.Expr:
    """A discount is a fraction or a percentage. Any other mark, such as a campaign's name or number, counts as 1."""
    text, figure = pl.col("promotion"), _figure("promotion").abs()
    is_percent = text.str.ends_with("%") | ((figure.filter(figure > 0).min() > 1) & (figure.max() <= _MOST_PERCENT))
    return (
        pl.when(text.is_null() | text.str.contains(f"{words.NO}|(?i)^(no promo.*|regular|normal)$"))
        .then(0.0)
        .otherwise(pl.when(is_percent).then(figure / 100).otherwise(figure).fill_null(1.0).clip(0, 1))
    )
