"""The symmetric families."""

import math

import numpy as np
from scipy import special

from orderbound.arrays import Floats, positive_part
from orderbound.distributions.families.base import SymmetricFamily

_ROOT_2, _ROOT_3, _ROOT_6 = math.sqrt(2), math.sqrt(3), math.sqrt(6)


class Normal(SymmetricFamily):
    name = "normal"

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return np.asarray(special.ndtr(-t))

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        # The density is factored out, since φ − t·(1 − Φ) turns negative by t = 8.
        scaled = 1 / math.sqrt(2 * math.pi) - t / 2 * special.erfcx(t / _ROOT_2)
        return positive_part(np.exp(-t * t / 2) * scaled)

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        return (self.right_tail(t, form) - t * self.right_loss(t, form)) / 2

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return np.asarray(-special.ndtri(tail))


class Uniform(SymmetricFamily):
    name = "uniform"

    def half_width(self, form: Floats) -> Floats:
        return np.full_like(form, _ROOT_3)

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_3 - t) / (2 * _ROOT_3)

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_3 - t) ** 2 / (4 * _ROOT_3)

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_3 - t) ** 3 / (12 * _ROOT_3)

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return _ROOT_3 * (1 - 2 * tail)


class Triangular(SymmetricFamily):
    name = "triangular"

    def half_width(self, form: Floats) -> Floats:
        return np.full_like(form, _ROOT_6)

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_6 - t) ** 2 / 12

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_6 - t) ** 3 / 36

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        return positive_part(_ROOT_6 - t) ** 4 / 144

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return _ROOT_6 - np.sqrt(12 * tail)


class Logistic(SymmetricFamily):
    name = "logistic"
    _SCALE = _ROOT_3 / math.pi

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return np.asarray(special.expit(-t / self._SCALE))

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        return self._SCALE * np.log1p(np.exp(-t / self._SCALE))

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        return np.asarray(-(self._SCALE**2) * special.spence(1 + np.exp(-t / self._SCALE)))

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return np.asarray(-self._SCALE * special.logit(tail))


class Laplace(SymmetricFamily):
    name = "laplace"

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return np.exp(-_ROOT_2 * t) / 2

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        return self.right_tail(t, form) / _ROOT_2

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        return self.right_tail(t, form) / 2

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return -np.log(2 * tail) / _ROOT_2


class Beta(SymmetricFamily):
    """Beta(α, α). Its right half is worked as the mirror image on [0, ½], where small values keep their digits."""

    name = "beta"
    form_field = "shape"

    def half_width(self, form: Floats) -> Floats:
        return np.sqrt(2 * form + 1)

    def _mirrored(self, t: Floats, form: Floats) -> Floats:
        return positive_part(1 - t / self.half_width(form)) / 2

    def right_tail(self, t: Floats, form: Floats) -> Floats:
        return np.asarray(special.betainc(form, form, self._mirrored(t, form)))

    def right_loss(self, t: Floats, form: Floats) -> Floats:
        u = self._mirrored(t, form)
        shortfall = u * special.betainc(form, form, u) - special.betainc(form + 1, form, u) / 2
        return positive_part(2 * self.half_width(form) * shortfall)

    def right_second_loss(self, t: Floats, form: Floats) -> Floats:
        # Stein's identity for the beta gives it from the loss and the tail.
        loss, tail, width = self.right_loss(t, form), self.right_tail(t, form), self.half_width(form)
        return ((1 - (t / width) ** 2) * tail - t * loss * (1 + 1 / width**2)) / 2

    def right_quantile(self, tail: Floats, form: Floats) -> Floats:
        return np.asarray(self.half_width(form) * (1 - 2 * special.betaincinv(form, form, tail)))
