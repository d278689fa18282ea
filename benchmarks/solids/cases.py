"""The caissons and their load states."""

from benchmarks.solids.caisson import Caisson, Toe
from benchmarks.solids.states import Case

__all__ = ["CASES", "REFINED"]

# Length, width, height; cells along, across; front, back, side wall; partition; slab; haunch; toes.
# Then the depth of ballast afloat, or None for a caisson that would list.
_CAISSONS = {
    "reference": (Caisson(18.0, 12.6, 16.0, 4, 3, 0.35, 0.35, 0.35, 0.2, 0.5), 0.0),
    "thick-slab": (Caisson(10.0, 6.8, 11.0, 3, 2, 0.3, 0.3, 0.3, 0.2, 0.9), 0.0),
    "thin-slab": (Caisson(11.2, 11.2, 12.0, 2, 2, 0.45, 0.45, 0.45, 0.3, 0.4), 0.0),
    "haunched": (Caisson(13.7, 8.5, 12.0, 3, 2, 0.35, 0.35, 0.35, 0.2, 0.5, 0.2), 0.0),
    "equal-toes": (
        Caisson(9.05, 8.05, 11.0, 2, 2, 0.4, 0.4, 0.4, 0.25, 0.6, 0.0, *[Toe(1.2, 0.6, 0.35)] * 2),
        1.0,
    ),
    "quay": (Caisson(18.0, 12.6, 16.0, 4, 3, 0.35, 0.35, 0.35, 0.2, 0.5, 0.2, Toe(1.0, 0.8, 0.5)), None),
    "oblong": (Caisson(15.7, 10.9, 13.0, 3, 3, 0.4, 0.4, 0.35, 0.25, 0.7), 2.0),
    "thick-slab-haunched": (Caisson(6.8, 7.4, 10.0, 2, 2, 0.3, 0.3, 0.3, 0.2, 0.9, 0.15), 0.0),
    "thin-slab-haunched": (Caisson(11.2, 10.2, 14.0, 2, 2, 0.45, 0.45, 0.45, 0.3, 0.4, 0.25), 1.5),
    "thick-toes-haunched": (
        Caisson(7.9, 9.9, 12.0, 2, 2, 0.35, 0.35, 0.35, 0.2, 0.6, 0.2, *[Toe(1.5, 1.0, 0.5)] * 2),
        0.0,
    ),
    "unequal-toes": (
        Caisson(
            9.25, 8.0, 9.0, 2, 2, 0.45, 0.3, 0.4, 0.25, 0.55, 0.0, Toe(1.2, 0.9, 0.45), Toe(0.8, 0.55, 0.4)
        ),
        None,
    ),
    "inner-haunched": (Caisson(11.3, 13.7, 12.0, 3, 3, 0.3, 0.3, 0.3, 0.25, 0.45, 0.15), 0.0),
}

CASES = [
    Case(f"{name}-{state}", caisson, state, depth)
    for name, (caisson, ballast) in _CAISSONS.items()
    for state, depth in (("floating", ballast), ("filled", 0.0))
    if depth is not None
]

# Solved on the finer mesh too.
REFINED = [
    "reference-floating",
    "thick-slab-floating",
    "thick-slab-filled",
    "thin-slab-floating",
    "thin-slab-filled",
    "haunched-floating",
    "equal-toes-floating",
    "equal-toes-filled",
    "thick-slab-haunched-filled",
    "thin-slab-haunched-floating",
    "thick-toes-haunched-filled",
]
