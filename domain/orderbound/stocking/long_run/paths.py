"""The steps of a simulated long run, and the demand and the lead times on its paths."""

from dataclasses import dataclass

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import demand_over
from orderbound.distributions.curves.family import FamilyCurve
from orderbound.distributions.curves.whole import Rounded
from orderbound.distributions.families import FAMILIES
from orderbound.model.calendar import Schedule, snapped
from orderbound.simulation.sampling import Lattice, sorted_sample
from orderbound.stocking.policy import Kind

# Single precision doubles the speed, and its error is far below that of sampling.
PRECISION: type = np.float32
# Reviews that are close together share their demand, so a longer memory takes more of them for the same accuracy.
SMALL_LATTICE = Lattice(prime=3329, multiplier=1178, stream_multiplier=1888)
LARGE_LATTICE = Lattice(prime=7681, multiplier=1622, stream_multiplier=5386)
# On each simulated path, a projection has this many paths of its own. Their errors average out over the run.
PROJECTED_PATHS = 8


@dataclass(frozen=True)
class Layout:
    """How a run is cut into steps. Each has one delivery, and a review interval has one step or several.

    Items are grouped by these numbers, so a flag is 0 or 1.
    """

    kind: Kind
    lead_steps: int
    """The whole steps in the mean lead time."""
    steps_a_review: int
    delivers_within_step: int
    """A fixed lead time leaves a part of a step, whose demand comes before the delivery."""
    lead_time_varies: int
    warm_up: int
    """The reviews on each path that do not count."""
    reviews_merged: int
    """The real review intervals that one simulated review interval stands for."""
    steps_a_period: int
    """Where a period is a whole number of steps, and otherwise 1."""
    life_steps: int
    """0 unless the goods are fresh, like the next two."""
    newest_first: int
    lost_sales: int

    @property
    def lattice(self) -> Lattice:
        return SMALL_LATTICE if self.warm_up <= 8 else LARGE_LATTICE

    @property
    def reviews(self) -> int:
        """Those on each path that count."""
        return max(self.warm_up, 32)

    @property
    def paths(self) -> int:
        return self.lattice.size // self.reviews

    @property
    def deliveries_ahead(self) -> range:
        """The coming steps whose deliveries come after some demand, and before an order placed now."""
        return range(0 if self.delivers_within_step else 1, self.lead_steps)

    @property
    def steps_projected(self) -> int:
        """For fresh goods: from an order until the end of its review interval, or of its life."""
        return self.lead_steps + min(self.steps_a_review, self.life_steps)

    def draws(self, stream: int) -> Ints:
        """By review and path. Each path takes its own stretch of the lattice, and warms up on the one before."""
        reviews = np.arange(-self.warm_up, self.reviews + 1)[:, None] + self.reviews * np.arange(self.paths)
        return self.lattice.stream(stream).take(reviews, mode="wrap")


@dataclass(frozen=True)
class Paths:
    """The tables are by step, item and path."""

    before: Floats | None
    """The demand before the step's delivery."""
    after: Floats
    lead_steps: Ints | None
    """By review: when its order is delivered, if that varies."""
    samples: tuple[Floats | None, Floats]
    """The sorted samples that `before` and `after` were drawn from."""

    @classmethod
    def of(cls, demand: Demand, schedule: Schedule, layout: Layout) -> "Paths":
        step, size = schedule.review / layout.steps_a_review, layout.lattice.size

        def sample(periods: Floats) -> Floats:
            return sorted_sample(curve_of(demand_over(demand, periods)), demand.integer_valued, size).astype(PRECISION)

        if layout.delivers_within_step:
            part = schedule.lead_time - layout.lead_steps * step
            first, second = sample(part), sample(step - part)
            return cls(_drawn(first, layout.draws(1)), _drawn(second, layout.draws(0)), None, (first, second))
        whole = sample(step)
        draws = np.stack([layout.draws(stream) for stream in range(layout.steps_a_review)], axis=1)
        lead_steps = None
        if layout.lead_time_varies:
            lead_times = sample_of_lead_steps(schedule.lead_time / step, schedule.lead_time_std / step, size)
            lead_steps = _drawn(lead_times, layout.draws(layout.steps_a_review)).astype(int)
        return cls(None, _drawn(whole, draws.reshape(-1, layout.paths)), lead_steps, (None, whole))


def _drawn(sample: Floats, draws: Ints) -> Floats:
    """With the items as the axis before the last."""
    return np.ascontiguousarray(np.moveaxis(sample.take(draws, axis=1), 0, -2))


def sample_of_lead_steps(mean: Floats, std: Floats, size: int) -> Floats:
    """A gamma, shared between the two nearest steps. That sharing adds a variance of about 1/6 by itself.

    A narrow gamma around a whole step instead ends with the variance E|T − mean|, which is √(2/π) of its deviation.
    """
    narrow = (snapped(mean) % 1 == 0) & (std**2 < 1 / 3)
    std = np.where(narrow, std**2 * np.sqrt(np.pi / 2), np.sqrt(np.maximum(std**2 - 1 / 6, std**2 / 100)))
    lead_time = Rounded(mean, FamilyCurve(mean, std, std / mean, FAMILIES["gamma"]))
    # An order that takes longer than this comes after the end of every path.
    return np.minimum(sorted_sample(lead_time, np.ones(len(mean), dtype=bool), size), 8192)


def paths_for_policy(paths: Paths, layout: Layout) -> Floats | None:
    """What a projection assumes: by delivery or step, projected path, item and simulated path."""
    random, (before, after) = np.random.default_rng(0), paths.samples

    def draw(sample: Floats) -> Floats:
        """A Latin hypercube."""
        strata = random.permuted(np.tile(np.arange(PROJECTED_PATHS)[:, None], layout.paths), axis=0)
        within = (random.permutation(layout.paths) + 0.5) / layout.paths
        return _drawn(sample, ((strata + within) / PROJECTED_PATHS * sample.shape[1]).astype(int))

    if layout.kind == Kind.USABLE_STOCK:
        return np.array([draw(after) for _ in range(layout.steps_projected)])
    if layout.kind != Kind.PROJECTED_STOCK:
        return None
    steps = [draw(after) if before is None else draw(after) + draw(before) for _ in range(layout.lead_steps)]
    return np.cumsum(steps if before is None else [*steps, draw(before)], axis=0)[::-1]
