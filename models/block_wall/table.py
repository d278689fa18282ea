from typing import Literal

from models.structure import StructureTable


class BlockWall(StructureTable):
    STAGES = ()
    type: Literal["block_wall"]
