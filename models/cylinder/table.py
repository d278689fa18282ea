from typing import Literal

from models.structure import StructureTable


class Cylinder(StructureTable):
    STAGES = ()
    type: Literal["cylinder"]
