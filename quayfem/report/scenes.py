"""What the pictures show: mesh, loads, deformation, moments and bed contact."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from femcore.io.bricks import outer_faces
from femcore.io.pictures import Scene, Solid, deformed
from femcore.mesh.section import COMPONENTS
from loads.combinations import Combination
from loads.messages import Message
from models.actions.load import FaceLoad
from models.geometry.faces import OUTSIDE, Faces
from models.geometry.sampling import NO_CUTS, sample
from models.geometry.site import Site
from models.geometry.structure import Part, Structure
from quayfem.analysis.record import Analysis
from quayfem.report.slices import closed_faces
from quayfem.solution.fields import Fields

TRIMMED = 0.02  # the share of values beyond the colour scale; a toe's peaks would leave the walls one colour


@dataclass(frozen=True, eq=False)
class Picture:
    scene: Scene
    combination: str = ""
    figure: float = 0.0  # what the caption quotes: a magnification, a greatest pressure or a lifted share


def pictures(result: Analysis) -> dict[str, Picture]:
    """By the name of the file, without its suffix."""
    fields, combinations = result.fields, result.combinations
    if fields is None:
        situation = result.case_set.situations[-1]
        permanent = dict.fromkeys(situation.permanent, 1.0)
        name: str = Message("{situation}: permanent only", situation=situation.name)
        return {"loads": _loads(result, Combination(name, "characteristic", situation, permanent, permanent))}
    shown, structure = fields.most_bending(), result.site.structure
    shell = shell_scene(structure, fields, shown)
    bent, factor = deformed(
        shell, fields.movements(shown)[fields.mesh.points.node], fields.crown_movements(shown)
    )
    found = {
        "mesh": Picture(replace(shell_scene(structure, fields), edges=True)),
        "loads": _loads(result, combinations[shown]),
        "deformation": Picture(bent, combinations[shown].name, factor),
    }
    for name in ("m11", "m22"):
        values = fields.forces(shown)[:, COMPONENTS.index(name)]
        scene = replace(shell, values=values, label=f"{name} (kN·m/m)", trimmed=TRIMMED)
        found[f"moment_{name}"] = Picture(scene, combinations[shown].name)
    return found | _bed(fields)


def shell_scene(structure: Structure, fields: Fields, combination: int | None = None) -> Scene:
    """With the crown wall, unless the combination is of a stage without it.

    A wall without cells is seen from the land, where its ribs are.
    """
    points, solid = fields.mesh.points, fields.fe_model.solid
    scene = Scene(fields.mesh.nodes[points.node], points.corners, greyed=fields.part == Part.JOINT)
    if solid and (combination is None or fields.crown_movements(combination) is not None):
        scene = replace(scene, solid=Solid(solid.bricks.nodes, outer_faces(solid.bricks.elements)))
    return scene if structure.cells else replace(scene, eye=(-0.6, 1.0, 0.55))


def solid_scene(site: Site, with_crown: bool) -> Scene:
    """The true faces of the concrete."""
    corners = closed_faces(site.structure).exposed(*OUTSIDE, "cell").corners
    if with_crown:
        corners = np.vstack([corners, site.crown.exposed(*OUTSIDE).corners])
    return Scene(corners.reshape(-1, 3), np.arange(4 * len(corners)).reshape(-1, 4))


def _loads(result: Analysis, combination: Combination) -> Picture:
    """Pressures on the outer faces as arrows to one scale; concentrated forces at one length."""
    crowned = combination.situation.stage == "service"
    scene = solid_scene(result.site, crowned)
    size = float(np.ptp(scene.points, axis=0).max())
    by_faces: dict[Faces, list[tuple[FaceLoad, float]]] = defaultdict(list)
    arrows: list[ArrayLike] = []
    for case, factor in combination.factors.items():
        for load in result.case_set.cases[case].loads:
            if isinstance(load, FaceLoad):
                by_faces[load.faces].append((load, factor))
            elif load.gross:
                arrows.append([[load.point, load.point + 0.25 * size * load.force / load.gross]])
    points, pushes, normals = [np.zeros((0, 3))], [np.zeros((0, 3))], [np.zeros((0, 3))]
    for faces, loads in by_faces.items():
        if len(faces) and np.isin(faces.exposure, OUTSIDE).all():
            at = sample(faces, NO_CUTS, size / 11, 1)
            # Every face on a curved wall is narrow: one arrow in each box of a grid is enough.
            boxes = np.column_stack([at.points * [5, 7, 14] // size, at.normals.round()])
            kept = np.unique(boxes, return_index=True, axis=0)[1]
            points.append(at.points[kept])
            normals.append(at.normals[kept])
            pushes.append(sum(factor * load.traction(at) for load, factor in loads)[kept])  # type: ignore[index]
    point, push, normal = map(np.vstack, (points, pushes, normals))
    sizes = np.linalg.norm(push, axis=1)
    greatest = float(sizes.max(initial=0.0))
    if greatest:
        arrow = push * 0.25 * size / greatest
        tails = point - arrow * ((push * normal).sum(axis=1, keepdims=True) < 0)
        arrows.append(np.stack([tails, tails + arrow], axis=1)[sizes > 0.02 * greatest])
    scene = replace(scene, arrows=np.vstack(arrows) if arrows else None, eye=(1.0, 0.06, 0.25))
    return Picture(scene, combination.name, greatest)


def _bed(fields: Fields) -> dict[str, Picture]:
    """Under the characteristic combination that presses hardest; grey where the base has lifted."""
    from matplotlib.tri import Triangulation

    for group in fields.bases:
        columns = np.flatnonzero(np.isin(group.combinations, fields.in_state("characteristic")))
        if group.bed is None or group.bed_pressures is None or group.lifted is None or not len(columns):
            continue
        column = columns[group.bed_pressures.of(columns).max(axis=0).argmax()]
        points, pressures = group.bed.points, group.bed_pressures.of(column)
        triangles = Triangulation(*points[:, :2].T).triangles
        # The hull of a ring or a comb has triangles where there is no base.
        edges = np.linalg.norm(points[triangles] - points[np.roll(triangles, 1, axis=1)], axis=2)
        triangles = triangles[edges.max(axis=1) < 4 * np.sqrt(fields.mesh.areas.max())].astype(np.int64)
        corners, lifted = triangles[:, [0, 1, 2, 2]], pressures[triangles].max(axis=1) <= 0
        scene = Scene(points, corners, pressures, "p (kPa)", False, lifted, eye=(0.0, -0.01, 1.0))
        name = fields.combinations[group.combinations[column]].name
        return {"bed_contact": Picture(scene, name, float(group.lifted[column]))}
    return {}
