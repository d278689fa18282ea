from typing import Literal

from models.structure import StructureTable


class CircularCaisson(StructureTable):
    STAGES = ()
    type: Literal["circular_caisson"]
