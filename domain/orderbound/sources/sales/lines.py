"""What every layout of a sales file is brought to: a line for each sale, in a form that millions of them fit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS
from orderbound.problems import Notice
from orderbound.sources.dates import Grain
from orderbound.sources.reading import Reading

_LINES_A_PART = 2**20


@dataclass
class SalesLines:
    """Text repeats from line to line, so a line holds three positions, and each distinct text is read once."""

    frame: pl.DataFrame
    """`row`, and the line's `key`, `when` and `kind`: its positions in the next three."""
    keys: pl.DataFrame
    """sku and location."""
    whens: pl.DataFrame
    """The date as `text`, and once it is read its `day`, which is null if it cannot be."""
    kinds: pl.DataFrame
    """All else that a line says: its quantity's `cell`, `overflow`, and any states. `count` lines are of the kind."""
    reading: Reading
    grain: Grain | None = None
    """None where periods have an order but no dates: `day` then counts them."""
    period: str | None = None
    """What undated periods are called."""
    more_days: list[int] = field(default_factory=list)
    """Days that the file covers although no line may have them."""
    of_unknown_type: pl.DataFrame | None = None
    """The row, sku and location of lines that were left out, but might have been sales."""
    warnings: list[Notice] = field(default_factory=list)
    """Those that every item gets."""

    def of_kind(self, condition: pl.Expr) -> pl.Expr:
        """For the lines whose kind meets the condition."""
        return _among("kind", self.kinds.select((condition & (pl.col("count") > 0)).arg_true()).to_series())

    def of_day(self, condition: pl.Expr) -> pl.Expr:
        return _among("when", self.whens.select(condition.arg_true()).to_series())

    def leave_out(self, unwanted: pl.Expr, reason: str) -> None:
        if (kept := self.reading.leave_out(self.frame, unwanted, reason)) is not self.frame:
            self.frame = kept
            self.count_kinds()

    def count_kinds(self) -> None:
        counts = np.zeros(self.kinds.height, dtype=int)
        for part in self.parts():
            counts += np.bincount(part["kind"].to_numpy(), minlength=len(counts))
        self.kinds = self.kinds.with_columns(count=counts)

    def parts(self, *columns: str) -> Iterator[pl.DataFrame]:
        return (self.spelt_out(part, *columns) for part in self.frame.iter_slices(_LINES_A_PART))

    def spelt_out(self, frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
        """Some lines, with these columns of their keys, dates and kinds."""
        books = {"key": self.keys, "when": self.whens, "kind": self.kinds}
        return frame.with_columns(
            book[name].gather(frame[code]) for code, book in books.items() for name in columns if name in book
        )

    def first_of_each_item(self, condition: pl.Expr, *columns: str) -> pl.DataFrame:
        firsts = (part.filter(condition).unique("key", keep="first", maintain_order=True) for part in self.parts())
        found = pl.concat([self.frame.clear(), *firsts]).unique("key", keep="first", maintain_order=True)
        return self.spelt_out(found, *columns)

    def used(self, code: str, condition: pl.Expr | None = None) -> pl.Series:
        """The values of `key` or `when` that some line still has, in the order of their first lines."""
        parts = (part if condition is None else part.filter(condition) for part in self.parts())
        found = (part[code].unique(maintain_order=True) for part in parts)
        return pl.concat([self.frame[code].clear(), *found]).unique(maintain_order=True)

    def days(self, condition: pl.Expr | None = None) -> pl.Series:
        return self.whens["day"].gather(self.used("when", condition)).drop_nulls()

    def by_day(self) -> pl.DataFrame:
        """For each `day` that is covered: its `lines`, those that have `stated` a quantity, and those that `sold`."""
        flags = self.kinds.select(
            lines=True, stated=~pl.col("blank") | pl.col("sold_out"), sold=pl.col("quantity") > 0
        ).fill_null(False)
        counts = np.zeros((flags.width, self.whens.height))
        for part in self.parts():
            when, kind = part["when"].to_numpy(), part["kind"].to_numpy()
            counts += [np.bincount(when, flag.to_numpy()[kind], self.whens.height) for flag in flags]
        columns = dict(zip(flags.columns, counts.astype(int), strict=True))
        own = pl.DataFrame({"day": self.whens["day"], **columns}).filter(pl.col("lines") > 0)
        return joined_days([own, pl.DataFrame({"day": self.more_days}, {"day": own["day"].dtype})])


def joined_days(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat(parts, how="diagonal").drop_nulls("day").group_by("day").sum().sort("day")


def _among(code: str, positions: pl.Series) -> pl.Expr:
    return pl.col(code).is_in(positions.implode()) if len(positions) else pl.lit(False)


class _Codebook:
    """Numbers the distinct rows of the blocks that it is shown."""

    def __init__(self) -> None:
        self.rows = pl.DataFrame()

    def codes(self, block: pl.DataFrame) -> pl.Series:
        # A column with no value tells no rows apart, and one column is much quicker to match than two.
        on = [one.name for one in block if one.is_not_null().any() or self._has_values(one.name)] or block.columns
        new = block.unique(on, maintain_order=True)
        if self.rows.width:
            new = pl.concat([self.rows, new.join(self.rows, on, how="anti", nulls_equal=True, maintain_order="left")])
        self.rows = new
        book = new.select(on).with_row_index("code")
        return block.select(on).join(book, on, how="left", nulls_equal=True, maintain_order="left")["code"]

    def _has_values(self, name: str) -> bool:
        return name in self.rows and self.rows[name].is_not_null().any()


def tally(blocks: Iterable[pl.DataFrame], reading: Reading, limits: Limits) -> SalesLines:
    """Each block has row, sku, location and `when`. Its other columns make up the kind."""
    keys, whens, kinds, coded = _Codebook(), _Codebook(), _Codebook(), []
    for block in blocks:
        key = keys.codes(block.select(LABELS))
        limits.enforce("max_items", keys.rows.height, "the number of items", "items")
        when, kind = whens.codes(block.select(text="when")), kinds.codes(block.drop("row", "when", *LABELS))
        coded.append(block.select("row", key=key, when=when, kind=kind))
    lines = SalesLines(pl.concat(coded, rechunk=False), keys.rows, whens.rows, kinds.rows, reading)
    lines.count_kinds()
    return lines
