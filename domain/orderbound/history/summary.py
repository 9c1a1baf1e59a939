"""The moments of each history, and the signs that they may mislead."""

from dataclasses import dataclass, fields

import numpy as np

from orderbound.arrays import Floats, Ints, Mask, Objects, present
from orderbound.distributions.factors.sample import sample_kappa
from orderbound.history.panels import panels
from orderbound.problems import Report

_SHORT = 8
_OUTLIER_RATIO = 10
_SALES_TO_JUDGE_AN_OUTLIER = 4


@dataclass(frozen=True)
class Summary:
    """NaN where a row has no history."""

    count: Floats
    mean: Floats
    std: Floats
    mad: Floats
    kappa: Floats
    least: Floats
    greatest: Floats
    sales: Floats
    """The number of periods with demand."""
    large_sale: Floats
    """Their upper quartile. Ten times the median is ordinary for skewed demand."""
    fractions: Floats
    """The number of values that are not whole."""

    @property
    def no_demand(self) -> Mask:
        return np.asarray((self.least == 0) & (self.greatest == 0))


def summarise(histories: Objects, rows: Ints) -> Summary:
    table = np.full((len(fields(Summary)), len(histories)), np.nan)
    for group, panel in panels(histories, rows):
        table[:, group] = list(vars(summarise_sorted(np.sort(panel))).values())
    return Summary(*table)


def summarise_sorted(ordered: Floats) -> Summary:
    """Of sorted rows that may end in NaN padding."""
    count, sales = present(ordered).sum(axis=1), (ordered > 0).sum(axis=1)
    each = np.arange(len(ordered))
    least, greatest = ordered[:, 0], ordered[each, count - 1]
    mean = np.where(least == greatest, least, np.nansum(ordered, axis=1) / count)
    deviation = np.nan_to_num(ordered - mean[:, None])
    return Summary(
        count=count.astype(float),
        mean=mean,
        std=np.sqrt((deviation**2).sum(axis=1) / np.maximum(count - 1, 1)),
        mad=np.abs(deviation).sum(axis=1) / count,
        kappa=sample_kappa(ordered),
        least=least,
        greatest=greatest,
        sales=sales.astype(float),
        large_sale=ordered[each, count - 1 - sales // 4],
        fractions=(ordered > np.floor(ordered)).sum(axis=1).astype(float),
    )


def warn_of_weak_history(summary: Summary, automatic: Mask, report: Report) -> None:
    idle = summary.no_demand
    report.warn(idle, "no_demand", "history shows no demand, so no stock is needed and nothing can be guaranteed")
    report.warn(
        summary.count < _SHORT,
        "short_history",
        "history has only {count} observed period(s), so its spread is uncertain and the guarantees are weak",
        count=summary.count,
    )
    report.warn(
        ~idle & ~automatic & (summary.least == 0) & (2 * summary.sales < summary.count),
        "mostly_zeros",
        "only {sales} of {count} periods had demand; use method auto, which allows for that, or a longer period",
        sales=summary.sales,
        count=summary.count,
    )
    report.warn(
        (summary.sales >= _SALES_TO_JUDGE_AN_OUTLIER) & (summary.greatest > _OUTLIER_RATIO * summary.large_sale),
        "outlier",
        "one period's demand of {greatest} dwarfs a large sale of {large}; if it will not recur, mark it unobserved",
        greatest=summary.greatest,
        large=summary.large_sale,
    )
