"""The array types of this package, and the checks that its functions share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vorsorge.rules.errors import Refusal

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys in order, and each key's place among them. Close keys need no sorting."""
    lowest = keys.min() if keys.size else 0
    if not keys.size or keys.max() - lowest > 20 * keys.size:
        found, place = np.unique(keys, return_inverse=True)
        return found, place.reshape(keys.shape)
    offsets = keys - lowest
    present = np.zeros(offsets.max() + 1, np.bool_)
    present[offsets] = True
    found, place = np.flatnonzero(present), np.empty(len(present), np.int64)
    place[found] = np.arange(len(found))
    return found + lowest, place[offsets]


def is_female(sex: ArrayLike) -> Flags:
    """From "f" and "m". Booleans are taken as the answer already."""
    given: NDArray[Any] = np.asarray(sex)
    if given.dtype == np.bool_ or not given.size:
        return given.astype(np.bool_)
    female: Flags = np.asarray(given == "f")
    if (unknown := given[~female & (given != "m")]).size:
        raise Refusal(f'the sex is "f" or "m", not "{unknown[0]}"', field="sex")
    return female


def growth(rate: ArrayLike, what: str = "an interest rate") -> Floats:
    """One plus a yearly rate, which is a fraction: 0.02 for 2%."""
    factor = 1 + floats(rate)
    if not np.all(np.isfinite(factor) & (factor > 0)):
        raise Refusal(f"{what} must be a number above -100%")
    return factor
