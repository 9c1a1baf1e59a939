"""Units of measure, as cells give them, or headers such as "Stock (cases)"."""

import functools
import re
import unicodedata

import polars as pl

from orderbound.fields.vocabulary import NET_COSTS, SHORTAGE_PRICES, TARGETS
from orderbound.problems import Choices, quoted, refusal
from orderbound.sources import words
from orderbound.sources.names import spaced, unit_of
from orderbound.sources.numbers import CURRENCY
from orderbound.sources.options import Options

# A column that the readers add to the items, and that no decision sees: the unit in which each is counted.
UNIT = "unit"
PERCENTAGES = frozenset({*TARGETS, "cv", "annual_holding_rate"})
# What a supplier asks for, often in a unit of its own.
ORDER_RULES = ("min_order", "max_order", "lot_size", "pack_size", "min_order_units", "max_order_units")
_DEMAND = ("mean", "std")
QUANTITIES = (
    *_DEMAND,
    "mad",
    "demand_min",
    "demand_max",
    "on_hand",
    "on_order",
    "reserved",
    "unusable",
    "break_quantity",
    *ORDER_RULES,
)
_PRICES = ("unit_cost", "break_price", "salvage_value", "holding_cost", "waste_cost", *SHORTAGE_PRICES, *NET_COSTS)
_PACKS = {
    "cases": r"(case|[ck]arton|caja|caisse)s?|box(es)?|ctns?|cs|bx|kar|krt",
    "packs": r"pack(age|et)?s?|pkg?|pak|pack(ung)?|ve|vpe|colis",
    "pallets": r"pall?ets?|paletten?|palettes|pal|plt",
    "dozens": r"dozens?|dzn?|doz|dutzend|douzaines?|docenas?",
    "drums": r"drums?|barrels?|kegs?|fass|fässer",
    "crates": r"crates?|kisten?",
    "layers": r"layers?",
    "bundles": r"bundles?|bales?|bündel",
    "hundreds": r"per 100|hundreds?",
    "thousands": r"per 1000",
}
_MEASURES = _PACKS | {
    "pieces": r"pcs?|pce|pieces?|ea|each|(?<!per )units?|stk|stück|nos|st|u|un|unités?|unidad(es)?|pièces?|uds?|stuks?"
    r"|pz|pezzi|szt|kpl|ks|шт",
    "kg": r"kgs?|kilo\w*",
    "g": r"g|grams?",
    "t": r"t|tonnes?|tons?|tonnen",
    "lb": r"lbs?",
    "l": r"l|lit(re|er)s?",
    "ml": r"ml",
}
# Polars has no look-behind.
_SPELLINGS = [spelling.replace("(?<!per )", "") for spelling in _MEASURES.values()]
_NO_UNIT = r"|qty|quantity|menge|min|max|avg|average|optional|default|base( u\w+)?|stock u\w+|\d+"
_PERIODS = {
    "day": r"per day|daily",
    "week": r"per w(ee)?k|weekly",
    "month": r"per mo(nth)?|monthly",
    "year": r"per y(ea)?r|yearly|annual",
}


def is_money(unit: str) -> bool:
    return bool(pl.Series([unit]).str.contains(rf"^.{CURRENCY}.$|(?i:value|\bval\b|wert)").item())


def _named(text: str, spellings: dict[str, str]) -> str | None:
    text = " ".join(text.lower().replace("/", " per ").split())
    return next((name for name, spelling in spellings.items() if re.search(rf"\b({spelling})\b", text)), None)


def period_of(header: str) -> str | None:
    return _named(unit_of(header), _PERIODS)


def measure_of(header: str) -> str | None:
    """Outside brackets, as in "MOQ kg", a short word or "units" says nothing."""
    telling = " ".join(word for word in spaced(header).split() if len(word) > 2 or word == "kg")
    others = {name: spelling for name, spelling in _MEASURES.items() if name != "pieces"}
    return _named(unit_of(header), _MEASURES) or _named(telling, others)


@functools.lru_cache(1024)
def _unit_name(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().replace("(s)", "").rstrip(".")
    return next((name for name, spelling in _MEASURES.items() if re.fullmatch(spelling, text)), text)


def unit_names(cells: pl.Series) -> pl.Series:
    """One spelling for each unit, so that EA and pcs are the same."""
    texts = cells.drop_nulls().unique()
    return cells.replace(texts, pl.Series([_unit_name(text) for text in texts], dtype=pl.String))


def is_unit(cells: pl.Series) -> pl.Series:
    """A single letter, or a code such as G123, may be anything."""
    is_known = cells.str.contains(rf"{words.UNIT}|^({'|'.join(_SPELLINGS)})$")
    return is_known & ~cells.str.contains(r"^\p{L}\d*$")


def is_bulk(unit: pl.Expr) -> pl.Expr:
    """Whether it is a unit in which goods are bought, but seldom sold."""
    return unit.str.contains(rf"^t$|\b({'|'.join(_PACKS.values())})\b|\d").fill_null(False)


def differ(first: pl.Expr, second: pl.Expr) -> pl.Expr:
    """Whether two units surely differ. A bottle or a roll may be the same as a piece."""
    measures = [name for name in _MEASURES if name != "pieces"]
    is_measure = pl.any_horizontal(unit.is_in(measures) | is_bulk(unit) for unit in (first, second))
    return ((first != second) & is_measure).fill_null(False)


def _measures(headers: dict[str, str]) -> dict[str, str | None]:
    found = {name: measure_of(header) for name, header in headers.items() if name in (*QUANTITIES, *_PRICES)}
    # The name of a pack size speaks of packs, but it counts what is in one.
    return {name: None if name == "pack_size" and unit in _PACKS else unit for name, unit in found.items()}


def check_units(headers: dict[str, str], options: Options) -> None:
    """Stock counted in money or in tonnes, or a price for each case, cannot be set against demand in pieces."""
    measures = _measures(headers)
    of_demand = [measures.get(name) for name in _DEMAND]
    # Where the demand names no unit, it is in that of the stock, unless that is some pack.
    of_others = [unit for name in QUANTITIES if (unit := measures.get(name)) not in _PACKS]
    usual = next(filter(None, of_demand + of_others), None)
    periods = {period_of(headers[name]) for name in _DEMAND if name in headers} - {None}
    for name, header in headers.items():
        measure = measures.get(name)
        if (
            (measure not in (None, usual) if usual else measure in _PACKS)
            or (name in QUANTITIES and is_money(unit_of(header)))
            or (name == "std" and len(periods) > 1)
            or ("%" in header and name not in PERCENTAGES)
        ):
            message = f"the column {quoted(header)} is not in the unit that {name} needs"
            parameter = options.parameter("ignore_columns")
            choices = Choices(parameter, (",".join([*options.names("ignore_columns"), header]),))
            raise refusal("ignore_columns", "wrong_unit", f"{message}; convert it, or list it in {parameter}", choices)


def rules_in_own_unit(headers: dict[str, str]) -> dict[str, str]:
    """The unit of each order rule whose header names one that no header of stock or demand does."""
    known = {name: unit for name, unit in _measures(headers).items() if unit and name in QUANTITIES}
    units = {name: known.get(name) or unknown_unit(headers[name]) for name in QUANTITIES if name in headers}
    usual = {None, "pieces", *(unit for name, unit in units.items() if name not in ORDER_RULES)}
    return {name: unit for name, unit in units.items() if name in ORDER_RULES and unit and unit not in usual}


def unknown_unit(header: str) -> str | None:
    """A word in brackets, such as the one of "MOQ (tambores)", that is no known measure."""
    word = spaced(unit_of(header))
    return None if measure_of(header) or re.fullmatch(_NO_UNIT, word) else word
