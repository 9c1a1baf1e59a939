"""The items of a stock plan: what each level of each would cost, and what it would serve."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present
from orderbound.decision import Batch, Progress, parts_of
from orderbound.demand.targets import with_calibrated_targets
from orderbound.fields.items import Items
from orderbound.forecasting.survey import Survey
from orderbound.model.calendar import Schedule
from orderbound.model.chain import Chain
from orderbound.model.costs import Costs
from orderbound.optimize.stock_plan import chains
from orderbound.optimize.stock_plan.levels import LevelOptions
from orderbound.stocking.chain.reading import LinkedItems, has_chains, read_chain
from orderbound.stocking.fresh_lots import with_lots_that_keep
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.levels import best_level
from orderbound.stocking.long_run.runs import figures_at, is_simulated
from orderbound.stocking.policy import kinds_of, lowest_level, projects
from orderbound.stocking.reading import inventory_of, read_requirement, survey_of

# Service beyond this is worth no stock, however large the budget.
FULL_SERVICE = 1 - 1e-6
# Steady demand has little spread, yet the levels within a review interval's demand still differ in stock and service.
_LEAST_SPREAD = 1 / 6
# Waste is weighed against stock at this yearly rate, unless the item has its own. It is the textbooks' usual figure.
_USUAL_HOLDING_RATE = 0.25


@dataclass(frozen=True)
class Part:
    items: Items
    inventory: Inventory
    """With each place of a chain as if it stood alone."""
    linked: LinkedItems | None

    @property
    def chain(self) -> Chain:
        return self.linked.chain if self.linked else Chain.none(self.items.size)


def survey_at(batch: Batch, target: float) -> Survey:
    """As if every item aimed at this fill rate."""
    return survey_of(replace(batch, items=batch.items.with_columns(fill_rate=np.full(batch.items.size, target))))


def read_parts(batch: Batch, target: float, advance: Progress) -> Iterator[Part]:
    """With costs as no aim, and calibrated on a pool's recent past at this fill rate."""
    models = batch.fitted(lambda whole: survey_at(whole, target))
    for items in parts_of(batch.items, advance, models.horizon):
        message = "critical_ratio cannot be a floor in a stock plan; give a service_level or a fill_rate, or remove it"
        items.report.reject(items.has("critical_ratio"), "critical_ratio", "unsuited_aim", message)
        linked = read_chain(items, models, needs_aims=False) if has_chains(items) else None
        # The warnings about a chain come when it is decided.
        alone, own = (linked.items.copy(), linked.own) if linked else (items, read_requirement(items, models))
        asked = (linked.items if linked else items).without("service_level")
        asked = asked.with_columns(fill_rate=np.full(items.size, target))
        raised = with_calibrated_targets(asked, models, own.schedule.protection_interval)["fill_rate"]
        own = replace(own, aim=replace(own.aim, total_fill_rate=raised), miss_factor=(1 - target) / (1 - raised))
        inventory = replace(inventory_of(alone, own), aim=replace(own.aim, costs=Costs(items.absent, items.absent)))
        yield Part(items, with_lots_that_keep(alone, inventory), linked and replace(linked, own=own))


@dataclass(frozen=True)
class Assortment:
    parts: list[Part]
    unit_value: Floats
    """0 for an item that is not in the plan."""
    daily_demand: Floats
    """Of each row's own customers."""
    by_value: bool
    """Whether the total fill rate counts the value of what is served, or its units."""
    waste_as_stock: Floats
    """The stock value whose holding costs as much as throwing away one unit a period."""

    @classmethod
    def of(cls, items: Items, parts: list[Part], *, by_value: bool) -> "Assortment":
        demand = [_planned_demand(part.inventory) for part in parts]
        at_and_below = np.concatenate([part.chain.with_all_below(own) for part, own in zip(parts, demand, strict=True)])
        # Stock that is free would be held without end, so it counts as the cheapest that is not.
        value = items.get("unit_cost", 1.0)
        value = np.maximum(value, value[value > 0].min() if (value > 0).any() else 1.0)
        inventories = [part.inventory for part in parts]
        waste_cost = np.concatenate(
            [one.shelf_life.waste_cost if one.shelf_life else np.zeros(one.size) for one in inventories]
        )
        rate = np.where(items["annual_holding_rate"] > 0, items["annual_holding_rate"], _USUAL_HOLDING_RATE)
        yearly = np.where(present(waste_cost), waste_cost, value) * Schedule.of(items).periods_a_year
        return cls(parts, value * (at_and_below > 0), np.concatenate(demand), by_value, yearly / rate)

    def shares(self, *, by_value: bool) -> Floats:
        """Each item's, of all the demand."""
        demand = self.daily_demand * self.unit_value if by_value else self.daily_demand
        return demand / (demand.sum() or 1.0)

    @cached_property
    def share(self) -> Floats:
        """Its weight in the total fill rate."""
        return self.shares(by_value=self.by_value)

    @property
    def is_planned(self) -> Mask:
        return self.unit_value > 0

    @cached_property
    def in_chain(self) -> Mask:
        return np.concatenate([part.chain.is_linked for part in self.parts])

    def options(self) -> LevelOptions:
        """Those of a chain stand in the row of its top."""
        columns = np.concatenate([_range_of_levels(part) for part in self.parts], axis=1)
        lowest, mean, spread, integer_valued = np.where(self._has_options, columns, 0.0)
        simulated = any(part.linked or is_simulated(part.inventory).any() for part in self.parts)
        highest = np.where(
            self.in_chain, chains.HIGHEST, np.concatenate([part.inventory.ceiling for part in self.parts])
        )
        return LevelOptions(lowest, highest, mean, spread, integer_valued > 0, self.measure, simulated)

    @cached_property
    def _has_options(self) -> Mask:
        return np.asarray(self.is_planned & np.concatenate([part.chain.source < 0 for part in self.parts]))

    def split(self, column: Floats) -> list[Floats]:
        return np.split(column, self._starts[1:])

    @property
    def _starts(self) -> Ints:
        return np.cumsum([0, *(part.items.size for part in self.parts[:-1])])

    def measure(self, rows: Ints, levels: Floats) -> tuple[Floats, Floats, Floats]:
        totals = np.zeros((3, len(rows)))
        for option, row, (stock, fill_rate, waste) in self._figures(rows, levels):
            value = self.unit_value[row] * stock
            gain = np.where(self.share[row] > 0, self.share[row] * np.minimum(fill_rate, FULL_SERVICE), 0.0)
            np.add.at(totals.T, option, np.transpose([value + self.waste_as_stock[row] * waste, gain, value]))
        return totals[0], totals[1], totals[2]

    def _figures(self, rows: Ints, levels: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The options' numbers, the rows that each stocks, and their stock, fill rate and waste.

        A pool's miss factor multiplies every shortage, even past an item's whole forecast, since that may be low.
        """
        for start, part in zip(self._starts, self.parts, strict=True):
            options = np.arange(*np.searchsorted(rows, [start, start + part.items.size]))
            options = options[self._has_options[rows[options]]]
            alone, of_chains = options[~self.in_chain[rows[options]]], options[self.in_chain[rows[options]]]
            if len(alone):
                figures = figures_at(part.inventory, rows[alone] - start, levels[alone])
                fill_rate = 1 - (1 - figures.fill_rate) * part.inventory.miss_factor[rows[alone] - start]
                yield alone, rows[alone], np.array([figures.stock, fill_rate, figures.waste])
            if part.linked and len(of_chains):
                for option, places, table in chains.figures_of_places(
                    part.linked, rows[of_chains] - start, levels[of_chains]
                ):
                    yield of_chains[option], start + places, table


def _planned_demand(inventory: Inventory) -> Floats:
    planned = ~inventory.failed & (inventory.rules.most > 0) & (inventory.review_mean > 0)
    return np.where(planned, inventory.daily_demand, 0.0)


def _range_of_levels(part: Part) -> Floats:
    inventory = part.inventory
    # Where demand waits, a level below this would keep customers waiting until a whole lot was owed.
    unstocked = np.where(
        inventory.lost_sales | inventory.integer_valued | inventory.fresh, lowest_level(inventory), 0.0
    )
    spread = np.maximum(inventory.protection.std, _LEAST_SPREAD * inventory.review_mean)
    integer_valued = inventory.integer_valued & ~projects(kinds_of(inventory))
    alone = np.array([np.fmax(best_level(inventory), unstocked), inventory.protection.mean, spread, integer_valued])
    of_chain = np.array([chains.LOWEST, chains.MIDDLE, chains.SPREAD, 0.0])
    return np.where(part.chain.is_linked, of_chain[:, None], alone)
