"""The families and the κ that each item's method rests on."""

from dataclasses import replace

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, present, some
from orderbound.demand.model import METHOD, Demand, method_table
from orderbound.demand.moments import SLACK, greatest_std
from orderbound.distributions.factors.exact import least_kappa
from orderbound.distributions.factors.table import kappa_of_sets
from orderbound.distributions.families import BIT, MAX_CV, POSITIVE, SHAPED, default_sets, holds
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import METHODS
from orderbound.problems import Report

_OWN_FAMILY = np.array([BIT.get(name, 0) for name in METHODS])
_RANGES_OVER_A_SET = method_table("adjusted", "envelope", "auto")
_FIXED_KAPPA = np.where(method_table("scarf"), 1.0, np.nan)


def with_assumptions(items: Items, demand: Demand) -> Demand:
    """With `families` and `kappa`. A κ that the demand already has is kept, for `adjusted`."""
    method, cv, has_floor = demand.method, demand.cv, demand.low > -np.inf
    adjusted = method == METHOD["adjusted"]
    sets = default_sets(cv, has_floor)
    if "history" in items:
        # The Pareto's hard floor just under the mean does not describe a forecast's errors.
        sets = np.where(method == METHOD["auto"], sets & ~BIT["pareto"], sets)
    if "families" in items:
        sets = np.where(items.has("families"), items.get("families", 0.0).astype(int), sets)
    stated = adjusted & present(demand.kappa)
    families = np.where(_RANGES_OVER_A_SET[method] & ~stated, sets, _OWN_FAMILY[method])
    if items.mentions("families", "method"):
        check_families(families * (demand.std > 0), cv, demand.shape, has_floor, items.report)

    kappa = np.where(stated, demand.kappa, _FIXED_KAPPA[method])
    if some(tabled := adjusted & ~stated):
        looked_up = kappa_of_sets(families * tabled, np.fmax(cv, 0.0), demand.shape)
        kappa = np.where(tabled, looked_up, kappa)
    if "method" in items:
        kappa = np.where(method == METHOD["symmetric_mad"], least_kappa(demand.mad, demand.std**2), kappa)
    return replace(demand, families=families, kappa=kappa)


def check_families(sets: Ints, cv: Floats, shape: Floats, has_floor: Mask, report: Report) -> None:
    shapeless = holds(sets, SHAPED) & np.isnan(shape)
    report.reject(shapeless, "shape", "missing", "shape is missing; the beta family needs it, such as shape=2")
    report.reject(
        holds(sets, POSITIVE) & ~((cv >= 0) & (cv < np.inf)),
        "mean",
        "unsuited_family",
        "gamma, lognormal and pareto need a mean above the floor of demand; set demand_min, or use normal",
    )
    for name, limit in MAX_CV.items():
        report.warn(
            holds(sets, BIT[name]) & has_floor & (cv > limit),
            "unsuited_family",
            f"the {name} family allows demand below its floor once cv passes {limit:.3f}; prefer gamma or envelope",
        )


def warn_of_refuted_kappa(items: Items, demand: Demand) -> None:
    """A large mad, or a spread that nearly fills the range, rules out every distribution that the method covers."""
    if not items.mentions("mad", "demand_max"):
        return
    of_families = kappa_of_sets(demand.families, np.fmax(demand.cv, 0.0), demand.shape)
    assumed = np.where(demand.method == METHOD["adjusted"], demand.kappa, np.where(demand.families, of_families, 1.0))
    # Even the best case in a range, Scarf's lower bound, has κ = v/((μ − a)(b − μ)).
    least = np.fmax(least_kappa(items["mad"], demand.std**2), (demand.std / greatest_std(demand)) ** 2)
    items.report.warn(
        assumed * SLACK < least,
        "kappa_refuted",
        "this mad or range needs a kappa of at least {least}, above the {assumed} assumed, so the worst_case "
        "figures can be too low; raise kappa, or use scarf",
        least=np.round(least, 4),
        assumed=np.round(assumed, 4),
    )


def warn_of_unused_assumptions(items: Items, method: Ints) -> None:
    if "kappa" in items:
        unused = items.has("kappa") & (method != METHOD["adjusted"])
        items.report.warn(unused, "ignored_field", "kappa is ignored, since only method adjusted uses it")
    if "families" in items:
        unused = ~_RANGES_OVER_A_SET[method] | (items.has("kappa") & (method == METHOD["adjusted"]))
        message = "families is ignored; only envelope, auto, and adjusted without kappa use it"
        items.report.warn(items.has("families") & unused, "ignored_field", message)
