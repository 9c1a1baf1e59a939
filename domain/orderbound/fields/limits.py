"""How much one request may ask for. The service sets these; a caller of the library has none."""

import math
from dataclasses import dataclass

from orderbound.problems import InputError, Problem


class OverLimitError(InputError):
    """The input is sound, but too large."""


@dataclass(frozen=True)
class Limits:
    max_body_bytes: float = math.inf
    max_unpacked_bytes: float = math.inf
    max_items: float = math.inf
    max_cells: float = math.inf
    max_columns: float = math.inf
    max_history: float = math.inf
    max_quantities: float = math.inf
    max_sample: float = math.inf
    max_forecast_periods: float = math.inf
    """Items × horizon."""
    max_replayed_periods: float = math.inf
    """Items × the periods of a replay or of a supply plan."""
    max_curve_points: float = math.inf
    """Items × the points on a stock plan's curve."""
    max_candidates: float = math.inf
    """Candidates of a selection that has a capacity."""
    max_nesting: float = math.inf
    max_job_memory_bytes: float = math.inf
    max_job_seconds: float = math.inf

    def message(self, setting: str, subject: str) -> str:
        limit, variable = getattr(self, setting), f"ORDERBOUND_{setting.upper()}"
        return f"{subject} is over the limit of {limit:.12g}; send less at a time, or raise {variable}"

    def exceeded(self, setting: str, subject: str, field: str = "body") -> OverLimitError:
        return OverLimitError(Problem(field, setting, self.message(setting, subject)))

    def enforce(self, setting: str, amount: float, subject: str, field: str = "body") -> None:
        if amount > getattr(self, setting):
            raise self.exceeded(setting, subject, field)
