"""Demand in each step of a plan: as it is forecast, and on sample paths."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints
from orderbound.demand.methods import curve_of
from orderbound.demand.model import Demand
from orderbound.demand.spans import assumed, demand_between, demand_over, within_floor
from orderbound.simulation.sampling import sorted_sample
from orderbound.stocking.long_run.paths import PRECISION
from orderbound.stocking.requirement import Requirement

PATHS = 200
# Periods whose mean and cv lie within steps of this share have one sample, which is scaled to each.
_ALIKE = 0.1


@dataclass(frozen=True)
class DemandAhead:
    """For items with the same period. The tables are by step and item, and hold the demand up to its start."""

    forecast: Floats
    paths: Floats
    """With a last axis for the path."""

    @classmethod
    def of(
        cls, inventory: Requirement, demand: Demand, periods: int, per_period: int, strata: Ints | None = None
    ) -> "DemandAhead":
        """Items that are planned apart can share their `strata`, by period, item and path."""
        by_period, size = _by_period(inventory, demand, periods), len(demand.mean)
        times = np.arange(1, periods * per_period + 1)[:, None] / per_period + np.zeros(size)
        times = demand.open_days.through_periods(times) if demand.open_days else times
        passed = times.reshape(periods, per_period, size) - np.arange(periods)[:, None, None]
        booked = np.zeros((periods * per_period + 1, size))
        due = np.floor(inventory.bookings.due_in * per_period + 1e-9).astype(int)
        np.add.at(booked, (np.minimum(due, len(booked) - 1), np.arange(size)[:, None]), inventory.bookings.units)
        booked = np.cumsum(booked[:-1], axis=0)

        mean = by_period.mean.reshape(periods, size)
        forecast = _running_total(mean, mean[:, None] * passed) + booked
        drawn = _drawn(by_period, _strata(periods, 0)[:, None] if strata is None else strata)
        # Whole units come at times that differ from path to path, and evenly on average.
        within = drawn[:, None] * passed[..., None].astype(PRECISION)
        whole = inventory.protection.integer_valued
        within[:, :, whole] = np.floor(within[:, :, whole] + _uniform(periods, 2)[:, None, None])
        paths = _running_total(drawn, within) + booked[..., None].astype(PRECISION)
        return cls(*(np.concatenate([0 * table[:1], table]) for table in (forecast, paths)))

    def table(self, *, sampled: bool) -> Floats:
        """The paths, or the forecast as the only one."""
        return self.paths if sampled else self.forecast[..., None]


def _running_total(by_period: Floats, within: Floats) -> Floats:
    before = np.cumsum(by_period, axis=0) - by_period
    return np.asarray(before[:, None] + within).reshape(-1, *by_period.shape[1:])


def _by_period(inventory: Requirement, demand: Demand, periods: int) -> Demand:
    """A row for each period and item.

    Periods are drawn independently, so each takes its share of the variance that a forecast's errors have in common.
    """
    size = len(demand.mean)
    widening, span = np.ones(size), inventory.schedule.protection_interval
    if forecast := demand.forecast:
        independent = replace(demand, forecast=replace(forecast, correlation=0 * forecast.correlation))
        widening = np.nan_to_num(demand_over(demand, span).std / demand_over(independent, span).std, nan=1.0)
    starts = np.arange(periods, dtype=float)[:, None] + np.zeros(size)
    every = [demand_between(demand, start, start + 1) for start in starts]
    mean, std, low, chance = np.concatenate([(one.mean, one.std, one.low, one.chance) for one in every], axis=1)
    like = assumed(every[0], inventory.protection).take(np.tile(np.arange(size), periods))
    return within_floor(replace(like, mean=mean, std=std * np.tile(widening, periods), low=low, chance=chance))


def _drawn(by_period: Demand, strata: Ints) -> Floats:
    """By period, item and path. Each period is a Latin hypercube sample, with the period's mean."""
    periods, size = len(strata), len(by_period.mean) // len(strata)
    shape = np.nan_to_num(
        np.round(np.log([by_period.mean, by_period.std / by_period.mean]) / _ALIKE), posinf=0, neginf=-1e4
    )
    keys = np.vstack([np.tile(np.arange(size), periods), shape, by_period.mean > 0])
    _, first, alike = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    sample = sorted_sample(curve_of(by_period.take(first)), by_period.integer_valued[first], PATHS)
    scale = np.nan_to_num(by_period.mean / sample.mean(axis=1)[alike], posinf=0).reshape(periods, size, 1)
    drawn = sample[alike.reshape(periods, size, 1), strata] * scale
    whole = by_period.integer_valued[:size]
    drawn[:, whole] = np.floor(drawn[:, whole] + _uniform(periods, 1)[:, None])
    return np.asarray(drawn.astype(PRECISION))


def correlated_strata(periods: int, place: Ints, correlation: Floats) -> Ints:
    """For the places of a chain, by their numbers in it: the ranks of √ρ·X + √(1 − ρ)·Y, where they share X."""
    numbers, row = np.unique(np.append(place, -1), return_inverse=True)
    normal = np.stack([np.random.default_rng([4, one + 1]).normal(size=(periods, PATHS)) for one in numbers], axis=1)
    scores = np.sqrt(correlation)[:, None] * normal[:, :1] + np.sqrt(1 - correlation)[:, None] * normal[:, row[:-1]]
    return scores.argsort(axis=2).argsort(axis=2)


def lead_time_strata(reviews: int) -> Ints:
    return _strata(reviews, 3)


def _strata(count: int, stream: int) -> Ints:
    """A row for each draw, with every stratum once. The first rows are the same however many there are."""
    return np.random.default_rng(stream).random((count, PATHS)).argsort(axis=1)


def _uniform(count: int, stream: int) -> Floats:
    return np.asarray(((_strata(count, stream) + 0.5) / PATHS).astype(PRECISION))
