"""Wave loads by their authors. Importing the package registers its formulas."""

from loads.waves.goda import goda_diagram, goda_pressures
from loads.waves.linear import standing_wave_pressure, wave_length
from loads.waves.pier import diffraction_inertia_coefficient, pier_wave_force, pier_wave_pressure
from loads.waves.sainflou import sainflou_pressures
from loads.waves.wall import WallWave, wall_wave

__all__ = [
    "WallWave",
    "diffraction_inertia_coefficient",
    "goda_diagram",
    "goda_pressures",
    "pier_wave_force",
    "pier_wave_pressure",
    "sainflou_pressures",
    "standing_wave_pressure",
    "wall_wave",
    "wave_length",
]
