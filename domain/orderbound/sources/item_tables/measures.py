"""Weights and volumes: an item's, and the most that a supplier ships in one order."""

import dataclasses
import re

import numpy as np
import polars as pl

from orderbound.arrays import Floats
from orderbound.fields.vocabulary import Vocabulary
from orderbound.problems import InputError, Report, quoted
from orderbound.sources import names
from orderbound.sources.numbers import read_numbers
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

# The spellings of each unit, and the kilograms or cubic metres in it.
_WEIGHTS = {
    "kgs?|kilos?|kilograms?": 1.0,
    "g|gr|grams?": 1e-3,
    "t|tonnes?|tonnen": 1e3,
    "lbs?|pounds?": 0.45359237,
    "oz|ounces?": 0.028349523125,
}
_VOLUMES = {"m3|cbm": 1.0, "l|ltr|lit(?:re|er)s?|dm3": 1e-3, "ml|cm3|ccm": 1e-6, "ft3|cu ?ft|cbf": 0.028316846592}
_UNITS = {"unit_weight": _WEIGHTS, "max_order_weight": _WEIGHTS, "unit_size": _VOLUMES, "max_order_volume": _VOLUMES}
_ANY_UNIT = re.compile(rf"\b(in )?({'|'.join(_WEIGHTS | _VOLUMES)})\b")
# Each of a supplier's limits, and the field of an item that counts towards it.
LOADS = {"max_order_weight": "unit_weight", "max_order_volume": "unit_size"}


def claim_measures(table: Table, known: Vocabulary) -> Roles:
    """Only for a decision that has suppliers' limits. Of a gross and a net weight, the first is what is shipped."""
    roles, keys = Roles(), {one: names.plain(_ANY_UNIT.sub("", names.spaced(name))) for one, name in table.free.items()}
    wanted = [role for role in names.MEASURES if role in known and role not in table.reading.columns]
    for role in wanted if "unit_weight" in known or "max_order_weight" in known else ():
        for column in [one for group in names.MEASURES[role] for one, key in keys.items() if key in group]:
            header, cells = table.headers[column], table.frame[column]
            # A "Volume" of whole numbers, with no unit, is as likely to be what was sold.
            is_sales = keys[column] == "volume" and not (size_of_unit(role, header) or cells.str.contains(r"\D").any())
            if not (table.is_empty(column) or is_sales or role in roles):
                roles[role] = table.claim(role, [column])
    return roles


def size_of_unit(name: str, header: str) -> float | None:
    """In kilograms or cubic metres, if the header names a unit."""
    words = names.spaced(header)
    return next((size for unit, size in _UNITS[name].items() if re.search(rf"\b({unit})\b", words)), None)


def is_measure(name: str, table: Table) -> bool:
    """Under its own name, a unit_size is a plain number, in whatever unit a capacity has."""
    return name in _UNITS and not (name == "unit_size" and names.key(table.reading.columns[name]) == "unitsize")


def measure_column(name: str, table: Table, frame: pl.DataFrame, numeric: Roles, report: Report) -> Floats:
    """In the unit of its header, or else in kilograms or cubic metres where a cell names its own.

    Many item tables list a weight that no order needs, so one that cannot be read is merely absent, unless it was
    asked for. A supplier's limit on it then finds it missing.
    """
    cells, header = table.only(name, numeric, frame), table.reading.columns[name]
    is_needed = name in LOADS or bool(table.options.names(f"{name}_column"))
    texts, sizes = cells.str.normalize("NFKC"), np.ones(len(cells))
    for unit, size in _UNITS[name].items():
        ending = rf"(?i)(\d) ?(?:{unit})\.?$"
        sizes[texts.str.contains(ending).fill_null(False).to_numpy()] = size / (size_of_unit(name, header) or 1.0)
        texts = texts.str.replace(ending, "$1")
    # The other numbers may show the decimal mark. With a reading of its own, this column cannot change it for them.
    others = {columns[0]: frame[columns[0]] for role, columns in numeric.items() if role != name}
    try:
        reading = dataclasses.replace(table.reading, notes=[])
        values = read_numbers(others | {name: texts}, table.options, reading)[name].to_numpy() * sizes
    except InputError:
        if is_needed:
            raise
        values = np.full(len(cells), np.nan)
    is_wrong = ~(values >= 0) & cells.str.contains(r"\w").fill_null(False).to_numpy()
    if is_needed:
        complaint = "must be a number such as 12.5, with its unit or without, not"
        messages = (f"{name} {complaint} {quoted(cell)}" for cell in cells.filter(is_wrong))
        report.reject_rows(np.flatnonzero(is_wrong), name, "not_a_number", messages)
    elif is_wrong.any():
        table.reading.note(
            f"{quoted(header)} cannot be read in row(s) {listed(frame['row'].filter(is_wrong).to_list())}."
        )
    # An ERP holds 0 for what nobody entered.
    is_unset = (values == 0) & (names.key(header) != names.plain(name))
    return np.where(is_wrong | is_unset, np.nan, values)


def in_unit_of_items(name: str, limits: Floats, table: Table, item_header: str) -> Floats:
    """A supplier's limit. Where a header names no unit, it is taken for kilograms or cubic metres."""
    header = table.reading.columns[name]
    own, of_items = size_of_unit(name, header), size_of_unit(name, item_header)
    if (own is None) != (of_items is None) and (own or of_items) != 1:
        named, usual = quoted(header if own else item_header), "kg" if _UNITS[name] is _WEIGHTS else "m3"
        message = f"{named} names its unit, but {LOADS[name] if own else name} does not, and is read as {usual}"
        table.warn("suspect_unit", f"{message}; write the unit in both headers, as ({usual})")
    return limits * (own or 1.0) / (of_items or 1.0)
