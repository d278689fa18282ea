"""The load standard for temporary works (临时工程荷载) of the China Highway Construction Association."""

from loads.formula import TEMPORARY_WORKS
from loads.tables import Tables

TABLES = Tables(__name__, TEMPORARY_WORKS)
