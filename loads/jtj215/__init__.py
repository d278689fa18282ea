"""JTJ 215-98, Load Code for Harbour Engineering (港口工程荷载规范)."""

from loads.formula import JTJ_215
from loads.tables import Tables

TABLES = Tables(__name__, JTJ_215)
