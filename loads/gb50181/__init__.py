"""GB 50181-93: wind waves on flooded land, and their loads."""

from loads.formula import GB_50181
from loads.tables import Tables

TABLES = Tables(__name__, GB_50181)
