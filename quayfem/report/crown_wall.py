"""The envelopes along the crown wall."""

import numpy as np
from markupsafe import Markup

from quayfem.crown_wall import CrownDesign
from quayfem.crown_wall.beam import UNITS
from quayfem.report.sheet import chart


def crown_wall_charts(design: CrownDesign) -> list[tuple[str, Markup]]:
    """Each component, with its chart."""
    charts = []
    for diagram in design.diagrams:
        for index, (name, unit) in enumerate(UNITS.items()):
            lines = [
                np.column_stack([diagram.places, end[:, index]]) for end in (diagram.greatest, diagram.least)
            ]
            sheet = chart((59.0, 42.0), np.vstack(lines), 1, f"{diagram.axis} (m)", f"{name} ({unit})")
            sheet.draw(lines, "fem")
            charts.append((name, sheet.svg()))
    return charts
