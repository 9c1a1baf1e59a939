"""The long run of an item's own policy, on sample paths."""

from dataclasses import dataclass, field, is_dataclass, replace
from typing import TypeVar

import numpy as np

from orderbound.arrays import Column, Floats, Ints, Mask
from orderbound.demand.spans import as_family
from orderbound.model.stock import StockState
from orderbound.policies.usable_stock import Outlook, with_lasting_receipts
from orderbound.simulation.shelf import Shelf
from orderbound.simulation.simulator import Served, Simulator
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.figures import Figures
from orderbound.stocking.long_run.paths import PRECISION, Layout, Paths, paths_for_policy
from orderbound.stocking.long_run.summary import figures_of, service_level_of, stacked
from orderbound.stocking.long_run.waste import WasteEstimate
from orderbound.stocking.policy import policy_at

# This many paths at a time keep the simulator's arrays in the processor's cache.
PATHS_AT_ONCE = 8192

_Record = TypeVar("_Record")


@dataclass(frozen=True)
class Simulated:
    """For items that share a layout."""

    inventory: Inventory
    """With steady demand."""
    layout: Layout
    paths: Paths
    policy_paths: Floats | None
    _known: dict[tuple[int, float], Floats] = field(default_factory=dict)
    """A search asks for the same level more than once."""

    @classmethod
    def of(cls, inventory: Inventory, layout: Layout) -> "Simulated":
        paths = Paths.of(inventory.demand, inventory.schedule, layout)
        return cls(inventory, layout, paths, paths_for_policy(paths, layout))

    def facing_family(self, bits: int, rows: Mask) -> "Simulated":
        """The same policies, if these rows' demand has another distribution than they assume."""
        demand = as_family(self.inventory.demand, bits, rows)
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
        return np.array([self._known[key] for key in keys]).reshape(-1, 6).T

    def _run(self, level: Floats, rows: Ints) -> Floats:
        """The service level, and then the figures."""
        inventory, layout = self.inventory.take(rows), self.layout
        after = _of_items(self.paths.after, rows)
        before, lead_steps, assumed = (
            None if table is None else _of_items(table, rows)
            for table in (self.paths.before, self.paths.lead_steps, self.policy_paths)
        )
        paths: Floats | Outlook | None = assumed
        if layout.life_steps and assumed is not None:
            paths = Outlook(assumed, bool(layout.lost_sales), bool(layout.newest_first))
        policy = on_each_path(policy_at(layout.kind, inventory, level, paths), layout.paths)
        longest_lead = layout.lead_steps if lead_steps is None else int(lead_steps.max())
        simulator = _opening(inventory, level, layout, len(after) + max(longest_lead, layout.lead_steps))
        positions, steps, orders = [], [], list[Floats]()
        for step in range(len(after)):
            review, into_review = divmod(step, layout.steps_a_review)
            if not into_review:
                orders.append(order := policy.order(_state(simulator, layout, orders, lead_steps)))
                simulator.place(order, layout.lead_steps if lead_steps is None else lead_steps[review])
                positions.append(simulator.position)
            steps.append(simulator.step(None if before is None else before[step], after[step]))

        # What follows is counted from one delivery to the next, over whole review intervals after the warm-up.
        first = layout.warm_up * layout.steps_a_review + layout.lead_steps % layout.steps_a_review
        counted = range(first, first + layout.reviews * layout.steps_a_review)
        demand, served = after[first : counted.stop], stacked([steps[step][1] for step in counted])
        if before is not None:
            rest = stacked([steps[step + 1][0] for step in counted])
            demand, served = demand + before[first + 1 : counted.stop + 1], Served(served.sold + rest.sold, rest.stock)
        figures = figures_of(inventory, layout, demand, served, np.array(positions[layout.warm_up :][: layout.reviews]))
        if not layout.life_steps and (estimate := WasteEstimate.of(inventory)):
            figures = replace(figures, waste=estimate.at(figures.position))
        return np.array([service_level_of(inventory, layout, demand, served), *vars(figures).values()])


def _state(simulator: Simulator, layout: Layout, orders: list[Floats], lead_steps: Column | None) -> StockState:
    """For fresh goods it has the ages, and each open order is expected on its promised day, or now if that is past."""
    if not simulator.shelf:
        return simulator.state(layout.deliveries_ahead)
    now, on_hand = simulator.now, simulator.on_hand
    receipts = simulator.due[now : now + layout.lead_steps + 1]
    if lead_steps is not None:
        receipts = np.zeros_like(receipts)
        for review in range(max(len(orders) - layout.lead_steps // layout.steps_a_review, 0), len(orders)):
            age = now - review * layout.steps_a_review
            receipts[layout.lead_steps - age] = orders[review] * (lead_steps[review] >= age)
        receipts[0] += simulator.position - on_hand - receipts.sum(axis=0)
    lasting = simulator.shelf.lasting(now, on_hand, layout.steps_projected + 1)
    lasting = with_lasting_receipts(lasting, receipts, np.arange(len(lasting), dtype=float)[:, None], layout.life_steps)
    return StockState(on_hand, simulator.position, receipts.T, lasting.T)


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
    on_hand: Floats = position - deliveries * delivery
    shelf = None
    if layout.life_steps:
        expiring: Floats = np.zeros((steps + layout.life_steps, len(position)), PRECISION)
        expiring[layout.life_steps - 1] = on_hand
        shelf = Shelf(expiring, layout.life_steps, np.full(len(position), bool(layout.newest_first)))
    return Simulator(on_hand, due, np.repeat(inventory.lost_sales, layout.paths), shelf)
