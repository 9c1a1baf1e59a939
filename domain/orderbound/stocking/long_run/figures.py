"""The figures of a long run."""

from dataclasses import dataclass

from orderbound.arrays import Floats


@dataclass(frozen=True)
class Figures:
    fill_rate: Floats
    stock: Floats
    """The mean units on hand at the end of a period."""
    short: Floats
    """For each period, the mean units lost, or waiting at its end."""
    position: Floats
    """The mean inventory position after ordering."""
    waste: Floats
    """The mean units that expire in a period."""
