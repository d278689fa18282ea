"""Wave loads by their authors. Importing the package registers its formulas."""

from loads.waves.goda import goda_diagram, goda_pressures
from loads.waves.linear import standing_wave_pressure, wave_length
from loads.waves.sainflou import sainflou_pressures
from loads.waves.wall import WallWave, wall_wave

__all__ = [
    "WallWave",
    "goda_diagram",
    "goda_pressures",
    "sainflou_pressures",
    "standing_wave_pressure",
    "wall_wave",
    "wave_length",
]
