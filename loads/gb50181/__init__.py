"""GB 50181-93: wind waves on flooded land and their loads. Importing the package registers its formulas."""

from loads.gb50181 import combinations, members, perforated_wall, slabs, wind_waves

__all__ = ["combinations", "members", "perforated_wall", "slabs", "wind_waves"]
