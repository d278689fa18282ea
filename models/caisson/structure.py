"""The caisson as a Structure."""

from functools import partial

import numpy as np

from models.caisson.faces import faces_and_cells
from models.caisson.grid import SLAB_AXES, Grid
from models.caisson.patches import patches
from models.caisson.sections import design_sections
from models.caisson.simplified import code_values
from models.caisson.table import Caisson
from models.geometry.plan import Outline
from models.inputs.materials import Concrete
from models.structure import Structure, flat_panel

ELEMENTS_PER_SPAN = 10


def build(table: Caisson, concrete: Concrete) -> Structure:
    grid = Grid(table, concrete.poisson)
    faces, cells = faces_and_cells(grid)
    panels = {wall.panel: flat_panel(wall.member, wall.axes) for wall in grid.all_walls}
    panels |= {
        name: flat_panel(name, SLAB_AXES) for name in ("base_slab", *(wall.toe_panel for wall in grid.toed))
    }
    # A narrow service cell beside wide ones should not set the size for all.
    spans = [max(high - low for low, high in row) for row in grid.spans]
    return Structure(
        base_level=grid.base,
        top_level=grid.top,
        deck=Outline(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * grid.size),
        along=(0.0, table.length),
        panels=panels,
        faces=faces,
        cells=cells,
        mesh_size=round(min(*spans, grid.top - grid.floor) / ELEMENTS_PER_SPAN, 3),
        patches=lambda size: patches(grid, concrete),
        sections=tuple(design_sections(grid)),
        code_method=partial(code_values, grid),
    )
