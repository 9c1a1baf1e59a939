"""What a distribution family provides, in standard units: z = (Q − μ)/σ."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal

import numpy as np

from orderbound.arrays import Floats, positive_part


class Family(ABC):
    """A family with mean 0 and variance 1. `form` holds the one parameter that is left, if there is one."""

    name: ClassVar[str]
    # "cv" marks the positive families, which start at the floor of demand and take their form from δ.
    form_field: ClassVar[Literal["cv", "shape"] | None] = None

    @abstractmethod
    def loss(self, z: Floats, form: Floats) -> Floats:
        """E(Z − z)⁺."""

    @abstractmethod
    def second_loss(self, z: Floats, form: Floats) -> Floats:
        """The area under the loss from z upward."""

    @abstractmethod
    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        """P(Z ≤ z) and P(Z > z), each accurate when it is small."""

    @abstractmethod
    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        """The z with these two tails. Both are given because 1 − p loses the digits of a far tail."""


class SymmetricFamily(Family):
    """A family given by its right half, t ≥ 0."""

    @abstractmethod
    def right_tail(self, t: Floats, form: Floats) -> Floats: ...

    @abstractmethod
    def right_loss(self, t: Floats, form: Floats) -> Floats: ...

    @abstractmethod
    def right_second_loss(self, t: Floats, form: Floats) -> Floats: ...

    @abstractmethod
    def right_quantile(self, tail: Floats, form: Floats) -> Floats: ...

    def half_width(self, form: Floats) -> Floats:
        """Where the support ends."""
        return np.full_like(form, np.inf)

    def loss(self, z: Floats, form: Floats) -> Floats:
        return self.right_loss(np.abs(z), form) + positive_part(-z)

    def second_loss(self, z: Floats, form: Floats) -> Floats:
        right = self.right_second_loss(np.abs(z), form)
        return np.where(z < 0, whole_second_loss(z) - right, right)

    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        far = self.right_tail(np.abs(z), form)
        return np.where(z < 0, far, 1 - far), np.where(z < 0, 1 - far, far)

    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        return np.sign(below - above) * self.right_quantile(np.minimum(below, above), form)


def whole_second_loss(z: Floats) -> Floats:
    """½·E(Z − z)², which is the second loss wherever z lies below the support."""
    return (1 + z * z) / 2
