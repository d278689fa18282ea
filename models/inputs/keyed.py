"""A clause's refusal, laid at the key that caused it."""

from collections.abc import Iterator
from contextlib import contextmanager

from loads.formula import RangeError
from models.inputs.table import InputError


@contextmanager
def under_key(key: str) -> Iterator[None]:
    try:
        yield
    except RangeError as error:
        raise InputError(key, str(error)) from None
