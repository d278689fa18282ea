"""A toy structure type: a plain slab on the bed that holds back its own height of fill."""

from typing import Literal

import numpy as np

from femcore.mesh.section import Section
from models.geometry.faces import face, join, level, solid, upright
from models.geometry.plan import Outline
from models.geometry.structure import SLAB_AXES, DesignSection, PanelPatch, ShellModel, Structure, flat_panel
from models.inputs.structure import StructureTable
from models.inputs.table import Size, Thickness
from models.structures.structure_type import StructureType


class Sill(StructureTable):
    STAGES = ("service",)

    type: Literal["sill"]
    length: Size
    width: Size
    height: Thickness


def build(table, concrete):
    x, y, base, top = (
        (0.0, table.length),
        (0.0, table.width),
        table.base_level,
        table.base_level + table.height,
    )
    middle = level(x, y, (base + top) / 2)
    plan, centre = middle[:, :2], middle.mean(axis=0)
    faces = [
        face("slab", "underside", level(x, y, base), (0, 0, -1)),
        face("slab", "top", level(x, y, top), (0, 0, 1)),
    ]
    for exposure, start, end in zip(
        ("front", "side", "back", "side"), plan, np.roll(plan, -1, axis=0), strict=True
    ):
        faces.append(
            face("slab", exposure, upright(start, end, base, top), [*(start + end) / 2 - centre[:2], 0])
        )
    patch = PanelPatch("slab", middle, SLAB_AXES, Section(table.height, concrete.modulus, concrete.poisson))
    shell = ShellModel(
        1.0, lambda size, soffit: [patch], (DesignSection("slab", "middle", centre[None], ("n22",)),)
    )
    panels = {"slab": flat_panel("slab", SLAB_AXES)}
    return Structure(
        base, top, Outline(plan), x, panels, join([*faces, solid("slab", middle, table.height)]), shell=shell
    )


TYPE = StructureType(Sill, build)
