"""A closed thin ring, 1 m high, under any load around it: JTS 167-2-2009 6.0.21."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from loads.formula import JTS_167_2, Array, require

__all__ = ["FourierSeries", "RingForces", "ring_forces"]

_CITATION = JTS_167_2.cite("6.0.21")


@dataclass(frozen=True)
class FourierSeries:
    """The sum of cos[k] cos kθ + sin[k] sin kθ from k = 0. Leading axes are load cases."""

    cos: ArrayLike = (0.0,)
    sin: ArrayLike = (0.0,)


@dataclass(frozen=True)
class RingForces:
    """Each (cases..., angles). A positive moment stretches the inner face, and tension is positive."""

    moment: Array
    axial: Array
    shear: Array  # the moment's slope towards greater angles


def ring_forces(
    radius: float,
    angles: ArrayLike,
    pressure: ArrayLike | FourierSeries,
    tangential: ArrayLike | FourierSeries = 0.0,
) -> RingForces:
    """Forces at `angles` in degrees, under loads in kPa on the centre line, whose radius is `radius`.

    Pressure acts inwards and the tangential load towards greater angles. Either is a Fourier series or n
    samples (cases..., n) at 360° i / n. The ring is a slice of a tube: a resultant force or torque goes down
    the wall as shear flow, and bends nothing.
    """
    require(0 < radius < np.inf, _CITATION, "radius must be positive")
    p, t = _same_length(_harmonics(pressure), _harmonics(tangential))
    require(np.isfinite(p + t), _CITATION, "loads must be finite")
    k = np.arange(p.shape[-1])
    bends, safe = k >= 2, np.maximum(k, 2)
    shear = bends * radius * (1j * k * p - t) / (safe**2 - 1)
    moment, axial = radius * shear / (1j * safe), -radius * p - 1j * k * shear
    waves = np.exp(1j * np.outer(k, np.radians(np.asarray(angles, dtype=float))))
    return RingForces((moment @ waves).real, (axial @ waves).real, (shear @ waves).real)


def _harmonics(load: ArrayLike | FourierSeries) -> NDArray[np.complex128]:
    """c[k] such that the load is the real part of the sum of c[k] exp(i k θ)."""
    if isinstance(load, FourierSeries):
        cos, sin = _same_length(np.atleast_1d(load.cos), np.atleast_1d(load.sin))
        return cos - 1j * sin
    samples = np.atleast_1d(np.asarray(load, dtype=float))
    count = samples.shape[-1]
    harmonics = np.fft.rfft(samples) / count
    harmonics[..., 1 : (count + 1) // 2] *= 2
    return harmonics


def _same_length(*series: NDArray) -> list[NDArray]:
    length = max(terms.shape[-1] for terms in series)
    return [np.pad(terms, [(0, 0)] * (terms.ndim - 1) + [(0, length - terms.shape[-1])]) for terms in series]
