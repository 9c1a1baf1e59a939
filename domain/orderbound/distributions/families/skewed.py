"""The right-skewed families. For the positive ones `form` is δ, and q = 1 + zδ is demand over its mean."""

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Mask, positive_part, some
from orderbound.distributions.families.base import Family, whole_second_loss
from orderbound.distributions.families.symmetric import Normal

_NORMAL = Normal()
# Below this δ the gamma's and the lognormal's formulas cancel, and the normal's is closer to the truth.
_NEARLY_NORMAL = 1e-6


def _log_above(below: Floats, above: Floats) -> Floats:
    return np.where(below < 0.5, np.log1p(-below), np.log(above))


def _log_q(z: Floats, cv: Floats) -> Floats:
    return np.log1p(np.maximum(z * cv, -1.0))


class Exponential(Family):
    """Shifted to fit both moments, so it starts at z = −1."""

    name = "exponential"

    def loss(self, z: Floats, form: Floats) -> Floats:
        return np.where(z < -1, -z, np.exp(-z - 1))

    def second_loss(self, z: Floats, form: Floats) -> Floats:
        return np.where(z < -1, whole_second_loss(z), np.exp(-z - 1))

    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        log_above = -positive_part(z + 1)
        return -np.expm1(log_above), np.exp(log_above)

    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        return -_log_above(below, above) - 1


class Lognormal(Family):
    name = "lognormal"
    form_field = "cv"

    @staticmethod
    def _log_std(cv: Floats) -> Floats:
        return np.sqrt(np.log1p(cv * cv))

    def _partial_moment(self, order: int, z: Floats, cv: Floats) -> Floats:
        """The share of E Xᵒʳᵈᵉʳ that lies above q."""
        s = self._log_std(cv)
        return np.asarray(special.ndtr((order - 0.5) * s - _log_q(z, cv) / s))

    def loss(self, z: Floats, form: Floats) -> Floats:
        loss = (self._partial_moment(1, z, form) - (1 + z * form) * self._partial_moment(0, z, form)) / form
        return np.where(form < _NEARLY_NORMAL, _NORMAL.loss(z, form), np.maximum(loss, positive_part(-z)))

    def second_loss(self, z: Floats, form: Floats) -> Floats:
        q = 1 + z * form
        above, first, second = (self._partial_moment(order, z, form) for order in range(3))
        area = ((1 + form**2) * second - 2 * q * first + q * q * above) / (2 * form**2)
        # This one cancels as δ², so it hands over to the normal sooner.
        return np.where(form < 1e-4, _NORMAL.second_loss(z, form), area)

    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        s = self._log_std(form)
        return _NORMAL.tails(np.where(form < _NEARLY_NORMAL, z, _log_q(z, form) / s + s / 2), form)

    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        normal, s = _NORMAL.quantile(below, above, form), self._log_std(form)
        return np.where(form < _NEARLY_NORMAL, normal, np.expm1(s * normal - s * s / 2) / form)


_LOGNORMAL = Lognormal()


class Gamma(Family):
    name = "gamma"
    form_field = "cv"

    @staticmethod
    def _beyond_scipy(z: Floats, cv: Floats) -> Mask:
        """SciPy's incomplete gamma function stops its series early in the left tail of a narrow gamma.

        There the lognormal with the same skewness stands in: the two differ by a term in δ².
        """
        mask: Mask = (cv < _NEARLY_NORMAL) | ((cv < 3e-3) & (z < -4.4))
        return mask

    def loss(self, z: Floats, form: Floats) -> Floats:
        shape, q = form**-2, 1 + z * form
        x = shape * positive_part(q)
        # The second incomplete gamma function is slow, and follows from the first wherever that does not cancel.
        upper, term = special.gammaincc(shape + 1, x), np.exp(special.xlogy(shape, x) - x - special.gammaln(shape + 1))
        above = upper - term
        if some(exact := (shape < 0.01) | (shape > 300) | (x > shape + 5 * np.sqrt(shape) + 10)):
            above = np.where(exact, special.gammaincc(shape, np.where(exact, x, 0.0)), above)
        loss: Floats = (upper - q * above) / form
        if some(beyond := self._beyond_scipy(z, form)):
            loss = np.where(beyond, _LOGNORMAL.loss(z, form * 2 / 3), loss)
        return np.maximum(loss, positive_part(-z))

    def second_loss(self, z: Floats, form: Floats) -> Floats:
        # Stein's identity for the gamma, which does not cancel as the three partial moments do.
        return ((1 + z * form) * self.tails(z, form)[1] + (form - z) * self.loss(z, form)) / 2

    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        shape = form**-2
        x = shape * positive_part(1 + z * form)
        below, above = special.gammainc(shape, x), special.gammaincc(shape, x)
        if some(beyond := self._beyond_scipy(z, form)):
            below, above = np.where(beyond, _LOGNORMAL.tails(z, form * 2 / 3), (below, above))
        return below, above

    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        shape, left = form**-2, below < 0.5
        x = np.empty_like(shape)
        x[left] = special.gammaincinv(shape[left], below[left])
        x[~left] = special.gammainccinv(shape[~left], above[~left])
        stand_in = _LOGNORMAL.quantile(below, above, form * 2 / 3)
        return np.where(self._beyond_scipy(stand_in, form), stand_in, (x / shape - 1) / form)


class Pareto(Family):
    """Worked in logarithms, which keeps every digit as δ → 0, where it tends to the exponential."""

    name = "pareto"
    form_field = "cv"

    @staticmethod
    def _index_and_log_start(cv: Floats) -> tuple[Floats, Floats]:
        root = np.hypot(1, 1 / cv)
        return 1 + root, -np.log1p(1 / root)

    def loss(self, z: Floats, form: Floats) -> Floats:
        index, log_start = self._index_and_log_start(form)
        log_ratio = log_start - _log_q(z, form)
        return np.where(log_ratio > 0, -z, np.exp((index - 1) * log_ratio) / (index * form))

    def second_loss(self, z: Floats, form: Floats) -> Floats:
        index, log_start = self._index_and_log_start(form)
        # 1/(α − 2) is α·δ², which does not cancel as α → 2.
        area = self.loss(z, form) * (1 + z * form) * index * form
        return np.where(log_start > _log_q(z, form), whole_second_loss(z), area)

    def tails(self, z: Floats, form: Floats) -> tuple[Floats, Floats]:
        index, log_start = self._index_and_log_start(form)
        log_above = -index * positive_part(_log_q(z, form) - log_start)
        return -np.expm1(log_above), np.exp(log_above)

    def quantile(self, below: Floats, above: Floats, form: Floats) -> Floats:
        index, log_start = self._index_and_log_start(form)
        return np.expm1(log_start - _log_above(below, above) / index) / form
