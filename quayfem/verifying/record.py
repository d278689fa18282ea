"""What a verification finds."""

from dataclasses import asdict, dataclass
from typing import Any

import quayfem
from femcore.arrays import Floats, Ints
from loads.messages import Message
from quayfem.formats import RESULT_FORMAT
from quayfem.model.schema import Model

LIMIT = 0.03  # of an error, beyond which a value is marked
CONVERGED = 0.02  # of the change from the coarser solid
# A force near a change of sign has no useful relative error, and sizes no steel. So it counts as at least
# this share of the largest like force in its member; those that reach the share govern.
FLOOR = 0.5
LEAST_SCALE = 1.0  # kN or kN·m, per metre or not; by symmetry, a member may have no like force at all


@dataclass(frozen=True)
class VerifiedValue:
    """A design value under its governing combination. Errors are positive on the safe side."""

    member: str
    section: str
    component: str
    state: str
    extreme: str
    unit: str
    combination: str
    panel: str
    at: tuple[float, ...]  # the shell's place
    shell: float
    fine: float
    solid: float | None  # None where the solid cannot stand for the model
    coarse_solid: float | None
    largest: float  # the member's largest like force in that state

    @property
    def governs(self) -> bool:
        return abs(self._best) >= FLOOR * self.largest

    @property
    def mesh_error(self) -> float:
        """The shell against the finer shell."""
        return self._excess(self.shell, self.fine)

    @property
    def error(self) -> float | None:
        """The shell against the solid."""
        return None if self.solid is None else self._excess(self.shell, self.solid)

    @property
    def solid_change(self) -> float | None:
        """The coarser solid against the solid."""
        if self.solid is None or self.coarse_solid is None:
            return None
        return self._excess(self.coarse_solid, self.solid)

    @property
    def unsafe(self) -> bool:
        return self.ranking_error < -LIMIT

    @property
    def converged(self) -> bool | None:
        return None if self.solid_change is None else abs(self.solid_change) <= CONVERGED

    @property
    def ranking_error(self) -> float:
        """Against the solid, or without one against the finer shell."""
        return self.mesh_error if self.error is None else self.error

    @property
    def _best(self) -> float:
        return self.fine if self.solid is None else self.solid

    def _excess(self, value: float, better: float) -> float:
        scale = max(abs(better), FLOOR * self.largest, LEAST_SCALE)
        return (value - better if self.extreme == "greatest" else better - value) / scale

    def summary(self) -> dict[str, Any]:
        derived = "error", "mesh_error", "solid_change", "unsafe", "converged", "governs"
        return asdict(self) | {name: getattr(self, name) for name in derived}


@dataclass(frozen=True)
class Discretisation:
    size: float
    elements: int
    dof: int


@dataclass(frozen=True, eq=False)
class Skin:
    """The solid's surface, for its picture."""

    points: Floats
    triangles: Ints
    part: Ints  # of each triangle; 0 is the structure, and the others are the crown wall


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    model: Model
    values: tuple[VerifiedValue, ...]  # the worst first
    probes: dict[str, dict[str, dict[str, float] | None]]  # by name, and by the keys of `meshes`
    meshes: dict[str, Discretisation]  # shell, fine, solid, coarse_solid
    volume: float  # m³ in the solid's elements, without the crown wall
    skin: Skin
    notes: tuple[str, ...]
    seconds: float

    @property
    def ultimate(self) -> list[VerifiedValue]:
        return [value for value in self.values if value.state == "ultimate"]

    @property
    def table(self) -> list[VerifiedValue]:
        """The worst ultimate value of each member and force, the worst first.

        One on the unsafe side goes before any on the safe side, so that it is never hidden.
        """
        worst: dict[tuple[str, str], VerifiedValue] = {}
        for value in sorted(self.ultimate, key=lambda value: not value.unsafe):
            worst.setdefault((value.member, value.component), value)
        return list(worst.values())

    @property
    def verdict(self) -> Message:
        compared = [value for value in self.ultimate if value.error is not None]
        return Message(
            "{close} of {count} ultimate design values are within {limit:.0%} of the solid, and {unsafe} are "
            "beyond that on the unsafe side. In {moving} the solid has not converged to {converged:.0%}",
            close=sum(abs(value.ranking_error) <= LIMIT for value in compared),
            count=len(compared),
            limit=LIMIT,
            unsafe=sum(value.unsafe for value in compared),
            moving=sum(not value.converged for value in compared),
            converged=CONVERGED,
        )

    def __repr__(self) -> str:
        return f"<Verification {self.model.title!r}: {self.verdict}>"

    def summary(self) -> dict[str, Any]:
        """The content of verify.json."""
        return {
            "format": RESULT_FORMAT,
            "version": quayfem.__version__,
            "title": self.model.title,
            "verdict": self.verdict,
            "meshes": {name: asdict(mesh) for name, mesh in self.meshes.items()},
            "volume": self.volume,
            "seconds": self.seconds,
            "probes": self.probes,
            "design_values": [value.summary() for value in self.values],
            "notes": list(self.notes),
        }
