"""Array types, and operations on records of arrays."""

import hashlib
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Record = TypeVar("Record", bound=Any)


def digest(*parts: object) -> bytes:
    """Equal for equal arrays, numbers and texts, bit for bit."""
    summed = hashlib.sha256()
    for part in parts:
        array = np.ascontiguousarray(part)
        summed.update(f"{array.dtype}{array.shape}".encode())
        summed.update(array.tobytes())
    return summed.digest()


def first_greatest(values: Floats) -> int:
    """The place of the greatest value. Mirror images tie to within rounding; the first of them counts."""
    most = values.max()
    return int((values >= most - 1e-7 * max(abs(most), 1.0)).argmax())


def concatenate(records: Sequence[Record], axis: int = 0) -> Record:
    """One record from several whose fields are all arrays."""
    names = [field.name for field in fields(records[0])]
    return type(records[0])(*(np.concatenate([getattr(r, name) for r in records], axis) for name in names))


def select(record: Record, chosen: Flags | Ints) -> Record:
    """Some rows of a record whose fields are all arrays."""
    return type(record)(*(getattr(record, field.name)[chosen] for field in fields(record)))
