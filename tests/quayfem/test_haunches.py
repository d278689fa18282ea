"""What a cut at a support's face holds of the load on a haunch, by statics."""

import numpy as np
import pytest

import quayfem
from femcore import COMPONENTS
from models.actions.load import FaceLoad
from quayfem.solution.mesh_loads import MeshCase, MeshLoads

WALL, SLAB, LEG, PRESSURE = 0.3, 0.5, 0.2, 60.0
FOOT, CORNER, SLABS_EDGE = [3.0, WALL / 2, SLAB], [WALL, WALL / 2, 3.0], [3.0, WALL, SLAB / 2]


@pytest.fixture(scope="module")
def box():
    size = {"length": 6.0, "width": 4.0, "height": 5.0, "cells_along": 1, "cells_across": 1}
    walls = dict.fromkeys(("front_wall", "back_wall", "side_wall"), WALL)
    places = {"foot": FOOT, "corner": CORNER, "end": [3.0, WALL / 2, SLAB + LEG], "joint": [3.0, 0.15, 0.35]}
    tables = {
        "format": 1,
        "structure": {"type": "caisson", "base_slab": SLAB, "haunch": LEG} | size | walls,
        "concrete": {"grade": "C30"},
        "stages": {"floating": {}},
        "probe": [
            {"name": n, "stage": "floating", "member": "front_wall", "at": p} for n, p in places.items()
        ],
    }
    return quayfem.analyse(quayfem.Model.from_dict(tables))


@pytest.mark.parametrize(
    ("panel", "at", "expected"),
    [
        # The floor's pressure on the leg, beside the wall; the wall's, above the slab.
        ("front_wall", FOOT, {"n22": -LEG, "m22": LEG * (WALL + LEG) / 2}),
        ("base_slab", SLABS_EDGE, {"n22": -LEG, "m22": LEG * (SLAB + LEG) / 2}),
        # The side wall's half of the slope, whose middle is 3/4 of a leg out and 1/4 along.
        ("front_wall", CORNER, {"n11": -LEG / 2, "q1": LEG / 2, "m11": LEG / 2 * (WALL + LEG) / 2}),
    ],
)
def test_a_pressure_in_the_cell_adds_the_other_plates_share(box, panel, at, expected):
    fe_model = box.fields.fe_model
    pressure = FaceLoad(box.site.structure.faces.exposed("cell"), lambda at: -PRESSURE * at.normals)
    cases, gained = [MeshCase([pressure])], np.zeros((len(fe_model.mesh.points.node), 8))
    gained[fe_model.haunch_faces.points] = MeshLoads(fe_model, cases).nodal(cases).on_haunches[:, :, 0]
    (found,) = box.fields.sampler([((panel,), np.array([at]))]) @ gained / PRESSURE
    assert {name: found[COMPONENTS.index(name)] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_a_probe_on_a_face_or_a_haunchs_end_does_not_warn(box):
    assert [text.split(":")[0] for text in box.warnings if text.startswith("probe")] == ["probe 'joint'"]
