"""Move the demand of kits and replaced items to the rows that are bought for it, before anything is forecast."""

from collections.abc import Mapping

import numpy as np

from orderbound.arrays import Mask, present, quietly
from orderbound.decision import Batch
from orderbound.demand.model import METHOD
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import BATCHES, BOOKINGS, RECEIPTS
from orderbound.history.past import check_past
from orderbound.model.calendar import Calendar, Schedule
from orderbound.model.chain import Chain
from orderbound.model.suppliers import some_of
from orderbound.problems import Notice
from orderbound.stocking.handover.histories import may_include_kits, pasts_of, summed
from orderbound.stocking.handover.links import Link, Links
from orderbound.stocking.handover.moments import total_demand
from orderbound.stocking.handover.stock import OF_STOCK, stock_taken_over
from orderbound.stocking.own_demand import OF_DEMAND, without_customers

_LISTS = (
    "history",
    "sold_out",
    "promotion",
    "forecast",
    "quantiles",
    "arrivals",
    "booked",
    RECEIPTS,
    BOOKINGS,
    BATCHES,
)
_NUMBERS = ("mean", "std", "on_hand", "on_order", "reserved", "pack_size")


@quietly
def with_handovers(items: Items, batch: Batch) -> tuple[Items, tuple[Notice, ...]]:
    links = Links(items, batch.tables.get("components"))
    givers = links.is_kit | links.is_replaced
    if givers.any():
        check_past(items)
        _check_chains(items, links)
        copies = {name: column.copy() for name, column in items.columns.items()}
        items = items.with_columns(**{name: items.absent.copy() for name in _NUMBERS} | copies)
        items = items.with_columns(**{name: items.lists(name).copy() for name in _LISTS})
        handover = _Handover(items, links, batch.dates)
        for taker, own in links.by_taker().items():
            handover.take_over(taker, own)
        items = _as_given_up(items, links, givers)
    return items, links.unmatched()


def _check_chains(items: Items, links: Links) -> None:
    """A successor that is bought or stocked elsewhere than the old item would leave demand or stock behind."""
    if "supplied_by" not in items or "replaced_by" not in items:
        return
    source, successors = Chain.of(items.copy()).source, items["replaced_by"]
    message = "replaced_by differs from that of its source; give it on every row of the chain"
    items.report.reject((source >= 0) & (successors != successors[source]), "replaced_by", "conflict", message)
    shipped, bought = items.has("supplied_by"), items.nowhere.copy()
    for row in np.flatnonzero(shipped & links.is_replaced):
        successor = links.finder.find(successors[row], links.finder.locations[row])
        bought[row] = successor >= 0 and not shipped[successor]
    message = "it is shipped here, but its successor has no supplied_by; give one to both, or to neither"
    items.report.reject(bought, "supplied_by", "conflict", message)


class _Handover:
    """It changes the columns of `items`, which are its own copies."""

    def __init__(self, items: Items, links: Links, dates: Calendar | None) -> None:
        self._items, self._links, self._dates, self._schedule = items, links, dates, Schedule.of(items)
        # Rows that failed only because a link of theirs leads nowhere still know their own demand.
        self._unusable = items.report.failed.copy()

    def take_over(self, taker: int, links: list[Link]) -> None:
        items, report = self._items, self._items.report
        for link in links:
            if self._unusable[link.giver] or np.isnan(link.units):
                self._reject(taker, link, "linked_item", "has an error; mend that row")
            elif abs(items["period"][link.giver] - items["period"][taker]) > 0:
                self._reject(taker, link, "conflict", "has another period; give both the same")
        if not report.failed[taker] or (self._links.is_kit[taker] and not self._unusable[taker]):
            stopped = [link for link in links if link.is_kit and items["discontinued"][link.giver] == 1]
            selling = [link for link in links if self._has_demand(link.giver) and link not in stopped]
            if stopped and not (selling or self._has_demand(taker)):
                self._set(taker, {"mean": 0.0, "std": 0.0})
            elif any(self._is_stated(row) for row in (taker, *(link.giver for link in selling))):
                self._add_moments(taker, selling)
            elif selling:
                self._add_histories(taker, selling)
            self._set(taker, stock_taken_over(items, self._schedule, taker, links))
        else:
            self._unusable[taker] = True

    def _has_demand(self, row: int) -> bool:
        return self._is_stated(row) or self._items["history"][row] is not None

    def _is_stated(self, row: int) -> bool:
        items = self._items
        by_list = items["forecast"][row] is not None or items["quantiles"][row] is not None
        return by_list or bool(present(items["mean"][row]) or items["overrides"][row] == 1)

    def _add_histories(self, taker: int, links: list[Link]) -> None:
        items = self._items
        own, *others = pasts_of(items, [taker, *(link.giver for link in links)])
        included = items["includes_kits"][taker]
        may, shows = may_include_kits(own, others, links) if np.isnan(included) else (False, False)
        kits = some_of([self._links.finder.skus[link.giver] for link in links if link.is_kit])
        remedy = "set includes_kits to true if they do, or to false if not"
        if shows:
            message = f"its sales seem to hold the units sold in {kits} already, which would count twice; {remedy}"
            items.report.reject_rows([taker], "includes_kits", "ambiguous_kit_sales", [message])
        elif may:
            message = f"the units sold in {kits} are added to its sales, which may hold them already; {remedy}"
            items.report.warn_row(taker, "counted_twice", message)
        total = summed(own, others, links, included=included == 1)
        self._set(
            taker,
            {
                "history": total.sales,
                "sold_out": total.sold_out if total.sold_out.any() or items["sold_out"][taker] is not None else None,
                "promotion": total.promotion if total.promotion.any() else None,
                "bulk_above": np.nan,
            },
        )

    def _add_moments(self, taker: int, links: list[Link]) -> None:
        items, has_own = self._items, self._has_demand(taker)
        links = [link for link in links if not (link.is_kit and has_own and items["includes_kits"][taker] == 1)]
        if not links:
            return
        rows = np.array([link.giver for link in links] + [taker] * has_own)
        units, span = np.array([link.units for link in links] + [1.0] * has_own), self._schedule.protection_interval
        means, std, whole = total_demand(items, rows, units, span[taker], self._dates)
        for link in links:
            if items.report.failed[link.giver] and np.isnan(means + std).any():
                self._reject(taker, link, "linked_item", "has an error; mend that row")
        if self._is_stated(taker) and (old := [link.giver for link in links if not link.is_kit]):
            names = some_of([self._links.finder.skus[row] for row in old])
            message = f"the demand of {names} is added to its own forecast; if that holds it already, remove one"
            items.report.warn_row(taker, "counted_twice", message)
        self._set(taker, {name: None if name in _LISTS else np.nan for name in OF_DEMAND})
        self._set(taker, {"std": std} | ({"mean": means[0]} if np.ptp(means) == 0 else {"forecast": means}))
        if whole and np.isnan(items["pack_size"][taker]) and not items["lot_size"][taker] % 1 > 0:
            self._set(taker, {"pack_size": 1.0})
        # A sum with several units to a kit is no Poisson, and `auto` needs a history.
        other = {METHOD["poisson"]: METHOD["negative_binomial"], METHOD["auto"]: np.nan, METHOD["quantiles"]: np.nan}
        self._set(taker, {"method": other.get(items["method"][taker], items["method"][taker])})

    def _set(self, row: int, fields: Mapping[str, object]) -> None:
        for name in fields.keys() & self._items.columns.keys():
            self._items.columns[name][row] = fields[name]

    def _reject(self, taker: int, link: Link, code: str, fault: str) -> None:
        field, name = "component" if link.is_kit else "replaced_by", self._links.finder.name(link.giver)
        self._items.report.reject_rows([taker], field, code, [f"it takes over the demand of {name}, which {fault}"])
        self._unusable[taker] = True


def _as_given_up(items: Items, links: Links, givers: Mask) -> Items:
    """Such a row is answered with no demand and no stock, and a warning that says where they went."""
    report, kits = items.report, links.is_kit & ~links.is_replaced
    report.warn(kits, "kit", "a kit is put together when it is sold, so its components are bought instead")
    message = "a kit's stock is that of its components, so its own does not count; give it as theirs"
    report.warn(links.is_kit & ((items["on_hand"] > 0) | (items["on_order"] > 0)), "ignored_field", message)
    message = "it is no longer bought; its demand and its {units} on hand count as those of {successor!r}"
    report.warn(
        links.is_replaced, "replaced", message, units=items.get("on_hand", 0.0), successor=items.lists("replaced_by")
    )
    items = without_customers(items, givers).blanked(givers, *OF_STOCK, "supplied_by", "shelf_life_days")
    items = items.with_columns(lead_time_days=items.get("lead_time_days", np.where(givers, 0.0, np.nan)))
    return items.without(*(name for name in (*_LISTS, *_NUMBERS) if not items.has(name).any()))
