"""The front door's verification, which can also write itself."""

from collections.abc import Callable
from pathlib import Path

from quayfem.model.file import as_model
from quayfem.model.schema import Model
from quayfem.model.text import FilePath
from quayfem.output.verifying import write_verification
from quayfem.verifying.pipeline import run_verification
from quayfem.verifying.record import Findings


class Verification(Findings):
    def write(
        self,
        folder: FilePath,
        *,
        report: bool = True,
        lang: str = "en",
        progress: Callable[[str], None] | None = None,
    ) -> list[str]:
        """Write verify.json, verify.html and verify.png. Gives any warning, such as a missing renderer."""
        return write_verification(self, Path(folder), report, lang, progress or (lambda step: None))


def verify(
    model: Model | FilePath, progress: Callable[[str], None] | None = None, *, solid_size: float | None = None
) -> Verification:
    """The design values and probes again, on a mesh of half the size and in a 3D solid.

    `solid_size` is that of the solid's elements, in m. Raises ModelError for faulty input, for a structure
    without a mesh, and for one that will not fit in memory.
    """
    return Verification(
        **vars(run_verification(as_model(model), progress or (lambda step: None), solid_size))
    )
