"""The unit of each array of results."""

from models.geometry import cut


def unit_of(name: str) -> str:
    """Of a force, its envelope such as m11_max, or a layer of steel."""
    return "mm²/m" if name.startswith("steel") else cut.unit_of(name)
