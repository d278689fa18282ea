"""The data files that several chapters of JTJ 215-98 share."""

from loads.formula import JTJ_215
from loads.jtj215.tabular import Curves, Table

__all__ = ["CURVES", "VALUES", "table"]


def table(file: str) -> Table:
    return Table("loads.jtj215", file, JTJ_215)


CURVES = Curves("loads.jtj215", JTJ_215)
VALUES = table("values.csv")
