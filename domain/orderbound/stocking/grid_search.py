"""Search for a level by simulation.

Only levels on a grid are tried. The grid does not depend on the aim, so sampling noise cannot make a higher target give
a lower level.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Ints, Mask, clamp, present
from orderbound.roots import least_whole
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.long_run.simulated import Simulated
from orderbound.stocking.policy import Kind, projects
from orderbound.stocking.requirement import Aim

# The grid's step is half a standard deviation. A target's level is then narrowed to 1/32 of one, or to a whole unit.
_STEPS_A_STD, _HALVINGS = 2, 4
# With this many standard deviations of safety stock, more would serve no more.
_AMPLE = 6


@dataclass(frozen=True)
class _Grid:
    origin: Floats
    step: Floats
    lowest: Floats
    """The level that keeps no stock."""
    integer_valued: Mask

    @classmethod
    def of(cls, inventory: Inventory, kind: Kind) -> "_Grid":
        whole, size = inventory.integer_valued & ~projects(kind), inventory.order_step - inventory.integer_valued
        std = np.sqrt(inventory.protection.std**2 + size**2 / 12)
        step = np.maximum(std, inventory.review_mean / 64) / _STEPS_A_STD
        origin = inventory.protection.mean - size / 2
        return cls(
            origin=np.where(whole, np.round(origin), origin),
            step=np.where(whole, np.maximum(2 ** np.round(np.log2(step)), 1), step),
            lowest=inventory.lead_time_demand.mean if projects(kind) else inventory.unstocked_level,
            integer_valued=whole,
        )

    def level(self, point: Floats, rows: Ints) -> Floats:
        return np.maximum(self.origin[rows] + point * self.step[rows], self.lowest[rows])

    def is_below_lowest(self, point: Floats, rows: Ints) -> Mask:
        """Where the next point up keeps no stock either."""
        return self.level(point + 1, rows) <= self.lowest[rows]

    def first_guess(self, inventory: Inventory, chance_of_shortage: Floats) -> Floats:
        """The point that would do for normal demand that waits."""
        return np.asarray(-special.ndtri(clamp(chance_of_shortage, 1e-4, 0.7)) * inventory.protection.std / self.step)


def simulated_level_for_target(run: Simulated) -> Floats:
    """The least level whose simulated service level or fill rate reaches the target."""
    inventory, aim, grid = run.inventory, _within_reach(run), _Grid.of(run.inventory, run.layout.kind)

    def excess(point: Floats, rows: Ints) -> Floats:
        level = grid.level(point, rows)
        fill_rate, service_level = run.figures(level, rows).fill_rate, run.service_level(level, rows)
        over = np.where(present(aim.fill_rate[rows]), fill_rate, service_level) - aim.target[rows]
        return np.where(grid.is_below_lowest(point, rows), -1.0, over)

    # A shortage is typically about a third of a standard deviation, more for lumpy demand.
    for_fill_rate = 3 * (1 - aim.fill_rate) * inventory.review_mean / inventory.protection.std
    guess = grid.first_guess(inventory, np.where(present(aim.fill_rate), for_fill_rate, 1 - aim.service_level))
    point = least_whole(excess, guess, np.ones(inventory.size))
    for share in 0.5 ** np.arange(1, _HALVINGS + 1):
        rows = np.flatnonzero(present(point) & (~grid.integer_valued | (share * grid.step >= 1)))
        point[rows] -= share * (excess(point[rows] - share, rows) >= 0)
    return grid.level(point, np.arange(inventory.size))


def _within_reach(run: Simulated) -> Aim:
    """Where goods may expire between two deliveries, no level serves all demand.

    A target that is then out of reach becomes that share of the fill rate which the most stock would give.
    """
    inventory, layout, aim = run.inventory, run.layout, run.inventory.aim
    if not (layout.life_steps and (layout.lead_time_varies or layout.life_steps < layout.steps_a_review)):
        return aim
    ample, every = inventory.protection.mean + _AMPLE * inventory.protection.std, np.arange(inventory.size)
    most = run.figures(ample, every).fill_rate
    beyond = np.where(present(aim.fill_rate), most, run.service_level(ample, every)) < aim.target
    return replace(
        aim,
        service_level=np.where(beyond, np.nan, aim.service_level),
        fill_rate=np.where(beyond, aim.target * most, aim.fill_rate),
    )


def _between_packs(run: Simulated, level: Floats, grid: _Grid) -> tuple[Floats, Floats]:
    """The level and its cost, after trying parts of a pack on either side.

    With a short life, much hangs on whether a need is rounded up to one more pack, so the cost is no parabola there.
    """
    inventory, level = run.inventory, level.copy()

    def cost(level: Floats, rows: Ints) -> Floats:
        figures = run.figures(level, rows)
        return inventory.cost_of(figures.short, figures.stock, figures.waste, rows)

    best, rows = cost(level, np.arange(inventory.size)), np.flatnonzero(inventory.order_step > grid.step / 2)
    for share in (0.5, -0.5, 0.25, -0.25, 0.125, -0.125):
        other = np.maximum(
            level[rows] + share * np.minimum(inventory.order_step, 2 * grid.step)[rows], grid.lowest[rows]
        )
        tried = cost(other, rows)
        level[rows], best[rows] = np.where(tried < best[rows], (other, tried), (level[rows], best[rows]))
    return level, best


def simulated_level_for_costs(run: Simulated) -> Floats:
    """The level with the least simulated underage × units short + overage × units on hand."""
    inventory, costs, grid = run.inventory, run.inventory.aim.costs, _Grid.of(run.inventory, run.layout.kind)

    def cost(point: Floats, rows: Ints) -> Floats:
        figures = run.figures(grid.level(point, rows), rows)
        return inventory.cost_of(figures.short, figures.stock, figures.waste, rows)

    def rise(point: Floats, rows: Ints) -> Floats:
        return np.where(grid.is_below_lowest(point, rows), -1.0, cost(point + 1, rows) - cost(point, rows))

    holding = inventory.overage_with_waste * (inventory.schedule.review + inventory.schedule.lead_time / 4)
    guess = grid.first_guess(inventory, holding / (costs.underage + holding))
    every, point = np.arange(inventory.size), least_whole(rise, guess - 0.5, np.ones(inventory.size))
    point = np.nan_to_num(point)
    below, best, above = (cost(point + side, every) for side in (-1, 0, 1))
    # The least of the parabola through the three. Certain demand has a kink instead.
    shift = np.nan_to_num((below - above) / (2 * (below - 2 * best + above)))
    level = grid.level(point + clamp(shift, -0.5, 0.5) * (inventory.protection.std > 0), every)
    level = np.where(grid.integer_valued, np.round(level), level)
    if run.layout.life_steps:
        level, best = _between_packs(run, level, grid)
        figures = run.figures(level, every)
        best = best + inventory.cost_of_ordering(figures.short, figures.waste)
    without_stock = costs.underage * inventory.review_mean / inventory.schedule.review
    # Fresh goods are ordered for those who wait, however low the level.
    without_stock = np.where(inventory.fresh & ~inventory.lost_sales, np.inf, without_stock)
    return np.where(best < without_stock * (1 - 1e-6), level, grid.lowest)
