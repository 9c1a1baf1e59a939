"""What the partitions say of their reading, as one account. They must have understood the files alike."""

import copy
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from orderbound.problems import Choices, Notice, refusal
from orderbound.sources.reading import MAX_LISTED_KEYS, LeftOut, Reading, Unmatched, listed

# What a reader may settle from the rows that it sees.
_SETTLED = ("decimal", "date_order", "today")
_PARTICULARS = re.compile(r"(('[^']*'|\"[^\"]*\"|\d+)(, | and \d+ more)?)+")
_MOST_ALIKE = 3


def require_agreement(findings: Iterable[Mapping[str, Any]], prefix: str = "") -> None:
    """Each holds what one partition settled, by the parameter that would settle it for all."""
    found = defaultdict[str, set[str]](set)
    for finding in findings:
        for name, value in finding.items():
            found[name] |= {value} - {None}
    for name, values in found.items():
        if len(values) > 1:
            parameter, options = name if name == "today" else prefix + name, tuple(sorted(values))
            message = f"some items' rows suggest one {name} and some another: {listed(options)}"
            if name == "sign":
                raise refusal("quantity", "conflict", f"{message}; write all sales with the same sign")
            raise refusal(parameter, "conflict", f"{message}; set {parameter}", Choices(parameter, options))


def joined_account(accounts: Sequence[Mapping[str, Any]], of_dealing: Mapping[str, list[Reading]]) -> dict[str, Any]:
    """`of_dealing` has what was left out before the rows reached a partition, by the name of the reading."""
    whole: dict[str, Any] = {}
    for name in dict.fromkeys(name for account in accounts for name in account):
        own = [account[name] for account in accounts if name in account]
        if isinstance(own[0], Unmatched):
            whole[name] = _joined_unmatched(own)
            continue
        require_agreement(
            ({one: getattr(reading, one) for one in _SETTLED} for reading in own), name.removesuffix("reading")
        )
        whole[name] = _joined_reading([*own, *of_dealing[name]]) if name in of_dealing else own[0]
    return whole


def joined_warnings(warnings: Iterable[Notice]) -> list[Notice]:
    by_code = defaultdict(list)
    for warning in warnings:
        by_code[warning.code].append(warning.message)
    return [Notice(code, message) for code, messages in by_code.items() for message in _some_of_each(messages)]


def _joined_reading(readings: list[Reading]) -> Reading:
    whole, left_out = copy.deepcopy(readings[0]), dict[str, LeftOut]()
    for reading in readings:
        whole.date_order = whole.date_order or reading.date_order
        for one in reading.left_out:
            earlier = left_out.get(one.reason, LeftOut(one.reason, 0, []))
            # Among several files, a row's number alone says nothing.
            left_out[one.reason] = LeftOut(one.reason, earlier.count + one.count, [])
    whole.left_out = list(left_out.values())
    whole.notes = _some_of_each([note for reading in readings for note in reading.notes])
    return whole


def _joined_unmatched(parts: list[Unmatched]) -> Unmatched:
    return Unmatched(
        [key for one in parts for key in one.sales_only][:MAX_LISTED_KEYS],
        sum(one.sales_only_count for one in parts),
        [key for one in parts for key in one.items_only][:MAX_LISTED_KEYS],
        sum(one.items_only_count for one in parts),
    )


def _some_of_each(messages: list[str]) -> list[str]:
    """Messages that differ only in their names and figures are each about one partition, or one file."""
    alike = defaultdict(list)
    for message in dict.fromkeys(messages):
        alike[_PARTICULARS.sub("", message)].append(message)
    shown = []
    for group in alike.values():
        shown += group[:_MOST_ALIKE]
        if more := len(group[_MOST_ALIKE:]):
            shown[-1] += f" ({more} more like this are not shown)"
    return shown
