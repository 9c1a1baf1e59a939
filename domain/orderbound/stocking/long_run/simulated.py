"""The long run of an item's own policy, on sample paths."""

from dataclasses import dataclass, field, is_dataclass, replace
from typing import TypeVar

import numpy as np

from orderbound.arrays import Column, Floats, Ints
from orderbound.demand.model import Demand
from orderbound.simulation.simulator import Served, Simulator
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.figures import Figures
from orderbound.stocking.long_run.paths import PRECISION, Layout, Paths, paths_to_arrival
from orderbound.stocking.policy import Kind, policy_at

# This many paths at a time keep the simulator's arrays in the processor's cache.
PATHS_AT_ONCE = 8192
# Single precision leaves errors of up to this share of the protection interval's demand, which are no shortage.
_ROUNDING = 2e-6

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class Simulated:
    """For items that share a layout."""

    inventory: Inventory
    """With steady demand."""
    layout: Layout
    paths: Paths
    demand_to_arrival: Floats | None
    """What a projection assumes: by delivery, its own path, item and simulated path."""
    _known: dict[tuple[int, float], Floats] = field(default_factory=dict)
    """A search asks for the same level more than once."""

    @classmethod
    def of(cls, inventory: Inventory, layout: Layout) -> "Simulated":
        paths = Paths.of(inventory.demand, inventory.schedule, layout)
        to_arrival = paths_to_arrival(paths, layout) if layout.kind == Kind.PROJECTED_STOCK else None
        return cls(inventory, layout, paths, to_arrival)

    def facing(self, demand: Demand) -> "Simulated":
        """The same policies, if demand has another distribution than they assume."""
        return replace(self, paths=Paths.of(demand, self.inventory.schedule, self.layout), _known={})

    def figures(self, level: Floats, rows: Ints) -> Figures:
        return Figures(*self._results(level, rows)[1:])

    def service_level(self, level: Floats, rows: Ints) -> Floats:
        return np.asarray(self._results(level, rows)[0])

    def _results(self, level: Floats, rows: Ints) -> Floats:
        keys = list(zip(rows.tolist(), level.tolist(), strict=True))
        new = np.flatnonzero([key not in self._known for key in keys])
        size = max(PATHS_AT_ONCE // self.layout.paths, 1)
        for some in (new[start : start + size] for start in range(0, len(new), size)):
            self._known.update(zip((keys[at] for at in some), self._run(level[some], rows[some]).T, strict=True))
        return np.array([self._known[key] for key in keys]).reshape(-1, 5).T

    def _run(self, level: Floats, rows: Ints) -> Floats:
        """The service level, and then the figures."""
        inventory, layout = self.inventory.take(rows), self.layout
        after = _of_items(self.paths.after, rows)
        before, lead_steps, to_arrival = (
            None if table is None else _of_items(table, rows)
            for table in (self.paths.before, self.paths.lead_steps, self.demand_to_arrival)
        )
        policy = on_each_path(policy_at(layout.kind, inventory, level, to_arrival), layout.paths)
        longest_lead = layout.lead_steps if lead_steps is None else int(lead_steps.max())
        simulator = _opening(inventory, level, layout, len(after) + max(longest_lead, layout.lead_steps))
        positions, steps = [], []
        for step in range(len(after)):
            review, into_review = divmod(step, layout.steps_a_review)
            if not into_review:
                order = policy.order(simulator.state(layout.deliveries_ahead))
                simulator.place(order, layout.lead_steps if lead_steps is None else lead_steps[review])
                positions.append(simulator.position)
            steps.append(simulator.step(None if before is None else before[step], after[step]))

        # What follows is counted from one delivery to the next, over whole review intervals after the warm-up.
        first = layout.warm_up * layout.steps_a_review + layout.lead_steps % layout.steps_a_review
        counted = range(first, first + layout.reviews * layout.steps_a_review)
        demand, served = after[first : counted.stop], _stacked([steps[step][1] for step in counted])
        if before is not None:
            rest = _stacked([steps[step + 1][0] for step in counted])
            demand, served = demand + before[first + 1 : counted.stop + 1], Served(served.sold + rest.sold, rest.stock)
        position = np.array(positions[layout.warm_up :][: layout.reviews])
        return _summary(inventory, layout, demand, served, position)


def _of_items(table: Column, rows: Ints) -> Column:
    """With one last axis, for these items' paths."""
    return table.take(rows, axis=-2).reshape(*table.shape[:-2], -1)


def on_each_path(record: _Record, paths: int) -> _Record:
    """A record of columns by item, with each value repeated for that item's paths."""

    def repeated(value: object) -> object:
        if isinstance(value, np.ndarray) and value.ndim <= 2:
            return np.repeat(value.astype(PRECISION), paths, axis=0)
        return on_each_path(value, paths) if is_dataclass(value) else value

    return type(record)(**{name: repeated(value) for name, value in vars(record).items()})


def _opening(inventory: Inventory, level: Floats, layout: Layout, steps: int) -> Simulator:
    """Near the steady state: the paths' positions are spread over an order's size, with even deliveries on the way."""
    phases = (np.arange(layout.paths) + 0.5) / layout.paths
    position = np.maximum(level[:, None] + inventory.order_step[:, None] * phases, 0)
    deliveries = layout.lead_steps // layout.steps_a_review
    delivery = np.minimum(inventory.review_mean[:, None], position / (deliveries + 1))
    whole = inventory.integer_valued[:, None]
    position, delivery = (np.where(whole, np.floor(one), one).ravel().astype(PRECISION) for one in (position, delivery))
    due: Floats = np.zeros((steps, len(position)), PRECISION)
    due[layout.lead_steps % layout.steps_a_review : layout.lead_steps : layout.steps_a_review] = delivery
    return Simulator(position - deliveries * delivery, due, np.repeat(inventory.lost_sales, layout.paths))


def _stacked(steps: list[Served | None]) -> Served:
    return Served(np.array([step.sold for step in steps if step]), np.array([step.stock for step in steps if step]))


def _summary(inventory: Inventory, layout: Layout, demand: Floats, served: Served, position: Floats) -> Floats:
    """The tables have a row for each step, and a column for each item's each path."""

    def mean(table: Floats) -> Floats:
        return np.asarray(table.sum(axis=0).reshape(-1, layout.paths).mean(axis=1, dtype=float) / len(table))

    def by_path(column: Floats) -> Floats:
        return np.repeat(column.astype(PRECISION), layout.paths)

    unserved, slack = demand - served.sold, by_path(_ROUNDING * inventory.protection.mean)
    ran_short = np.maximum(unserved, -served.stock) > slack
    in_each_review = ran_short.reshape(layout.reviews, layout.steps_a_review, -1).any(axis=1)
    mean_demand = mean(demand)
    fill_rate = np.where(mean_demand > 0, np.clip(1 - mean(unserved) / mean_demand, 0, 1), 1.0)

    # In a step of n periods, sales s out of an even demand D last for n·s/D of them. So the stock at the ends of its
    # periods is on average s·(n·s/D − 1)/2n above that at its own end.
    periods = np.maximum(inventory.schedule.review / layout.steps_a_review, 1)
    stock = mean(np.maximum(served.stock, 0))
    if (periods > 1).any():
        lasting = np.fmax(by_path(periods) * (served.sold / demand) - 1, 0)
        stock = stock + mean(served.sold * lasting) / (2 * periods)
    short = (1 - fill_rate) * inventory.review_mean / inventory.schedule.review
    if not inventory.lost_sales.all():
        net_stock = mean(served.stock) + mean_demand * (periods - 1) / (2 * periods)
        short = np.where(inventory.lost_sales, short, stock - net_stock)
    service_level = 1 - mean(in_each_review.astype(PRECISION)) / layout.reviews_merged
    return np.array([service_level, fill_rate, stock, short, mean(position)])
