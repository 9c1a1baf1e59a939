"""One option for each item, so that the total gain reaches a goal at the least total cost.

`cost` and `gain` have a row for each item, and neither falls along a row. At one price for gain, each item's best
option lies on the upper hull of its points. Climbing all hulls, steepest step first, passes through every such plan.
"""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints

# The last step overshoots, which matters among few items. This many, nearest the margin, are then chosen afresh.
_CORE_ITEMS, _CORE_OPTIONS, _MAX_STATES = 100, 64, 1000

_NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Frontier:
    cost: Floats
    gain: Floats
    start: Ints
    """Each item's cheapest option."""
    items: Ints
    options: Ints
    """Step k moves items[k] to options[k]."""
    total_cost: Floats
    total_gain: Floats
    """Before the first step, and after each."""
    total_budgeted: Floats
    """The part of the total cost that a budget limits."""

    @classmethod
    def of(cls, cost: Floats, gain: Floats, budgeted: Floats | None = None) -> "Frontier":
        useful = np.ones(cost.shape, dtype=bool)
        useful[:, 1:] = gain[:, 1:] > np.maximum.accumulate(gain, axis=1)[:, :-1]
        items, options = np.nonzero(useful)
        x, y = cost[useful], gain[useful]
        while True:
            joined, run, rise = items[1:] == items[:-1], np.diff(x), np.diff(y)
            sunk = np.zeros(len(x), dtype=bool)
            sunk[:-1] = joined & (run <= 0)
            prices = run / rise
            sunk[1:-1] |= joined[:-1] & joined[1:] & (prices[:-1] > prices[1:])
            if not sunk.any():
                break
            kept = np.flatnonzero(~sunk)
            items, options, x, y = items[kept], options[kept], x[kept], y[kept]
        first = np.diff(items, prepend=-1) > 0
        steps = np.flatnonzero(joined)
        steps = steps[np.argsort(prices[steps], kind="stable")]
        limited = x if budgeted is None else budgeted[items, options]
        totals = (np.append(at[first].sum(), np.diff(at)[steps]).cumsum() for at in (x, y, limited))
        return cls(cost, gain, options[first], items[steps + 1], options[steps + 1], *totals)

    @property
    def is_all_budgeted(self) -> bool:
        return bool(self.total_budgeted[-1] == self.total_cost[-1])

    def reaching(self, goal: float) -> tuple[Ints, float]:
        """The cheapest choice whose gain reaches the goal, or else the greatest; and the price of gain there."""
        steps = min(int(np.searchsorted(self.total_gain, goal)), len(self.items))
        chosen, price, spare = self._after(steps), self._price(steps - 1), self.total_gain[steps] - goal
        if steps and price * spare > _NEGLIGIBLE * self.total_cost[steps]:
            chosen = _improved(self.cost, self.gain, chosen, price, spare)
        return chosen, price

    def within(self, budget: float) -> tuple[Ints, float]:
        """The choice with the most gain within the budget, or else the cheapest; and the price of gain there."""
        steps = max(int(np.searchsorted(np.maximum.accumulate(self.total_budgeted), budget, side="right")) - 1, 0)
        chosen, price, spare = self._after(steps), self._price(steps), budget - self.total_budgeted[steps]
        if steps < len(self.items) and spare > _NEGLIGIBLE * budget and self.is_all_budgeted:
            # The same task, with the gain lost as its cost and the money saved as its gain.
            chosen = _improved(-self.gain, -self.cost, chosen, 1 / price, spare)
        return chosen, price

    def _after(self, steps: int) -> Ints:
        """Each item's option."""
        chosen = self.start.copy()
        np.maximum.at(chosen, self.items[:steps], self.options[:steps])
        return chosen

    def _price(self, step: int) -> float:
        """The cost of a unit of gain at this step, counted from 0; or at the nearest that there is."""
        if not len(self.items):
            return 0.0
        step = min(max(step, 0), len(self.items) - 1)
        item, to = self.items[step], self.options[step]
        before = self._after(step)[item]
        return float((self.cost[item, to] - self.cost[item, before]) / (self.gain[item, to] - self.gain[item, before]))


def _improved(cost: Floats, gain: Floats, chosen: Ints, price: float, spare: float) -> Ints:
    """A choice that costs less, and gives up at most `spare` of the gain. `chosen` is the best at this price."""
    rows = np.arange(len(chosen))[:, None]
    cost, gain = cost - cost[rows, chosen[:, None]], gain - gain[rows, chosen[:, None]]
    # A choice saves price × the gain given up, less the regrets of its options. So no regret may pass this.
    regret = cost - price * gain
    regret[(regret > price * spare) | (gain == 0)] = np.inf
    nearest = regret.min(axis=1)
    core = np.argsort(nearest)[: min(_CORE_ITEMS, np.count_nonzero(nearest < np.inf))][::-1]

    spent, gained, trail, best = np.zeros(1), np.zeros(1), [], 0.0
    for item in core:
        options = np.flatnonzero(regret[item] < np.inf)
        options = np.append(chosen[item], options[:: -(-len(options) // _CORE_OPTIONS)])
        spent, gained = (spent[:, None] + cost[item, options]).ravel(), (gained[:, None] + gain[item, options]).ravel()
        leader = np.where(gained >= -spare, spent, np.inf).argmin()
        best, regrets = spent[leader], spent - price * gained
        kept = np.flatnonzero(regrets < price * spare + best)
        kept = kept[np.lexsort((spent[kept], -gained[kept]))]
        kept = kept[spent[kept] < np.minimum.accumulate(np.append(np.inf, spent[kept]))[:-1]]
        if len(kept) > _MAX_STATES:
            # The state with the least regret in each stretch of gain stands for that stretch.
            stretch = np.arange(len(kept)) * _MAX_STATES // len(kept)
            kept = kept[np.lexsort((regrets[kept], stretch))[np.diff(stretch, prepend=-1) > 0]]
        kept = np.append(leader, kept[kept != leader])
        spent, gained = spent[kept], gained[kept]
        trail.append((item, kept // len(options), options[kept % len(options)]))

    chosen, state = chosen.copy(), 0
    for item, parents, options in reversed(trail):
        chosen[item], state = options[state], parents[state]
    return chosen
