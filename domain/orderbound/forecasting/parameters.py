"""Every tuned constant of `auto`, with its reason. Half-lives count periods."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cleaning:
    """These guard against faults in a user's history that the public sets hardly have."""

    half_life: float = 10
    """Of the level around a period, against which a sell-out or a promotion is measured."""
    outlier_factor: float = 2.5
    """A lone period counts for at most this many times the peak around it, so one bulk order sets no level."""
    outlier_factor_for_one_sale: float = 12
    """Added to that, over the squared number of other sales: a few sales do not show what is usual."""
    launch_odds: float = 0.1
    """Before looking, the odds that zeros before the first sale precede a launch."""
    sale_prior: tuple[float, float] = (0.4, 1.0)
    """Before looking, the beta distribution of the chance of a sale. Most items in a range are slow."""
    unlikely_run: float = 0.05
    """A run of zeros is presumed a sell-out if fewer than this many such runs are expected by chance."""
    longest_sell_out_days: float = 92
    """A longer silence, unless the lead time explains it, is more likely an item that was dropped."""


@dataclass(frozen=True)
class Promotions:
    """Set on the one public set that has promotions."""

    effect_std: float = 1.5
    """Before looking, of a typical promotion's log effect around none."""
    pooled_effect_std: float = 0.35
    """The same around the pool's effect."""
    weight_in_level: float = 0.1
    """The ordinary level is read mostly off ordinary periods."""
    extrapolation: float = 1.5
    """An effect is exponential, so it is followed only this far beyond the deepest promotion seen."""


@dataclass(frozen=True)
class Smoothing:
    level_weights: tuple[tuple[float, float], ...] = ((1, 0.5), (4, 1.0), (16, 1.0), (64, 1.0))
    """Each average's half-life, and its weight before any errors are known. The fastest mostly chases noise."""
    trend_half_life: float = 4
    trend_weight: float = 0.5
    """A trend seldom lasts, so it too starts with less weight."""
    damping: float = 0.9
    """The share of a trend that lasts into the next period; the usual choice (Gardner and McKenzie 1985)."""
    trend_floor: float = 0.3
    """The share of a level that no falling trend takes away, or a dip would empty the shelf for good."""
    regularity: float = 8
    """An average that forgets one sale before the next comes says more of the gap than of the level. Its weight is
    cut unless its half-life × this × (the frequency of sales)² is well above 1."""
    tempering: float = 0.25
    """The power of an average's errors in its weight, for each sale. Normal errors would give ½."""
    error_half_life: float = 24
    """Long enough to measure a spread, and short enough to follow it."""
    frequency_half_life: float = 16
    least_open_exposure: float = 0.6
    """No sale on a day that hardly ever sells, such as a Sunday, says nothing of how often the other days do."""
    variance_power: float = 1.5
    """The variance of a sale grows with this power of its size: 1 is Poisson's, and 2 a fixed cv (Taylor 1961)."""
    usual_size_share: float = 0.25
    """The share of the usual size in that power. Without it, a forecast near 0 would pass as nearly certain."""
    prior_squared_cv: float = 0.3
    """Of a sale, before looking. It keeps a few equal sales from looking certain."""
    prior_sales: float = 1.5
    """The number of sales that this belief is worth at first."""
    longest_walk: int = 10
    most_correlation: float = 1.5
    """Over a longer span, or at a high gain, a real level does not wander as far as a random walk would."""


@dataclass(frozen=True)
class Seasonality:
    long_season: int = 26
    neighbours: int = 3
    """In a season that long, a week is also like this many on each side."""
    least_baseline: int = 12
    """The periods from which the level under a season is measured."""
    prior_evidence: float = 8
    """An item's own cycles weigh as much as the trust that it starts with at this sum of squared deviations."""
    most_trust: float = 1.5
    """Above 1, since a shape that was measured with slack is too flat for a sharp peak."""
    half_life_in_seasons: float = 12
    """A season's shape changes slowly."""
    loading_std: float = 0.6
    """Before looking, an item follows its pool's common factor with a power of 1, give or take this."""
    factor_half_lives: tuple[float, ...] = (1, 3, 10, 40)
    """Of the averages that forecast the common factor."""
    factor_error_half_life: float = 52
    """Those averages are judged over at least a year of weeks."""
    factor_neighbours: tuple[int, ...] = (0, 1, 3)
    """Holidays move between weeks, so last year's factor is tried with this much smoothing."""


@dataclass(frozen=True)
class Pooling:
    half_life: float = 26
    """Of a past forecast's weight in the regressions."""
    level_half_lives: tuple[float, ...] = (0.4, 1, 2, 4, 8, 16, 64)
    """Of the averages whose distance from the level is a feature, so the pool learns how fast its items move."""
    error_half_lives: tuple[float, ...] = (4, 100)
    """The same for the spread."""
    ridge: float = 30
    """The penalty on a coefficient, in observations."""
    few_items: float = 10
    """An item's errors overlap, so with this many others the penalty doubles, and one item alone is not corrected."""
    least_squared_cv: float = 0.02
    """No item counts as steadier than this, or it would outweigh the rest."""
    largest_error: float = 12
    largest_squared_error: float = 50
    """In standard deviations for a mean, and in variances for a spread. No one bulk order counts for more. Both
    shrink with a pool's trust: among few items, one large error would outweigh all the others."""
    folds: int = 5
    """Stretches of the past. A correction counts as far as it helped in each when fitted on the others."""
    refit_share: float = 0.03
    refit_periods: int = 10
    """A replay fits a pool afresh once this share of the history is new to it, or these periods. With 5% and no limit,
    fill rates moved by up to 0.6 points; benchmarks/refitting.py measures that."""


@dataclass(frozen=True)
class Calibration:
    half_life: float = 3
    """Of a past error's weight, in the spread of a span and in a target's trial. Calm and restless times
    alternate, so only the last few periods tell."""
    least_items: float = 100
    """A pool with fewer items looks further back, in proportion."""
    prior_misses: float = 8
    """The misses at which the past weighs as much as the belief that targets are met."""
    margin: float = 1.4
    """The coming periods are less like the past than the past is like itself, so misses count for this much more."""
    fill_rate_margin: float = 2
    """The same for a fill rate over a lead time, which rare shocks decide: a trial has seldom seen one."""
    largest_factor: float = 10
    """A target's misses are divided by at most this. Beyond it, more stock no longer buys what is missing."""
    holding_factor: float = 1.3
    """On the cost of holding when sales are lost. A forecast can fall, and then a reserve stands for longer than the
    steady demand of a simulation shows."""
    largest_bulk_share: float = 0.01
    """Of all the demand tried. One item's bulk order counts for no more, or it would raise every item's stock."""
    largest_items: float = 0.1
    """This share of the items counts no more than the next largest, so that none of them sets the others' orders."""

    def half_life_for(self, items: int) -> float:
        return max(self.half_life, self.least_items / items)


@dataclass(frozen=True)
class Ceiling:
    factor: float = 3
    """A buyer cannot defend a level of more than this many times what the item ever sold in such a span."""
    half_life_years: float = 1
    """A sale counts in full for a year, so that a season can return. Then it fades."""


@dataclass(frozen=True)
class LeadTimes:
    """Set on the one public set of past orders; docs/accuracy.md has the result."""

    half_life_days: float = 180
    """Of a past order's weight. Lead times drift, but most suppliers get few orders a year."""
    prior_cv: float = 0.8
    """Of a lead time, before looking. The median supplier has 0.55, but the fast orders arrive first."""
    prior_orders: float = 1
    """The number of orders that this belief is worth."""
    borrowed_orders: float = 4
    """The number of an item's own orders that its supplier's are worth at first. It falls as the item's own come in."""
    overdue_stds: float = 2
    overdue_factor: float = 2
    overdue_grace_days: float = 14
    """An open order is long overdue after the factor × (the mean + so many standard deviations) + these days."""
    rounds: int = 8
    """Of estimating the open orders. More change little."""
    few_orders: int = 3
    """Fewer received orders than this are warned of, and are not held against a stated lead time."""
    stale_days: float = 730
    """A lead time is warned of if no order has arrived for this long."""
    differing_share: float = 0.25
    differing_days: float = 2
    differing_errors: float = 2
    """A stated lead time differs much if it is off by this share of itself, these days and these standard errors."""


CLEANING, PROMOTIONS, SMOOTHING, SEASONALITY = Cleaning(), Promotions(), Smoothing(), Seasonality()
POOLING, CALIBRATION, CEILING = Pooling(), Calibration(), Ceiling()
LEAD_TIMES = LeadTimes()
