from typing import Literal

from models.structure import StructureTable


class Buttress(StructureTable):
    STAGES = ()
    type: Literal["buttress"]
