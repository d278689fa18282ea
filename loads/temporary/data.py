"""The data files that several chapters of the temporary-works standard share."""

from loads.formula import TEMPORARY_WORKS
from loads.jtj215.tabular import Curves, Table

__all__ = ["CURVES", "VALUES", "table"]


def table(file: str) -> Table:
    return Table("loads.temporary", file, TEMPORARY_WORKS)


CURVES = Curves("loads.temporary", TEMPORARY_WORKS)
VALUES = table("values.csv")
