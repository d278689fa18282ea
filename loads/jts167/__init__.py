"""JTS 167-2-2009, Design and Construction Code for Gravity Quay (重力式码头设计与施工规范)."""

from loads.formula import JTS_167_2
from loads.tables import Tables

TABLES = Tables(__name__, JTS_167_2)
