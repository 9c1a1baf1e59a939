"""The public functions. Each takes the fields of the HTTP interface as keywords, and raises InputError."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, Unpack

from orderbound.analysis.bounds import LossBounds, bounds_on_loss
from orderbound.analysis.compare import Comparison, compare_methods
from orderbound.analysis.extremal import ExtremalDistributions, extremal_distributions_of
from orderbound.analysis.kappa import Kappa, KappaTable, kappa_of_families, table_of_kappa
from orderbound.analysis.loss import Loss, family_loss
from orderbound.analysis.parameters import Parameters, estimate_parameters
from orderbound.arrays import Column
from orderbound.items import vocabulary as words
from orderbound.items.batch import Items
from orderbound.ordering.allocation import LIMITS, Allocation, allocate_limit
from orderbound.ordering.answers import Answer, Answers, Replenishment
from orderbound.ordering.backtest import DEFAULT_METHODS, DEFAULT_TEST_PERIODS, TEST_PERIODS, Backtest, run_backtest
from orderbound.ordering.orders import answer_orders
from orderbound.ordering.replenishment import answer_replenishments
from orderbound.problems import Report, refusal

# A record for each item, or a column for each field. NaN in a NumPy column means absent.
Batch: TypeAlias = Sequence[Mapping[str, Any]] | Mapping[str, Sequence[Any] | Column]


def _batch(items: Batch, defaults: Mapping[str, Any], known: words.Vocabulary) -> Items:
    if isinstance(items, Mapping):
        sizes = {-1 if isinstance(one, str) or not hasattr(one, "__len__") else len(one) for one in items.values()}
        if len(sizes) != 1 or -1 in sizes:
            raise refusal("items", "not_a_list", "items needs columns of one length; give single values as keywords")
        batch = Items.from_columns(items, known, Report(sizes.pop()))
    else:
        batch = Items.from_records(items, known)
    return batch.with_defaults(Items.one(defaults, known))


def order_quantity(**item: Unpack[words.Item]) -> Answer:
    """How much to order for one period, with its worst case.

    >>> round(order_quantity(mean=100, std=30, unit_cost=1, price=10).order_quantity, 2)
    131.95
    """
    return answer_orders(Items.one(item, words.ITEM)).only()


def order_quantities(items: Batch, **defaults: Unpack[words.Item]) -> Answers[Answer]:
    """The same for many items at once. A wrong item becomes a Failure, and the rest are answered.

    >>> order_quantities({"mean": [100, 200]}, cv=0.3, critical_ratio=0.9, pack_size=12).columns["order_quantity"]
    array([132., 264.])
    """
    return answer_orders(_batch(items, defaults, words.ITEM))


def replenishment(**item: Unpack[words.StockedItem]) -> Replenishment:
    """The minimum and maximum of a stocked item, for a service level or a fill rate.

    >>> replenishment(mean=10, std=0, period="day", lead_time_days=4, service_level=0.95).reorder_point
    50.0
    """
    return answer_replenishments(Items.one(item, words.STOCKED_ITEM)).only()


def replenishments(items: Batch, **defaults: Unpack[words.StockedItem]) -> Answers[Replenishment]:
    """The same for many items at once."""
    return answer_replenishments(_batch(items, defaults, words.STOCKED_ITEM))


def allocate(
    items: Batch, *, budget: float | None = None, capacity: float | None = None, **defaults: Unpack[words.Item]
) -> Allocation:
    """The orders with the least total worst-case cost that fit one budget or one capacity."""
    limits = Items.one({"budget": budget, "capacity": capacity}, LIMITS)
    return allocate_limit(_batch(items, defaults, words.ITEM), limits)


def backtest(
    items: Batch,
    *,
    methods: Sequence[str] | str = DEFAULT_METHODS,
    test_periods: int = DEFAULT_TEST_PERIODS,
    **defaults: Unpack[words.Item],
) -> Backtest:
    """What each method's orders would have cost over the last periods of each item's history."""
    asked = Items.one({"test_periods": test_periods}, {"test_periods": TEST_PERIODS})
    periods = int(asked.get("test_periods", DEFAULT_TEST_PERIODS)[0])
    names = methods.replace(",", " ").split() if isinstance(methods, str) else methods
    return run_backtest(_batch(items, defaults, words.ITEM), names, periods)


def compare(**item: Unpack[words.CompareQuestion]) -> Comparison:
    """Each method's order, and its cost and gap under each family and their envelope."""
    return compare_methods(Items.one(item, words.COMPARE_QUESTION))


def loss(**question: Unpack[words.LossQuestion]) -> Loss:
    """A family's expected shortage E(X − Q)⁺, leftover and CDF at each quantity.

    >>> loss(family="uniform", mean=50, variance=100**2 / 12, quantities=[0]).loss
    [50.0]
    """
    return family_loss(Items.one(question, words.LOSS_QUESTION))


def loss_bounds(**question: Unpack[words.BoundsQuestion]) -> LossBounds:
    """Every upper and lower bound on the expected shortage that the input supports.

    >>> loss_bounds(mean=100, std=30, quantities=[140]).bounds["scarf_upper"]
    [5.0]
    """
    return bounds_on_loss(Items.one(question, words.BOUNDS_QUESTION))


def extremal_distributions(**question: Unpack[words.BoundsQuestion]) -> ExtremalDistributions:
    """The distribution whose loss is each of those bounds."""
    return extremal_distributions_of(Items.one(question, words.BOUNDS_QUESTION))


def kappa(**question: Unpack[words.KappaQuestion]) -> Kappa:
    """The exact κ = max 4·L(z)·(z + L(z)) of each family, and of their mixtures.

    >>> round(kappa().kappa, 3)
    0.663
    """
    return kappa_of_families(Items.one(question, words.KAPPA_QUESTION))


def kappa_table(*, families: Sequence[str] | str | None = None, shape: float | None = None) -> KappaTable:
    """The cached table from which orders take their κ."""
    return table_of_kappa(Items.one({"families": families, "shape": shape}, words.KAPPA_TABLE_QUESTION))


def parameters(**question: Unpack[words.ParametersQuestion]) -> Parameters:
    """κ and τ of a sample or of families, and the intervals that a MAD allows.

    >>> round(parameters(family="triangular").tau, 9)
    2.0
    """
    return estimate_parameters(Items.one(question, words.PARAMETERS_QUESTION))
