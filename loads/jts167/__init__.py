"""JTS 167-2-2009, the code for gravity quays. Importing the package registers its formulas."""

from loads.jts167 import earth, materials, silo

__all__ = ["earth", "materials", "silo"]
