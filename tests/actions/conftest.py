"""A caisson whose statics can be worked by hand.

It is 9 m long, 7 m wide, and reaches from −8 to 2 m; the crown wall is 3 m wide and reaches to 4 m.
The backfill has Ka = 1/3 and no wall friction, and water weighs 10 kN/m³.
"""

from copy import deepcopy

import pytest

from loads.formula import collected_warnings
from models.stages.factors import combine_cases
from models.stages.registry import build_load_cases
from quayfem.model.schema import Model
from quayfem.model.validating import set_values

SAND = {"unit_weight": 18.0, "submerged_unit_weight": 10.0, "friction_angle": 30.0}
QUAY = {
    "format": 1,
    "structure": {
        "type": "caisson",
        "base_level": -8.0,
        "length": 9.0,
        "width": 7.0,
        "height": 10.0,
        "cells_along": 2,
        "cells_across": 2,
        "front_wall": 0.3,
        "back_wall": 0.3,
        "side_wall": 0.3,
        "partition": 0.2,
        "base_slab": 0.4,
        "haunch": 0.0,
    },
    "crown_wall": {"width": 3.0, "top_level": 4.0},
    "concrete": {"elastic_modulus": 3e7},
    "water": {"unit_weight": 10.0, "levels": {"design_high": 0.0, "design_low": 0.0}},
    "cell_fill": SAND,
    "backfill": SAND | {"wall_friction_angle": 0.0},
    "bed": {"modulus": 1e5},
    "mesh": {"size": 1.2},
    "stages": {"service": {}},
}
PIER = {"pier": {}, "backfill": None, "crown_wall.width": None}
ROUND = {
    "type": "circular_caisson",
    "base_level": -8.0,
    "outer_diameter": 10.0,
    "height": 10.0,
    "wall": 0.4,
    "base_slab": 0.5,
}


class Loaded:
    """The caisson with some keys changed, and its load cases."""

    def __init__(self, values, pier=False, round_deck=False):
        changes = (PIER if pier else {}) | ({"structure": ROUND} if round_deck else {})
        tables = set_values(set_values(deepcopy(QUAY), deepcopy(changes)), deepcopy(values))
        self.model = Model.from_dict(tables)
        self.site = self.model.build_site()
        with collected_warnings() as self.advice:
            self.case_set = build_load_cases(self.site)

    def case(self, action, variant=""):
        (case,) = (
            case
            for case in self.case_set.cases
            if (case.action.name, case.variant) == (action, variant) and case.level in (None, "design_low")
        )
        return case

    def force(self, action, variant=""):
        return self.case(action, variant).resultant[:3]

    def ultimate(self, stage="service"):
        """Each ultimate combination's factors, by action."""
        return [
            {self.case_set.cases[case].action.name: round(f, 6) for case, f in combination.factors.items()}
            for combination in combine_cases(self.site, self.case_set)
            if combination.state == "ultimate" and combination.situation.stage == stage
        ]

    def factor(self, action, stage="service"):
        return max(factors.get(action, 0.0) for factors in self.ultimate(stage))

    def together(self, *actions):
        return any(set(actions) <= set(factors) for factors in self.ultimate())


@pytest.fixture(scope="session")
def loaded():
    return Loaded
