"""Choose the sheet of a workbook that holds the table, with any that continue it."""

import re
from dataclasses import dataclass

import polars as pl

from orderbound.fields.limits import Limits
from orderbound.problems import Choices, Notice, refusal
from orderbound.sources.formats.cells import is_mostly_numbers
from orderbound.sources.formats.workbook import visible_sheets
from orderbound.sources.header import CONVINCING_SCORE, Header, HeaderScore, find_header, has_figures
from orderbound.sources.options import Options
from orderbound.sources.reading import Reading, listed

_PLANS = re.compile(r"(?i)forecast|budget|\bplan|target|prognose|pr[ée]vision|projection")
_MAX_LISTED_SHEETS = 12


@dataclass(frozen=True)
class _Sheet:
    name: str
    grid: pl.DataFrame
    hidden_rows: int
    header: Header

    @property
    def holds_figures(self) -> bool:
        body = self.grid.slice(self.header.position + 1, 100)
        is_wide = sum(name is not None for name in self.header.names) > 1
        return (
            is_wide
            and body.height > (not self.header.score)
            and any(body.select(is_mostly_numbers(body.columns)).row(0))
        )


def read_sheets(
    data: bytes, kind: str, score: HeaderScore, options: Options, limits: Limits, reading: Reading
) -> tuple[pl.DataFrame, list[Notice]]:
    loaders, parameter = visible_sheets(data, limits), options.parameter("sheet")
    asked = _asked(list(loaders), options.text("sheet"), parameter)
    sheets = []
    for name in asked or loaders:
        grid, hidden = loaders[name]()
        sheets.append(_Sheet(name, grid, hidden, find_header(grid, score)))
    chosen = sheets if asked else _chosen(sheets, kind, parameter)
    reading.sheet = ", ".join(sheet.name for sheet in chosen)
    reading.hidden_rows = sum(sheet.hidden_rows for sheet in chosen)

    warnings, read = [], {sheet.name for sheet in chosen}
    if chosen[1:]:
        reading.note(f"The sheets are read as one, and the rows after {chosen[0].grid.height} are numbered on.")
    if chosen[1:] and not asked:
        message = f"the sheet {listed([chosen[1].name])} has no header, and is read as more of the one before it"
        warnings.append(Notice("sheets_joined", f"{message}; if it is not, name the right one with {parameter}"))
    # A sheet with just its key known is more likely another kind of table, such as the items beside their sales.
    unread = [one.name for one in sheets if one.name not in read and one.header.score != 1 and one.holds_figures]
    if unread and not options.prefix:
        message = f"only the sheet {listed([chosen[0].name])} is read, and not {listed(unread)}"
        warnings.append(Notice("sheet_ignored", f"{message}; if that is wrong, name the right one with {parameter}"))
    limits.enforce("max_cells", sum(one.grid.height * one.grid.width for one in chosen), "the number of cells")
    return pl.concat([sheet.grid for sheet in chosen], how="diagonal"), warnings


def _asked(names: list[str], wanted: str | None, parameter: str) -> list[str]:
    def find(text: str) -> str:
        by_name = [name for name in names if name.strip().casefold() == text.strip().casefold()]
        by_number = [name for number, name in enumerate(names, start=1) if str(number) == text.strip()]
        return next(iter(by_name or by_number), "")

    found = [] if wanted is None else [find(wanted)] if find(wanted) else list(map(find, wanted.split(",")))
    if not (names and all(found)):
        message = f"{parameter} must be one of the visible sheets: {listed(names, _MAX_LISTED_SHEETS)}"
        raise refusal(parameter, "unknown_sheet", message, Choices(parameter, tuple(names)))
    return list(dict.fromkeys(found))


def _chosen(sheets: list[_Sheet], kind: str, parameter: str) -> list[_Sheet]:
    def rank(sheet: _Sheet) -> tuple[int, bool]:
        return min(sheet.header.score, CONVINCING_SCORE), not sheet.header.score and sheet.holds_figures

    def is_plan(sheet: _Sheet) -> bool:
        return kind == "sales" and bool(_PLANS.search(sheet.name))

    top = max(map(rank, sheets))
    best = sorted((sheet for sheet in sheets if rank(sheet) == top), key=lambda sheet: -sheet.grid.height)
    if all(map(is_plan, best)):
        # A plan is no record of sales, however well its columns are named.
        best += [sheet for sheet in sheets if not is_plan(sheet) and sheet.holds_figures]
    if best[1:] and any(top):
        names = [sheet.name for sheet in sorted(best, key=is_plan)]
        alike = [sheet for sheet in sheets if sheet.header.names == best[0].header.names and not is_plan(sheet)]
        together = [",".join(sheet.name for sheet in alike)] if alike[1:] else []
        message = f"the sheets {listed(names, _MAX_LISTED_SHEETS)} each hold a table; name one with {parameter}"
        message += ", or several with commas between them if they are parts of one" * bool(together)
        raise refusal(parameter, "ambiguous_sheet", message, Choices(parameter, (*names, *together)))
    chosen = best[:1]
    for sheet in sheets[[one.name for one in sheets].index(best[0].name) + 1 :]:
        if not _continues(sheet, chosen[-1]):
            break
        chosen.append(sheet)
    return chosen


def _continues(sheet: _Sheet, earlier: _Sheet) -> bool:
    """A sheet with no header, whose first row is shaped like the rows of the one before."""

    def shape(grid: pl.DataFrame) -> list[bool]:
        return [bool(one) for one in grid.select(is_mostly_numbers(grid.columns)).row(0)]

    if sheet.header.score > 1 or sheet.grid.width != earlier.grid.width or not sheet.grid.height:
        return False
    return has_figures(sheet.grid.row(0)) and shape(sheet.grid.head(1)) == shape(earlier.grid.tail(20))
