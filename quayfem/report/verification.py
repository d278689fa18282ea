"""The report's chapter on a verification, as a page of its own."""

from datetime import date
from pathlib import Path

import numpy as np

from femcore.io.pictures import Renderer, Scene
from quayfem.report.page import templates
from quayfem.report.sheet import data_uri
from quayfem.report.words import Words
from quayfem.verifying.pipeline import STEPS
from quayfem.verifying.record import CONVERGED, LIMIT, Findings

EYE = (0.9, -1.0, 1.0)


def write_chapter(found: Findings, page: Path, picture: Path, lang: str) -> list[str]:
    """Gives any warning, such as a missing renderer."""
    skin, words = found.skin, Words(lang, found.model.structure.type)
    corners = np.pad(skin.triangles, [(0, 0), (0, 1)], constant_values=-1)
    with Renderer() as renderer:
        renderer.begin({picture: Scene(skin.points, corners, greyed=skin.part > 0, edges=True, eye=EYE)})
        warnings = renderer.finish()
    parts = {"found": found, "steps": STEPS, "limit": LIMIT, "converged": CONVERGED}
    parts |= {"picture": data_uri(picture.read_bytes()), "today": date.today().isoformat()}
    page.write_text(templates(words).get_template("verification.j2").render(parts), encoding="utf-8")
    return warnings
