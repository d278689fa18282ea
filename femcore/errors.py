"""What can go wrong in a finite element analysis."""


class MeshError(ValueError):
    """A geometry or mesh that cannot be analysed."""


class NoSolution(RuntimeError):
    """No equilibrium exists, or none was found. No numbers come with it."""
