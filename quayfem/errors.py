"""The errors for a model that cannot be analysed: as it is written, or in the memory at hand."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from femcore.errors import MeshError, NoSolution
from loads.formula import RangeError
from loads.messages import Message, join, message_of
from models.findings import Check
from models.inputs.table import InputError

MEMORY_ADVICE = Message("use a coarser mesh (a larger mesh.size), or close other programs")
_PAGING_FILE_TOO_SMALL = 1455  # Windows' ERROR_COMMITMENT_LIMIT


class ModelError(ValueError):
    """All the faults found; each has its dotted `key`, its `cause` and perhaps its `line`."""

    def __init__(self, faults: Iterable[InputError], source: str = "") -> None:
        self.faults, self.source = tuple(faults), source
        super().__init__(self.faults, source)

    @property
    def message(self) -> Message:
        count = [] if len(self.faults) == 1 else [Message("{count} faults", count=len(self.faults))]
        return join(": ", (self.source, join("\n  ", [*count, *(fault.message for fault in self.faults)])))

    def __str__(self) -> str:
        return self.message


class NoMemberForces(NoSolution):
    """The finite elements find no equilibrium. The `checks` of the rigid body say by how much it fails."""

    def __init__(self, cause: str, checks: Iterable[Check] = ()) -> None:
        super().__init__(cause)
        self.checks = tuple(checks)


def refusal(key: str, cause: str, source: object = "", line: int | None = None) -> ModelError:
    """The error for one fault."""
    return ModelError([InputError(key, cause, line)], str(source))


def is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM or getattr(error, "winerror", None) == _PAGING_FILE_TOO_SMALL
    return isinstance(error, MemoryError)


@contextmanager
def as_model_errors() -> Iterator[None]:
    """Report as a ModelError what only the mesh, or a level or heel that is searched for, brings to light."""
    try:
        yield
    except InputError as error:
        raise ModelError([error]) from None
    except (RangeError, MeshError) as error:
        raise refusal("structure" if isinstance(error, MeshError) else "", message_of(error)) from None
