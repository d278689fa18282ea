"""The error for a model that cannot be analysed as it is written."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from femcore.errors import MeshError
from loads.formula import RangeError
from models.inputs.table import InputError


class ModelError(ValueError):
    """All the faults found; each has its dotted `key`, its `cause` and perhaps its `line`."""

    def __init__(self, faults: Iterable[InputError], source: str = "") -> None:
        self.faults, self.source = tuple(faults), source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return f"{prefix}{self.faults[0]}"
        return "\n  ".join([f"{prefix}{len(self.faults)} faults", *map(str, self.faults)])


def refusal(key: str, cause: str, source: object = "", line: int | None = None) -> ModelError:
    """The error for one fault."""
    return ModelError([InputError(key, cause, line)], str(source))


@contextmanager
def as_model_errors() -> Iterator[None]:
    """Faults that show only while a model is worked on are the model's too."""
    try:
        yield
    except InputError as error:
        raise ModelError([error]) from None
    except (RangeError, MeshError) as error:
        raise ModelError(
            [InputError("structure" if isinstance(error, MeshError) else "", str(error))]
        ) from None
