"""The stages on the bed: filled before the backfill, and in service (JTS 167-2-2009 2.2.2)."""

from dataclasses import replace
from functools import partial

import numpy as np

from loads.combinations import Choice, Duration, Situation
from models.actions import earth, sea, weight
from models.actions.fill import cell_fill
from models.actions.load import moment_about
from models.actions.site import Site
from models.actions.user import user_actions
from models.stages.schedule import Schedule

WAVES = frozenset({"waves"})


def add_filled(site: Site, schedule: Schedule) -> None:
    """At the design levels, open to the waves; also with the fill of every other cell lagging."""
    table, levels = site.conditions.stages.filled, site.conditions.water.levels
    assert table is not None and levels is not None
    own, choices = _user_cases(site, schedule, "filled")
    uneven = table.unequal_fill > 0 and len({cell.lags for cell in site.structure.cells}) > 1
    used = {"design_high": levels.design_high, "design_low": levels.design_low}
    for name, level in used.items():
        add = partial(schedule.add, "filled", level=name, water_level=level)
        dead = (add("self_weight", loads=[weight.self_weight(site, level)]), *own)
        variable = (*choices, *_waves(site, schedule, "filled", name, level))
        situation = Situation("filled", name, "transient", dead, variable)
        schedule.situations.append(
            replace(situation, permanent=dead + _fill(site, schedule, "filled", name, level))
        )
        for variant, lagging in (("fill A", True), ("fill B", False)) if uneven else ():
            stresses = cell_fill(site, level, table.unequal_fill, lagging)
            fill = (
                add("unequal_fill", loads=stresses.downward(), variant=variant),
                add("unequal_fill_pressure", loads=stresses.sideways(), variant=variant),
            )
            schedule.situations.append(replace(situation, permanent=dead + fill, variant=variant))
    schedule.facts["filled"] = {"levels": used}


def add_service(site: Site, schedule: Schedule) -> None:
    levels = site.conditions.water.levels
    assert levels is not None
    used = levels.given()
    if "critical" not in used and levels.design_high > levels.design_low:
        used["critical"] = _critical_level(site, levels.design_low, levels.design_high)
    used = dict(sorted(used.items(), key=lambda item: -item[1]))
    own, choices = _user_cases(site, schedule, "service")
    choices += _mooring(site, schedule)
    for name, level in used.items():
        situation = _service_at(site, schedule, name, level)
        schedule.situations.append(
            replace(situation, permanent=situation.permanent + own, choices=situation.choices + choices)
        )
    schedule.facts["service"] = {"levels": used}


def _service_at(site: Site, schedule: Schedule, name: str, level: float) -> Situation:
    """The load cases that depend on the water level."""
    add = partial(schedule.add, "service", level=name, water_level=level)
    permanent = [
        add("self_weight", loads=[weight.self_weight(site, level), weight.crown_weight(site, level)])
    ]
    permanent += _fill(site, schedule, "service", name, level)
    permanent.append(add("backfill_weight", loads=earth.backfill_weight(site, level)))
    permanent.append(add("earth", loads=earth.earth_pressure(site, level)))
    if (
        site.conditions.water.residual_head
        and level + site.conditions.water.residual_head > site.structure.base_level
    ):
        permanent.append(add("residual_water", loads=earth.residual_water(site, level)))
    choices = []
    if (surcharge := site.conditions.surcharge) and surcharge.pressure:
        behind = add("surcharge_earth", loads=earth.surcharge_earth(site, level, surcharge.pressure))
        above = add("surcharge", loads=earth.surcharge_on_structure(site, surcharge.pressure))
        places = {"behind": (behind,), "on top": (above,), "everywhere": (behind, above)}
        choices += [
            Choice(f"surcharge {place}", frozenset({"surcharge"}), cases) for place, cases in places.items()
        ]
    duration: Duration = "extreme" if name.startswith("extreme") else "persistent"
    return Situation(
        "service",
        name,
        duration,
        tuple(permanent),
        (*choices, *_waves(site, schedule, "service", name, level)),
    )


def _fill(site: Site, schedule: Schedule, stage: str, name: str, level: float) -> tuple[int, ...]:
    if not site.structure.cells:
        return ()
    stresses = cell_fill(site, level)
    return (
        schedule.add(stage, "cell_fill", name, stresses.downward()),
        schedule.add(stage, "cell_fill_pressure", name, stresses.sideways()),
    )


def _waves(site: Site, schedule: Schedule, stage: str, name: str, level: float) -> list[Choice]:
    if site.conditions.wave is None or level <= site.structure.base_level:
        return []
    choices = []
    for phase in ("crest", "trough"):
        wave = sea.wave_on_wall(site, site.conditions.wave, level, phase == "crest")
        loads = sea.wave_loads(site, wave, with_crown=stage == "service")
        case = schedule.add(
            stage, f"wave_{phase}", name, loads, water_level=level, note=f"{wave.regime}: {wave.reason}"
        )
        choices.append(Choice(f"wave {phase}", WAVES, (case,)))
    return choices


def _mooring(site: Site, schedule: Schedule) -> tuple[Choice, ...]:
    mooring = site.conditions.mooring
    if mooring is None or not mooring.force:
        return ()
    groups = frozenset({"ship"}) | (frozenset() if mooring.with_waves else WAVES)
    leads = {"mooring": 1.0, "mooring_reversed": -1.0} if mooring.horizontal_angle < 90 else {"mooring": 1.0}
    return tuple(
        Choice(
            action.replace("_", " "),
            groups,
            (schedule.add("service", action, None, sea.bollard_pull(site, mooring, way)),),
        )
        for action, way in leads.items()
    )


def _user_cases(site: Site, schedule: Schedule, stage: str) -> tuple[tuple[int, ...], tuple[Choice, ...]]:
    permanent, choices = [], []
    for table, loads in user_actions(site, stage):
        case = schedule.add(stage, table.name, None, loads)
        if table.kind == "permanent":
            permanent.append(case)
        else:
            choices.append(Choice(table.name, frozenset({table.group or table.name}), (case,)))
    return tuple(permanent), tuple(choices)


def _critical_level(site: Site, low: float, high: float) -> float:
    """The level between at which the resultant lies furthest seaward.

    Where that is a design level itself, the one at which the two design levels say least about it.
    """
    inside = [level for level in (site.structure.top_level,) if low < level < high]
    levels = np.unique(np.round([*np.linspace(low, high, 5), *inside], 3))
    if len(levels) < 3:
        return (low + high) / 2
    seaward = []
    for level in levels:
        trial = Schedule()
        _service_at(site, trial, "critical", float(level))
        pushing = [
            case
            for case in trial.cases
            if case.action not in ("surcharge", "wave_crest", "cell_fill_pressure")
        ]
        resultant = sum((case.resultant for case in pushing), np.zeros(6))
        seaward.append(
            -moment_about(resultant, np.array([0, 0, site.structure.base_level]))[0] / resultant[2]
        )
    worst = int(np.argmax(seaward))
    if worst in (0, len(levels) - 1):
        beyond_line = np.abs(seaward - np.interp(levels, levels[[0, -1]], [seaward[0], seaward[-1]]))
        worst = 1 + int(beyond_line[1:-1].argmax())
    return float(levels[worst])
