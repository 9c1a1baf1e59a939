"""A replay's totals, from sums that add up over the parts of a catalogue."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, quietly, with_nulls
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import NO_CUSTOMERS, TARGETS
from orderbound.model.calendar import Schedule
from orderbound.model.shelf_life import value_of_waste
from orderbound.stocking.aims import holding_costs, period_costs
from orderbound.stocking.replay.records import Performance, ReplayTotals
from orderbound.stocking.replay.tally import Tally
from orderbound.stocking.replay.verdict import Service, matched, verdict
from orderbound.stocking.shelf_life import read_shelf_life


@dataclass(frozen=True)
class ReplaySums:
    """Over the items that have an answer."""

    count: int
    amounts: Floats
    """As `amounts_of` gives them, with a column for each tally: ours, the baseline's, and the other spreadsheets'."""
    by_value: Floats
    """What was served and what was demanded, at unit_cost."""
    aims: frozenset[tuple[str, float]]
    """Those that occur among the items with customers: a target with its value, or else costs."""
    periods: int
    pool_refit_every: int | None

    @classmethod
    def of(cls, items: Items, tallies: list[Tally], periods: int, pool_refit_every: int | None) -> "ReplaySums":
        live = ~items.report.failed
        value, aimed = items.get("unit_cost", 1.0)[live], live & (items[NO_CUSTOMERS] != 1)
        aims = {(name, target) for name in TARGETS for target in items[name][aimed & items.has(name)].tolist()}
        return cls(
            count=int(live.sum()),
            amounts=np.array([amounts[:, live].sum(axis=1) for amounts in amounts_of(items, tallies)]).T,
            by_value=np.array([(value @ tally.served[live], value @ tally.demand[live]) for tally in tallies]).T,
            aims=frozenset(aims | ({("costs", 0.0)} if (aimed & ~items.has(*TARGETS)).any() else set())),
            periods=periods,
            pool_refit_every=pool_refit_every,
        )

    def joined(self, other: "ReplaySums") -> "ReplaySums":
        sums = (self.count + other.count, self.amounts + other.amounts, self.by_value + other.by_value)
        return ReplaySums(*sums, self.aims | other.aims, self.periods, self.pool_refit_every)

    @quietly
    def totals(self, *, plan_target: float | None = None, counts_value: bool = False) -> ReplayTotals:
        """`plan_target` is a stock plan's total fill rate, and NaN if it has a budget instead."""
        ours, baseline, *others = records = as_records(performance(self.amounts * (1 if self.count else np.nan)))
        kinds = {name for name, _ in self.aims} if plan_target is None else {"fill_rate"}
        target = "service_level" if kinds <= {"service_level"} else "fill_rate"
        name, reached = target.replace("_", " "), np.array([getattr(one, target) for one in records], dtype=float)
        by_value = self.by_value[0] / self.by_value[1]
        if counts_value:
            name, reached = "fill rate by value", by_value
        shared = next(iter(self.aims))[1] if len(self.aims) == 1 and kinds == {target} else np.nan
        service = Service(name, reached[0], reached[2:], shared if plan_target is None else plan_target)
        least_cost = np.array([one.cost for one in others], dtype=float).min() if kinds <= {"costs"} else np.nan
        same_service = matched(service, others)
        return ReplayTotals(
            **vars(ours),
            baseline=baseline,
            test_periods=self.periods,
            fill_rate_by_value=with_nulls(by_value)[0],
            matched_baseline=same_service,
            verdict=verdict(service, ours, same_service, least_cost),
            pool_refit_every=self.pool_refit_every,
        )


def amounts_of(items: Items, tallies: list[Tally]) -> list[Floats]:
    """For each tally, a column for each item: four counts of service, and then the other figures of a Performance."""
    schedule, fixed, value = Schedule.of(items), items.get("fixed_order_cost", 0.0), items.get("unit_cost", 1.0)
    costs, holding = period_costs(items, schedule), holding_costs(items, schedule)
    shelf_life, no_customers = read_shelf_life(items.copy(), schedule), items[NO_CUSTOMERS] == 1

    def amounts(tally: Tally) -> Floats:
        held = np.where(tally.held == 0, 0.0, holding * tally.held)
        wasted = value_of_waste(tally.waste, shelf_life)
        cost = np.where(no_customers, held, costs.underage * tally.short + costs.overage * tally.held)
        stock, waste, waste_value = np.array([tally.held, tally.waste, wasted]) / tally.periods
        counts = [tally.served, tally.demand, tally.good_cycles, tally.cycles]
        return np.array([*counts, stock, stock * value, cost + fixed * tally.orders + wasted, waste, waste_value])

    return list(map(amounts, tallies))


def performance(amounts: Floats) -> dict[str, Floats]:
    served, demand, good, cycles, *others = amounts
    figures = (np.where(demand > 0, served / demand, np.nan), good / cycles, *others)
    return dict(zip(Performance.__dataclass_fields__, figures, strict=True))


def as_records(figures: dict[str, Floats]) -> list[Performance]:
    return [Performance(*row) for row in zip(*map(with_nulls, figures.values()), strict=True)]
