"""What a pool teaches each of its items before the item's own past is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from orderbound.forecasting.common_factor import CommonFactor
from orderbound.forecasting.effects import PooledEffect


@dataclass(frozen=True)
class PooledPriors:
    """The defaults are those of an item that stands alone."""

    effects: Mapping[str, PooledEffect] = field(default_factory=dict)
    common_factor: CommonFactor | None = None
    season_trust: tuple[float, ...] = ()
