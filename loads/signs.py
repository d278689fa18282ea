"""Arguments as arrays; the first with a wrong sign, or that is not finite, is refused by its name."""

import numpy as np
from numpy.typing import ArrayLike

from loads.formula import Array, require

__all__ = ["not_negative", "positive"]


def positive(citation: str, /, **values: ArrayLike) -> list[Array]:
    arrays = [np.asarray(value, dtype=float) for value in values.values()]
    for key, array in zip(values, arrays, strict=True):
        require((array > 0) & (array < np.inf), citation, f"{key} must be positive")
    return arrays


def not_negative(citation: str, /, **values: ArrayLike) -> list[Array]:
    arrays = [np.asarray(value, dtype=float) for value in values.values()]
    for key, array in zip(values, arrays, strict=True):
        require((array >= 0) & (array < np.inf), citation, f"{key} must be zero or positive")
    return arrays
