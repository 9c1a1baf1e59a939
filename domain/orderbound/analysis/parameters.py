"""κ and τ from a sample, from families, or as the intervals that a MAD allows."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.analysis.common import Range, finite, notices_of
from orderbound.analysis.kappa import exact_kappa
from orderbound.answers.batch import reject_overflow
from orderbound.arrays import Floats, quietly
from orderbound.demand.assumptions import check_families
from orderbound.demand.model import METHOD, Demand
from orderbound.demand.moments import SLACK, stated_demand
from orderbound.demand.reading import read_moments
from orderbound.distributions.curves.empirical import Empirical
from orderbound.distributions.curves.family import FamilyCurve
from orderbound.distributions.factors.exact import curve_tau, greatest_tau, least_kappa
from orderbound.distributions.factors.sample import bootstrap_kappas
from orderbound.distributions.families import POSITIVE, form_of, members
from orderbound.distributions.families.base import SymmetricFamily
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import SPREADS
from orderbound.history.summary import summarise_sorted
from orderbound.problems import Notice, refusal

_DEFAULT_RESAMPLES, _FEWEST_USEFUL_RESAMPLES = 1000, 100
_DEFAULT_DRAWS, _MAX_DRAWS = 5_000_000, 500_000_000
_SMALL_SAMPLE = 100
_UNKNOWN = np.full(1, np.nan)


@dataclass(frozen=True)
class Parameters:
    kappa: float | None
    """Null for moments alone, which give only the interval."""
    tau: float | None
    """Null on an open range."""
    kappa_interval: tuple[float, float]
    """What the mad allows: from mad²/variance to 1."""
    tau_interval: tuple[float, float] | None
    kappa_bootstrap_interval: tuple[float, float] | None
    """For a sample: the percentile interval over seeded resamples, widened to be symmetric about kappa."""
    mean: float
    std: float
    """For a sample, with divisor n."""
    mad: float
    """For several families, the largest."""
    range: Range
    warnings: list[Notice]


@quietly
def estimate_parameters(question: Items) -> Parameters:
    question.allow_one_of(("sample", "family", "families", "mad"))
    question.report.raise_if_failed()
    if question.has("sample")[0]:
        return _of_sample(question)
    if question.has("family", "families")[0]:
        return _of_families(question)
    question.require("mad", "give a sample, a family, or mean, std and mad")
    demand = read_moments(question, np.array([METHOD["scarf"]]))
    return _result(question, demand, _UNKNOWN, _UNKNOWN)


def _result(
    question: Items, demand: Demand, kappa: Floats, tau: Floats, bootstrap: tuple[float, float] | None = None
) -> Parameters:
    variance = demand.std**2
    question.report.reject(~(variance > 0), "std", "no_variance", "std must be above 0 for kappa and tau to exist")
    reject_overflow(question.report, demand.mad)
    question.report.raise_if_failed()
    most_tau = finite(greatest_tau(demand.mad, variance, demand.low, demand.high))
    return Parameters(
        kappa=finite(kappa),
        # Below 1, the families lie so far outside the range that no lower bound on it applies to them.
        tau=finite(np.where(tau * SLACK >= 1, tau, np.nan)),
        kappa_interval=(min(float(least_kappa(demand.mad, variance)[0]), 1.0), 1.0),
        tau_interval=None if most_tau is None else (1.0, max(most_tau, 1.0)),
        kappa_bootstrap_interval=bootstrap,
        mean=float(demand.mean[0]),
        std=float(demand.std[0]),
        mad=float(demand.mad[0]),
        range=Range.of(demand),
        warnings=notices_of(question),
    )


def _of_sample(question: Items) -> Parameters:
    for name in ("mean", *SPREADS):
        question.allow_one_of(("sample", name))
    ordered = np.sort(question["sample"][0])[None]
    summary, report = summarise_sorted(ordered), question.report
    report.reject(~(summary.std > 0), "sample", "no_variance", "sample needs at least two different values")
    demand = replace(
        stated_demand(question),
        mean=summary.mean,
        mad=summary.mad,
        std=summary.std * np.sqrt(1 - 1 / summary.count),
        low=question.get("demand_min", summary.least),
        high=question.get("demand_max", summary.greatest),
    )
    report.reject(
        (summary.least < demand.low) | (summary.greatest > demand.high),
        "sample",
        "outside_range",
        "sample runs from {least} to {greatest}; widen demand_min and demand_max to cover it, or leave them out",
        least=summary.least,
        greatest=summary.greatest,
    )
    report.raise_if_failed()
    tau = curve_tau(Empirical(demand.mean, ordered, summary.count.astype(int)), demand.std**2, demand.low, demand.high)
    message = "kappa runs high in a sample this small, and its interval is too narrow if demand is skewed"
    report.warn(summary.count < _SMALL_SAMPLE, "small_sample", message)
    return _result(question, demand, summary.kappa, tau, _bootstrap(question, ordered[0], float(summary.kappa[0])))


def _bootstrap(question: Items, sample: Floats, kappa: float) -> tuple[float, float] | None:
    affordable = min(_DEFAULT_RESAMPLES, _DEFAULT_DRAWS // len(sample))
    resamples = int(question.get("resamples", affordable if affordable >= _FEWEST_USEFUL_RESAMPLES else 0)[0])
    if resamples * len(sample) > _MAX_DRAWS:
        message = f"resamples can be at most {_MAX_DRAWS // len(sample)} for a sample this large"
        raise refusal("resamples", "out_of_range", message)
    if not resamples or not len(kappas := bootstrap_kappas(sample, resamples, int(question.get("seed", 0)[0]))):
        return None
    outside = (1 - question.get("confidence", 0.9)[0]) / 2
    # κ̂ runs high and its resamples higher still, so the percentile interval alone misses low. Its mirror image helps.
    reach = float(np.abs(np.quantile(kappas, [outside, 1 - outside]) - kappa).max())
    return max(kappa - reach, 0.0), min(kappa + reach, 1.0)


def _of_families(question: Items) -> Parameters:
    """The largest κ and the least τ, which hold for every mixture of the families."""
    sets = question.get("families", 2 ** question["family"]).astype(int)
    question = _with_standard_moments(question, positive=bool(sets[0] & POSITIVE))
    demand = read_moments(question, np.array([METHOD["scarf"]]))
    check_families(sets, demand.cv, demand.shape, np.isfinite(demand.low), question.report)
    question.report.reject(~(demand.std > 0), "std", "no_variance", "the spread must be above 0 for kappa to exist")
    question.report.raise_if_failed()
    families = members(int(sets[0]))
    curves = [FamilyCurve(demand.mean, demand.std, form_of(one, demand.cv, demand.shape), one) for one in families]
    widths = [one.half_width(demand.shape)[0] if isinstance(one, SymmetricFamily) else np.inf for one in families]
    reach = max(widths) * demand.std
    if np.isfinite(reach[0]) and not question.has("demand_max")[0]:
        demand = replace(demand, low=question.get("demand_min", demand.mean - reach), high=demand.mean + reach)
    tau = np.min([curve_tau(curve, demand.std**2, demand.low, demand.high) for curve in curves], axis=0)
    room = np.minimum(demand.mean - demand.low, demand.high - demand.mean)
    message = "the families reach outside the range of demand, and tau is that of their untruncated loss"
    question.report.warn(np.isfinite(tau) & (reach > room * SLACK), "family_ignores_range", message)
    demand = replace(demand, mad=2 * np.max([curve.loss(demand.mean) for curve in curves], axis=0))
    kappa = max(exact_kappa(family, demand.cv, demand.shape) for family in families)
    return _result(question, demand, np.array([kappa]), tau)


def _with_standard_moments(question: Items, *, positive: bool) -> Items:
    """κ and τ do not change with location or scale, so a family may come without its moments."""
    if question.has("mean", "demand_min", "demand_max")[0]:
        return question
    spread_given = question.has(*SPREADS)[0]
    if positive:
        question.require("cv", "these families need it, or a mean and std")
    standard = {"mean": 1.0} if question.has("cv")[0] else {"mean": 0.0, "allow_negative": 1.0}
    standard |= {} if spread_given else {"std": 1.0}
    return Items(question.columns | {name: np.array([value]) for name, value in standard.items()}, question.report)
