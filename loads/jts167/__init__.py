"""JTS 167-2-2009, the code for gravity quays. Importing the package registers its formulas."""

from loads.jts167 import afloat, bed, coefficients, earth, materials, relief, silo

__all__ = ["afloat", "bed", "coefficients", "earth", "materials", "relief", "silo"]
