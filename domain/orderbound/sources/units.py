"""The units that headers give in brackets, as in "Stock (cases)"."""

import re

import polars as pl

from orderbound.fields.vocabulary import NET_COSTS, SHORTAGE_PRICES, TARGETS
from orderbound.problems import Choices, quoted, refusal
from orderbound.sources.names import unit_of
from orderbound.sources.numbers import CURRENCY
from orderbound.sources.options import Options

PERCENTAGES = frozenset({*TARGETS, "cv", "annual_holding_rate"})
_DEMAND = ("mean", "std")
_QUANTITIES = (
    *_DEMAND,
    "mad",
    "demand_min",
    "demand_max",
    "on_hand",
    "on_order",
    "reserved",
    "min_order",
    "max_order",
    "lot_size",
)
_PRICES = ("unit_cost", "salvage_value", "holding_cost", *SHORTAGE_PRICES, *NET_COSTS)
_MEASURES = {
    "packs": r"(case|pack|carton|pallet|dozen)s?|box(es)?|per 100",
    "pieces": r"pcs?|pieces?|ea|each|(?<!per )units?|stk|stück",
    "kg": r"kgs?|kilo\w*",
    "g": r"g|grams?",
    "t": r"t|tonnes?|tons?",
    "lb": r"lbs?",
    "l": r"l|lit(re|er)s?",
    "ml": r"ml",
}
_PERIODS = {
    "day": r"per day|daily",
    "week": r"per w(ee)?k|weekly",
    "month": r"per mo(nth)?|monthly",
    "year": r"per y(ea)?r|yearly|annual",
}


def is_money(unit: str) -> bool:
    return bool(pl.Series([unit]).str.contains(rf"^.{CURRENCY}.$|(?i:value)").item())


def _named(header: str, spellings: dict[str, str]) -> str | None:
    unit = " ".join(unit_of(header).lower().replace("/", " per ").split())
    return next((name for name, spelling in spellings.items() if re.search(rf"\b({spelling})\b", unit)), None)


def period_of(header: str) -> str | None:
    return _named(header, _PERIODS)


def check_units(headers: dict[str, str], options: Options) -> None:
    """Stock counted in money or in tonnes, or a price for each case, cannot be set against demand in pieces."""
    demand = [headers[name] for name in _DEMAND if name in headers]
    usual = next(filter(None, (_named(header, _MEASURES) for header in demand)), None)
    periods = {period_of(header) for header in demand} - {None}
    for name, header in headers.items():
        measure = _named(header, _MEASURES)
        differs = measure not in (None, usual) if usual else measure == "packs"
        if (
            (name in _QUANTITIES and (differs or is_money(unit_of(header))))
            or (name in _PRICES and differs)
            or (name == "std" and len(periods) > 1)
            or ("%" in header and name not in PERCENTAGES)
        ):
            message = f"the column {quoted(header)} is not in the unit that {name} needs"
            parameter = options.parameter("ignore_columns")
            choices = Choices(parameter, (",".join([*options.names("ignore_columns"), header]),))
            raise refusal("ignore_columns", "wrong_unit", f"{message}; convert it, or list it in {parameter}", choices)
