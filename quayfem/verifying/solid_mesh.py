"""The true concrete in tetrahedra."""

import numpy as np

from femcore.arrays import Floats
from femcore.errors import MeshError
from femcore.mesh.shell import vector_areas
from femcore.solid.meshing import mesh_solid
from femcore.solid.system import Elasticity
from femcore.solid.tetrahedra import SolidMesh
from loads.messages import Message
from models.actions.weight import concrete_volume
from models.geometry.faces import OUTSIDE, fan, loft, xyz
from models.geometry.site import Site
from models.inputs.table import validate

STRUCTURE = 0  # the part that is not the crown wall
VOLUME_LIMIT = 1e-3
THICKNESSES = 1.5  # mean ones, in the default element
# A surface of more squares of that size takes minutes, so the elements grow, by at most this factor.
MOST_SQUARES, COARSEST = 18_000, 1.3
UNKNOWNS_PER_SQUARE, UNKNOWNS_PER_CUBE = 20, 12  # of the elements' size, in the surface and in the volume


def require_shell(site: Site, size: float | None) -> None:
    cause = Message(
        "this structure is checked as rigid bodies; it has no mesh and no member forces to verify"
    )
    validate(site.structure.shell is not None, "structure.type", cause)
    validate(size is None or 0.01 <= size <= 5, "solid_size", Message("must be from 0.01 to 5 m"))


def bodies(site: Site) -> list[list[Floats]]:
    """The faces round the structure and its haunches, and then round each length of the crown wall."""
    structure, crown = site.structure, site.hardened_crown
    parts = [[_skin(site), *structure.haunches()]]
    if crown and crown.is_cap:
        plans = (fan(structure.deck.points, level) for level in (crown.underside, crown.table.top_level))
        parts.append([_drawn_out(*plans)])
    elif crown:
        _, y, z = crown.end_face(0.0, 1).corners.transpose(2, 0, 1)
        parts += [[_drawn_out(xyz(start, y, z), xyz(end, y, z))] for start, end in crown.segments]
    return parts


def _drawn_out(start: Floats, end: Floats) -> Floats:
    """The faces of the prisms between two like sets of tiles. Those that two prisms share cancel."""
    return np.concatenate([loft(np.array(ends)) for ends in zip(start, end, strict=True)])


def mesh_concrete(site: Site, size: float) -> SolidMesh:
    mesh = mesh_solid(bodies(site), size)
    meshed, true = float(mesh.volumes[mesh.part == STRUCTURE].sum()), concrete_volume(site)
    if not abs(meshed / true - 1) < VOLUME_LIMIT:
        cause = Message(
            "the solid has {meshed:.2f} m³, but the concrete {true:.2f}", meshed=meshed, true=true
        )
        raise MeshError(cause)
    return mesh


def elasticity(site: Site) -> Elasticity:
    concrete, crown = site.conditions.concrete, site.hardened_crown
    moduli = [concrete.modulus, *([crown.modulus] * len(crown.segments) if crown else [])]
    return Elasticity(np.array(moduli), concrete.poisson)


def default_size(site: Site) -> float:
    """The shell's default, but no more than suits the mean thickness; larger in a large structure."""
    assert site.structure.shell is not None
    thickness = 2 * concrete_volume(site) / _surface(site)
    size = min(site.structure.shell.mesh_size, THICKNESSES * thickness)
    return round(float(np.clip(np.sqrt(_surface(site) / MOST_SQUARES), size, COARSEST * size)), 2)


def least_unknowns(site: Site, size: float) -> int:
    """An estimate from below, without meshing."""
    return int(
        max(
            UNKNOWNS_PER_SQUARE * _surface(site) / size**2,
            UNKNOWNS_PER_CUBE * concrete_volume(site) / size**3,
        )
    )


def _surface(site: Site) -> float:
    return float(np.linalg.norm(vector_areas(_skin(site)), axis=1).sum())


def _skin(site: Site) -> Floats:
    return site.structure.faces.concrete.exposed(*OUTSIDE, "cell").corners
