"""Clause tags that a program can read, and the range guards that every formula shares."""

import difflib
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])
Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Source:
    """A standard with its edition, or a method's author."""

    name: str
    edition: str = ""

    def cite(self, clause: str) -> str:
        title = f"{self.name}-{self.edition}" if self.edition else self.name
        return f"{title} {clause}".strip()


JTS_167_2 = Source("JTS 167-2", "2009")
JTJ_215 = Source("JTJ 215", "98")
GB_50181 = Source("GB 50181", "93")
TEMPORARY_WORKS = Source("Temporary works")


@dataclass(frozen=True)
class Formula:
    name: str
    source: Source
    clause: str
    unit: str
    function: Callable[..., Any]


FORMULAS: dict[str, Formula] = {}


class RangeError(ValueError):
    """An input for which a clause gives no answer."""


class RangeWarning(UserWarning):
    """An input beyond what a clause was written for; the formula still evaluates."""


def formula(source: Source, clause: str, unit: str) -> Callable[[Function], Function]:
    """Register a function under its own name. The first line of its docstring describes it."""

    def register(function: Function) -> Function:
        name = function.__name__
        if name in FORMULAS and FORMULAS[name].function.__module__ != function.__module__:
            raise ValueError(f"two formulas are called {name}")
        FORMULAS[name] = Formula(name, source, clause, unit, function)
        return function

    return register


def require(holds: ArrayLike, citation: str, rule: str) -> None:
    """Refuse unless `holds` everywhere. State it positively, so that NaN is refused too."""
    if not np.all(holds):
        raise RangeError(f"{citation}: {rule}")


def advise(holds: ArrayLike, citation: str, rule: str) -> None:
    """Warn unless `holds` everywhere."""
    if np.all(holds):
        return
    if (advice := _advice.get()) is None:
        warnings.warn(f"{citation}: {rule}", RangeWarning, stacklevel=3)
    else:
        advice.append(f"{citation}: {rule}")


_advice: ContextVar[list[str] | None] = ContextVar("advice", default=None)


@contextmanager
def collected_advice() -> Iterator[list[str]]:
    """Gather the warnings of `advise` in a list. Unlike the warnings module's filters, it is thread-safe."""
    advice: list[str] = []
    token = _advice.set(advice)
    try:
        yield advice
    finally:
        _advice.reset(token)


def look_up(table: Mapping[str, Entry], name: str, what: str) -> Entry:
    """The entry called `name`, or an error that lists the nearest names."""
    if name in table:
        return table[name]
    nearest = difflib.get_close_matches(name, list(table), n=5, cutoff=0.4) or list(table)[:12]
    raise RangeError(f"unknown {what} {name!r}; the nearest are {', '.join(nearest)}")
