"""The analyses. Each takes the fields of the HTTP interface as keywords, and raises InputError."""

from collections.abc import Sequence
from typing import Unpack

from orderbound.analysis.bounds import LossBounds, bounds_on_loss
from orderbound.analysis.compare import Comparison, compare_methods
from orderbound.analysis.extremal import ExtremalDistributions, extremal_distributions_of
from orderbound.analysis.kappa import Kappa, KappaTable, kappa_of_families, table_of_kappa
from orderbound.analysis.loss import Loss, family_loss
from orderbound.analysis.parameters import Parameters, estimate_parameters
from orderbound.fields import vocabulary as words
from orderbound.fields.items import Items
from orderbound.library.signatures import public


@public
def compare(**item: Unpack[words.CompareQuestion]) -> Comparison:
    """Each method's order, and its cost and gap under each family and their envelope."""
    return compare_methods(Items.one(item, words.COMPARE_QUESTION))


@public
def loss(**question: Unpack[words.LossQuestion]) -> Loss:
    """A family's expected shortage E(X − Q)⁺, leftover and CDF at each quantity.

    >>> loss(family="uniform", mean=50, variance=100**2 / 12, quantities=[0]).loss
    [50.0]
    """
    return family_loss(Items.one(question, words.LOSS_QUESTION))


@public
def loss_bounds(**question: Unpack[words.BoundsQuestion]) -> LossBounds:
    """Every upper and lower bound on the expected shortage that the input supports.

    >>> loss_bounds(mean=100, std=30, quantities=[140]).bounds["scarf_upper"]
    [5.0]
    """
    return bounds_on_loss(Items.one(question, words.BOUNDS_QUESTION))


@public
def extremal_distributions(**question: Unpack[words.BoundsQuestion]) -> ExtremalDistributions:
    """The distribution whose loss is each of those bounds."""
    return extremal_distributions_of(Items.one(question, words.BOUNDS_QUESTION))


@public
def kappa(**question: Unpack[words.KappaQuestion]) -> Kappa:
    """The exact κ = max 4·L(z)·(z + L(z)) of each family, and of their mixtures.

    >>> round(kappa().kappa, 3)
    0.663
    """
    return kappa_of_families(Items.one(question, words.KAPPA_QUESTION))


@public
def kappa_table(*, families: Sequence[str] | str | None = None, shape: float | None = None) -> KappaTable:
    """The cached table from which orders take their κ. `families` and `shape` are those of `kappa`."""
    return table_of_kappa(Items.one({"families": families, "shape": shape}, words.KAPPA_TABLE_QUESTION))


@public
def parameters(**question: Unpack[words.ParametersQuestion]) -> Parameters:
    """κ and τ of a sample or of families, and the intervals that a MAD allows.

    >>> round(parameters(family="triangular").tau, 9)
    2.0
    """
    return estimate_parameters(Items.one(question, words.PARAMETERS_QUESTION))
