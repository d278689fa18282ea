"""The crown wall's design: as a beam, its thin parts, its joint with the walls, and its pad slab."""

from quayfem.crown_wall.design import design_crown_wall
from quayfem.crown_wall.records import CrownDesign

__all__ = ["CrownDesign", "design_crown_wall"]
