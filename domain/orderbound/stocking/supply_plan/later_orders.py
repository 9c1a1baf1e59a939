"""What a group of items orders at a later review, from the stock that the simulator holds."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, taken
from orderbound.model.stock import StockState
from orderbound.policies.base import Policy
from orderbound.policies.projected_stock import ProjectedStock
from orderbound.policies.usable_stock import Outlook, UsableStock
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.paths import PROJECTED_PATHS
from orderbound.stocking.long_run.simulated import on_each_path
from orderbound.stocking.policy import Kind
from orderbound.stocking.requirement import Requirement
from orderbound.stocking.supply_plan.fresh import life_steps, with_ages, without_unusable
from orderbound.stocking.supply_plan.paths import PATHS, DemandAhead
from orderbound.stocking.supply_plan.reviews import Review

# On a sample path, a projection looks at the demand of a few of the others.
_OTHER_PATHS = (np.arange(PATHS) + 1 + np.arange(PROJECTED_PATHS)[:, None] * (PATHS // PROJECTED_PATHS)) % PATHS
# A need under this share of the demand so far is only rounding.
_ROUNDING = {np.dtype(np.float32): 1e-6, np.dtype(np.float64): 1e-11}


@dataclass(frozen=True)
class Group:
    """Items that follow one kind of policy, and are reviewed in the same steps."""

    rows: Ints
    inventory: Inventory
    kind: Kind
    per_period: int
    periods: int
    reviews: dict[int, Review]
    """By step. They hold the columns of all items."""
    on_hand: Floats
    due: Floats
    """Today's open orders, by step and item. The last step stands for all later ones."""
    first_order: Floats
    demand: DemandAhead
    """What the policy covers. For a source that is its echelon's, as is its row of `inventory`."""
    own: Requirement
    own_demand: DemandAhead
    """Those of the place's own customers."""
    is_certain: Mask
    """Where no lead time and no demand varies, in the item or in its chain."""

    def _arrival_step(self, review: Review) -> Ints:
        return self.step_of(review.arrival)

    def step_of(self, time: Floats) -> Ints:
        return np.minimum(time[self.rows] * self.per_period + 1e-9, len(self.due) - 1).astype(int)

    def order(self, review: Review, simulator: Simulator, *, sampled: bool) -> Floats:
        running = self.demand.table(sampled=sampled)
        paths = running.shape[2]
        policy: Policy = taken(review.policies[self.kind], self.rows)
        policy = on_each_path(policy, paths) if paths > 1 else policy
        not_counted = np.repeat((review.late - review.usable)[self.rows], paths).astype(running.dtype)
        stock = StockState(simulator.on_hand, simulator.position - not_counted, np.empty((len(not_counted), 0)))
        if isinstance(policy, UsableStock):
            stock, outlook = self._outlook(review, simulator, stock, paths)
            policy = replace(policy, outlook=outlook)
        elif simulator.shelf and (shelf_life := self.inventory.shelf_life):
            now, end = simulator.now, self.step_of(review.next_arrival)
            forecast = self.demand.forecast[now : max(end.max(), now + 1)] - self.demand.forecast[now]
            by_path = (np.repeat(one, paths, axis=-1) for one in (forecast, end - now, shelf_life.newest_first))
            stock = without_unusable(stock, simulator, *by_path)
        if isinstance(policy, ProjectedStock):
            receipts, to_arrival = self._projection(review, simulator, paths)
            stock, policy = replace(stock, receipts=receipts), replace(policy, demand_to_arrival=to_arrival)
        need, so_far = policy.need(stock), running[simulator.now].ravel() + np.abs(stock.position)
        noise = _ROUNDING[running.dtype] * so_far
        order = policy.rules.covering(need - noise)
        # Loose quantities get back what was taken off to keep rounding from calling for another pack.
        return np.where(order == need - noise, need, order)

    def _outlook(
        self, review: Review, simulator: Simulator, stock: StockState, paths: int
    ) -> tuple[StockState, Outlook]:
        """A group's fresh items share their days of delivery, and the days that each is sold."""
        inventory, now, arrival = self.inventory, simulator.now, int(self._arrival_step(review)[0])
        assert inventory.shelf_life
        life = life_steps(inventory, self.per_period, len(self.due))
        end = arrival + max(min(int(self.step_of(review.next_arrival)[0]) - arrival, int(life[0])), 1)
        drawn = np.diff(self.demand.paths[now:end], axis=0)
        if paths == 1:
            drawn = np.where(
                self._has_certain_demand[:, None], np.diff(self.demand.forecast[now:end], axis=0)[..., None], drawn
            )
        outlook = Outlook(
            _for_policy(drawn, paths), bool(inventory.lost_sales[0]), bool(inventory.shelf_life.newest_first[0])
        )
        return with_ages(stock, simulator, arrival - now, end - now, np.repeat(life, paths)), outlook

    @property
    def _has_certain_demand(self) -> Mask:
        return np.asarray((self.inventory.demand.std == 0) & (self.inventory.protection.std == 0))

    def _projection(self, review: Review, simulator: Simulator, paths: int) -> tuple[Floats, Floats]:
        """The receipts until this order arrives, and the demand that follows each. See `projected_stock`."""
        now, arrival, items = simulator.now, self._arrival_step(review), np.arange(len(self.rows))
        coming = np.arange(now + 1, arrival.max() + 1)
        coming = coming[simulator.due[coming].any(axis=1)]
        in_time = np.repeat(coming[:, None] <= arrival, paths, axis=1)
        usable = np.repeat(review.usable[self.rows], paths).astype(simulator.due.dtype)
        receipts = np.vstack([simulator.due[coming] * in_time, usable])
        starts = np.minimum(np.array([now, *coming, len(self.due)])[:, None], arrival)

        drawn = self.demand.paths[arrival, items] - self.demand.paths[starts, items]
        # The order may be due part of the way through its step.
        in_steps = self.demand.forecast[arrival, items] - self.demand.forecast[now]
        rest = (review.lead_time_mean[self.rows] - in_steps)[:, None]
        if paths == 1:
            exact = self.demand.forecast[arrival, items] - self.demand.forecast[starts, items]
            drawn = np.where(self._has_certain_demand[:, None], exact[..., None], drawn)
        drawn[:-1] += rest.astype(drawn.dtype)
        return receipts.T, _for_policy(drawn, paths)


def _for_policy(drawn: Floats, paths: int) -> Floats:
    """From a table by time, item and path, to one by time, the policy's own path, and the simulator's row."""
    if paths == 1:
        return drawn.transpose(0, 2, 1)
    return drawn[:, :, _OTHER_PATHS].transpose(0, 2, 1, 3).reshape(len(drawn), PROJECTED_PATHS, drawn.shape[1] * paths)
