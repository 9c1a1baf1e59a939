"""Array types and small helpers. A column holds one value per item; NaN in a float column means absent."""

from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Objects: TypeAlias = NDArray[np.object_]
Column: TypeAlias = NDArray[Any]

_P = ParamSpec("_P")
_R = TypeVar("_R")

# Two digits short of a double, which absorbs the error of a few additions.
_TIDY_DIGITS = 14
# Powers of ten are exact doubles up to here.
_MAX_EXACT_POWER = 22


def quietly(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Silence floating-point warnings: kernels compute every branch and then select the valid one."""
    return np.errstate(all="ignore")(function)


def some(mask: Mask) -> bool:
    """Like `mask.any()`, at a tenth of its cost on a batch of one."""
    return 1 in mask.tobytes()


def present(values: Floats) -> Mask:
    mask: Mask = values == values
    return mask


def objects(values: Iterable[Any]) -> Objects:
    """A column whose entries may be lists, which `np.array` would unpack."""
    return np.fromiter(values, dtype=object)


def taken(record: _R, rows: Ints) -> _R:
    """These rows of a dataclass of columns, and of any such records inside it."""
    columns = {
        name: value[rows] if isinstance(value, np.ndarray) else value.take(rows) if hasattr(value, "take") else value
        for name, value in vars(record).items()
    }
    return type(record)(**columns)


def with_nulls(values: Floats) -> list[Any]:
    """As a list, with None for NaN."""
    return [value if value == value else None for value in values.tolist()]


def positive_part(values: Floats) -> Floats:
    return np.maximum(values, _like(values, 0.0))


def at_most(values: Floats, limit: float) -> Floats:
    return np.minimum(values, _like(values, limit))


def _like(values: Floats, number: float) -> Floats | float:
    """On the simulator's single precision, NumPy compares with an array four times as fast as with a number."""
    is_single = getattr(values, "dtype", None) == np.float32
    return np.full(values.shape[-1:], number, values.dtype) if is_single else number


def clamp(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Like `np.clip`, at a third of its cost on a batch of one."""
    return np.minimum(np.maximum(values, low), high)


def distinct(codes: Ints) -> list[int]:
    """The values that occur in a column of small non-negative codes."""
    found: list[int] = np.bincount(codes).nonzero()[0].tolist()
    return found


def tidy(values: Floats, scale: Floats) -> Floats:
    """Round away the binary noise that arithmetic on numbers as large as `scale` leaves: 7 × 0.3 is 2.1."""
    digits = _TIDY_DIGITS - np.ceil(np.log10(scale))
    power = 10.0 ** clamp(digits, 0, _MAX_EXACT_POWER)
    return np.where(digits > _MAX_EXACT_POWER, values, np.round(values * power) / power) + 0.0
