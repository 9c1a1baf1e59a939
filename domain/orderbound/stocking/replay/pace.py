"""Refuse a replay that cannot finish in the time allowed, without first using that time up."""

import time

import numpy as np

from orderbound.decision import Batch
from orderbound.forecasting.survey import LONGEST_PAST, is_by_auto
from orderbound.history.panels import lengths_of
from orderbound.model.calendar import Schedule

# A third of what a forecast takes for each value of a history on the machine of docs/performance.md.
_LEAST_SECONDS_A_VALUE = 2.5e-7
# The pace is measured for this share of the time allowed, and a replay may then look this much too slow and go on.
_TRIAL_SHARE, _MARGIN = 0.01, 1.5
_LEAST_TRIAL_SECONDS = 1.0


class Pace:
    """Simulations cost what cannot be told beforehand, but every period costs about what the first ones did."""

    def __init__(self, batch: Batch, periods: int) -> None:
        self._limits = batch.limits
        items, schedule, self._first = batch.items, Schedule.of(batch.items), (0, 0.0)
        # Nothing is ordered that would come after the end.
        self._periods = periods - schedule.lead_time.min(initial=periods)
        reviews = np.floor((periods - schedule.lead_time) / np.maximum(schedule.review, 1))
        values = np.minimum(lengths_of(items, "history") - periods / 2, LONGEST_PAST)
        work = (np.maximum(reviews, 0) * np.maximum(values, 0))[is_by_auto(items) & ~items.report.failed].sum()
        self._refuse_over(_LEAST_SECONDS_A_VALUE * work, self._limits.max_job_seconds)

    def before_ordering(self, period: int) -> None:
        """From one call to the next is a whole review interval, with its idle periods."""
        now, limit = time.monotonic(), self._limits.max_job_seconds
        if not self._first[1]:
            self._first = period, now
        elif (seconds := now - self._first[1]) > max(_TRIAL_SHARE * limit, _LEAST_TRIAL_SECONDS):
            self._refuse_over(seconds / (period - self._first[0]) * (self._periods - self._first[0]), _MARGIN * limit)

    def _refuse_over(self, seconds: float, allowed: float) -> None:
        if seconds > allowed:
            subject = f"the time that this replay would take, {seconds:.0f} s or more,"
            raise self._limits.exceeded("max_job_seconds", subject, "test_periods")
