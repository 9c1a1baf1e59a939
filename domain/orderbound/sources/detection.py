"""Tell an item table from a sales file."""

from collections.abc import Mapping
from typing import Any

from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import LABELS, NOTES, SPREADS
from orderbound.problems import InputError
from orderbound.sources import names
from orderbound.sources.finding import File, find_table
from orderbound.sources.header import HeaderScore
from orderbound.sources.item_tables import roles as item_roles
from orderbound.sources.json_body import looks_like_json
from orderbound.sources.options import TABLE_OPTIONS, Options
from orderbound.sources.profiles import header_match
from orderbound.sources.sales import layouts

_SALES, _FIELDS = names.known_keys(names.SALES), names.known_keys(names.ITEMS)
_ALSO_OF_SALES = {*LABELS, *NOTES, "promotion", "sold_out", "issue"}
_ONLY_OF_ITEMS = {"mean", "history", "quantiles", *names.known_keys({name: names.ITEMS[name] for name in SPREADS})}


def lists_items(data: File, query: Mapping[str, Any], limits: Limits) -> bool:
    demand = ("mean", "history", *SPREADS)
    if looks_like_json(data) or any(name in query or f"{name}_column" in query for name in demand):
        return True
    if query.keys() & {"date_column", "quantity_column", "count_rows", "period_order"}:
        return False
    options, score = header_score_of_either(query)
    try:
        table = find_table(data, "sales", score, options, limits)
    except InputError as error:
        if error.problems[0].code != "ambiguous_sheet":
            return False
        # Each kind would ask which sheet, unless only one sheet is of that kind.
        return _has_item_sheet(data, options, limits)
    headers = list(table.headers.values())
    keys = {column: names.key(header) for column, header in table.headers.items()}
    roles = {_SALES[key]: column for column, key in keys.items() if key in _SALES}
    if _ONLY_OF_ITEMS & set(keys.values()):
        # The sales of a forecasting tool may have a mean and a spread in every row, but then their items recur.
        labels = [roles[name] for name in LABELS if name in roles]
        return not ({"sku", "date", "quantity"} <= roles.keys() and table.frame.select(labels).is_duplicated().any())
    if table.profile or "date" in roles or sum(map(layouts.names_a_period, headers)) > 1:
        return False
    fields = {_FIELDS[key] for key in keys.values() if key in _FIELDS} - _ALSO_OF_SALES
    has_periods = sum(header[-1:].isdigit() for header in headers) > 1
    return bool(header_match("items", headers) or (fields and "quantity" not in roles and not has_periods))


def header_score_of_either(query: Mapping[str, Any]) -> tuple[Options, HeaderScore]:
    """With the options that serve both kinds of file."""
    options, _ = Options.read({name: query[name] for name in TABLE_OPTIONS if name in query}, TABLE_OPTIONS, {})
    of_items, of_sales = item_roles.header_score(names.ITEMS, options), layouts.header_score(options)
    return options, lambda row: max(of_items(row), of_sales(row))


def _has_item_sheet(data: File, options: Options, limits: Limits) -> bool:
    def score(row: Any) -> int:
        return len(_ONLY_OF_ITEMS & {names.key(cell) for cell in row if cell})

    try:
        return score(find_table(data, "", score, options, limits).headers.values()) > 0
    except InputError:
        return False
