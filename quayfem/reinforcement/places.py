"""Where each method gives forces to design for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from femcore.arrays import Flags, Floats, Ints
from femcore.mesh.section import COMPONENTS
from models.geometry.structure import Structure
from models.simplified.loading import CodeValue
from quayfem.reinforcement.bands import Banding, regular_points
from quayfem.reinforcement.demands import Reader
from quayfem.reinforcement.ligaments import across_ligaments
from quayfem.solution.fields import Fields


@dataclass(frozen=True, eq=False)
class Places:
    points: Floats
    bands: Ints
    thickness: Floats
    for_shear: Flags  # false in a haunch, which passes the load on it straight to the support
    read: Reader


def by_finite_elements(structure: Structure, fields: Fields, banding: Banding) -> Places:
    """The design sections, and a regular spread between them, where twist and in-plane shear peak."""
    mesh = fields.mesh
    sections = [section for section in fields.sections if set(section.components) <= set(COMPONENTS)]
    spread = regular_points(structure, mesh, fields.part)
    spread = spread[fields.fe_model.clear_of_crown(mesh.nodes[mesh.points.node[spread]])]
    on_sections = fields.sampler([((section.panel,), section.points) for section in sections])
    rows = sparse.vstack([on_sections, _selecting(spread, len(mesh.points.node))], format="csr")
    points = [section.points for section in sections] + [mesh.nodes[mesh.points.node[spread]]]
    bands = [banding.of(s.panel, s.points) for s in sections] + [banding.of_result_points(mesh)[spread]]
    for_shear = [np.full(len(s.points), "q1" in s.components or "q2" in s.components) for s in sections]
    for_shear.append(np.zeros(len(spread), bool))
    thickness, bases = [rows @ mesh.thickness[mesh.points.element]], [fields.basis(rows)]
    for section in structure.sections:
        if section.lines is not None and section.panel in structure.holes:
            ligament = across_ligaments(fields, section)
            points.append(ligament.points)
            bands.append(banding.of(section.panel, ligament.points))
            thickness.append(ligament.thickness)
            for_shear.append(ligament.for_shear)
            bases.append(ligament.basis)
    read = _reader(fields, np.concatenate(bases))
    return Places(np.vstack(points), np.hstack(bands), np.hstack(thickness), np.hstack(for_shear), read)


def result_point_reader(fields: Fields, points: Ints) -> Reader:
    return _reader(fields, fields.basis(_selecting(points, len(fields.mesh.points.node))))


def by_code_method(values: Sequence[CodeValue], fields: Fields, banding: Banding) -> Places:
    """Forces that the method gives at one point, such as a partition's moment and tension, act together."""
    points = np.vstack([value.points for value in values])
    bands = np.concatenate([banding.of(value.panel, value.points) for value in values])
    component = np.hstack([np.full(len(v.points), COMPONENTS.index(v.component)) for v in values])
    forces = np.vstack([value.values for value in values])
    spots = np.column_stack([points.round(4), bands])
    _, first, place = np.unique(spots, axis=0, return_index=True, return_inverse=True)
    place = place.ravel()
    # Where two schemes give the same component at one point, the second gets a place of its own.
    key = place * 8 + component
    repeated = np.setdiff1d(np.arange(len(key)), np.unique(key, return_index=True)[1])
    place[repeated], first = len(first) + np.arange(len(repeated)), np.append(first, repeated)
    row = np.full((len(first), 8), len(forces))
    row[place, component] = np.arange(len(forces))
    padded = np.vstack([forces, np.zeros(forces.shape[1])])
    rows = fields.sampler([((value.panel,), value.points) for value in values])[first]
    return Places(
        points=points[first],
        bands=bands[first],
        thickness=rows @ fields.mesh.thickness[fields.mesh.points.element],
        for_shear=row[:, 6:].min(axis=1) < len(forces),
        read=lambda places, combinations: padded[row[places]].take(combinations, axis=2),
    )


def _reader(fields: Fields, basis: Floats) -> Reader:
    return lambda places, combinations: fields.combined(basis[places], combinations)


def _selecting(points: Ints, count: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(points)), points, np.arange(len(points) + 1)), (len(points), count))
