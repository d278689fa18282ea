"""The crown wall's thin parts and its pad slab, which are reinforced by the same rules as the walls."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from femcore.arrays import Floats
from femcore.mesh.section import COMPONENTS
from loads.combinations import TRANSIENT, Combination, Situation
from loads.formula import JTS_167_2, RangeError
from loads.messages import Message, Term, message_of
from models.actions.weight import SELF_WEIGHT
from models.findings import Check, CheckKind, Method, Omission
from models.geometry.beam_section import Cantilever
from models.geometry.cut import unit_of
from models.geometry.plan import Outline
from models.stages.factors import partial_factors
from quayfem.crown_wall.cuts import M11, M22, N22, Q2, root_forces
from quayfem.crown_wall.records import BarRow, CrownDesign, together
from quayfem.crown_wall.service import InService, check_name, extremes
from quayfem.reinforcement.bands import Band
from quayfem.reinforcement.demands import Designer
from quayfem.reinforcement.layout import BarLayout
from quayfem.reinforcement.places import Places

TRENCH_WALL, UPSTAND, OVERHANG, PAD_SLAB = (
    Term("trench_wall"),
    Term("upstand"),
    Term("overhanging_slab"),
    Term("pad_slab"),
)
Q1 = COMPONENTS.index("q1")
SUBJECTS = {
    CheckKind.STRENGTH: Message("reinforcement"),
    CheckKind.CRACK_WIDTH: Message("crack width"),
    CheckKind.SHEAR: Message("shear"),
}
# In the order of `LAYERS`.
UPSTAND_BARS = (
    *(Message("sea face, along x"), Message("sea face, upright")),
    *(Message("land face, along x"), Message("land face, upright")),
)
OVERHANG_BARS = (
    *(Message("top, along x"), Message("top, along y")),
    *(Message("bottom, along x"), Message("bottom, along y")),
)


def design_cantilevers(service: InService, parts: Sequence[Cantilever]) -> CrownDesign:
    """Of the like checks of like parts, the worst is kept."""
    design = together(_cantilever(service, part) for part in parts)
    worst = {c.name: c for c in sorted(design.checks, key=lambda c: (not c.passed, c.utilisation))}
    names = dict.fromkeys(check.name for check in design.checks)
    return replace(design, checks=[worst[name] for name in names])


def _cantilever(service: InService, part: Cantilever) -> CrownDesign:
    name = TRENCH_WALL if part.beside_trench else UPSTAND if part.axis else OVERHANG
    words = {
        "axis": "yz"[part.axis],
        "root": part.root,
        "other": "zy"[part.axis],
        "middle": np.mean(part.faces),
    }
    section = Message("root at {axis} = {root:.2f} m, {other} = {middle:.2f} m", **words)
    clause = JTS_167_2.cite("2.3.24")
    points, basis = root_forces(service, part)
    forces = basis @ service.weights
    units = {key: unit_of(key) for key in ("m22", "q2", "n22")}
    design = CrownDesign(list(service.extremes(name, section, units, points, forces[:, [M22, Q2, N22]])))
    if service.materials is None or service.crown.grade is None:
        return design
    m, q, n = (
        forces[:, [M22, Q2, N22]][:, :, service.in_state("ultimate")].transpose(1, 0, 2) / part.thickness
    )
    stress = 1e-3 * max((6 * np.abs(m) / part.thickness + n).max(), 1.5 * np.abs(q).max())
    if not part.is_thin and stress <= service.materials.plain_tension:
        row = BarRow(name, section, Message("plain concrete is enough"), 0.0, "mm²/m", "")
        return replace(design, bars=[row])
    band = _band(service, name, part.faces, part.thickness)
    designer = Designer(service.table, service.crown.grade, [band], service.combinations)
    layers = UPSTAND_BARS if part.axis else OVERHANG_BARS
    bars = _reinforced(designer, section, layers, points, forces)
    kind, method = CheckKind.CROWN_CANTILEVER, Method.FINITE_ELEMENTS
    checks = [replace(check, clause=clause, kind=kind, method=method) for check in bars.checks]
    return replace(bars, forces=design.forces, checks=checks)


def design_pad_slab(service: InService) -> CrownDesign:
    """6.0.23: a strip along the quay at half the slab's width, simply supported on the middle of the wall."""
    site, crown, clause = service.site, service.crown, JTS_167_2.cite("6.0.23")
    if (pad := crown.table.pad_slab) is None:
        return CrownDesign()
    if crown.is_cap or not site.is_round:
        reason = Message("the clause is for a slab across a round wall in a quay")
        return CrownDesign(omissions=[Omission(Message("the crown wall's pad slab"), clause, reason)])
    structure, model = site.structure, service.fields.fe_model
    assert model.tops is not None
    wall = model.mesh.thickness[model.tops.element[model.mesh.centres[model.tops.element, 1].argmin()]]
    front, width = crown.section[0, 0], crown.base_back - crown.section[0, 0]
    y, radius = front + width / 2, (np.ptp(structure.across) - wall) / 2
    half = math.sqrt(max(radius**2 - (y - np.mean(structure.across)) ** 2, 0.0))
    overhang = np.ptp(structure.along) / 2 - half
    wet = Outline(crown.section).area / width - pad.thickness
    load = site.unit_weight * pad.thickness + site.crown_unit_weight * wet
    factor = partial_factors(site.conditions, SELF_WEIGHT).of(TRANSIENT)

    # At midspan, and on the two sides of a support. A slab's outer face is its underside.
    hogging, level = load * overhang**2 / 2, crown.underside + pad.thickness / 2
    points = np.array([(np.mean(structure.along) + x, y, level) for x in (0, half, half)])
    forces = np.zeros((3, 8, 2))
    forces[:, M11] = np.outer([load * half**2 / 2 - hogging, -hogging, -hogging], [factor, 1.0])
    forces[:, Q1] = np.outer([0.0, -load * half, load * overhang], [factor, 1.0])
    name, situation = Message("its weight and the wet crown wall"), Situation("", None, TRANSIENT, ())
    combinations = [Combination(name, state, situation, {}, {}) for state in ("ultimate", "characteristic")]
    units, section = {key: unit_of(key) for key in ("m11", "q1")}, Message("at half its width")
    found = [
        extreme
        for index, combination in enumerate(combinations)
        for extreme in extremes(
            PAD_SLAB, section, units, points, forces[:, [M11, Q1], index, None], [combination]
        )
    ]
    if (grade := site.conditions.concrete.grade or crown.grade) is None:  # it is precast, like the cylinder
        return CrownDesign(found)
    statics = (
        f"q = {site.unit_weight:g} × {pad.thickness:g} + {site.crown_unit_weight:g} × {wet:.3f}"
        f" = {load:.1f} kPa, γ = {factor:g}",
        Message("span l = {span:.3f} m, cantilevers a = {overhang:.3f} m", span=2 * half, overhang=overhang),
        f"γ × q × (l²/8 − a²/2) = {forces[0, M11, 0]:.1f}, γ × q × a²/2 = {factor * hogging:.1f} kN·m/m",
        f"γ × q × max(l/2, a) = {np.abs(forces[:, Q1]).max():.1f} kN/m",
    )
    band = _band(service, PAD_SLAB, (front, crown.base_back), pad.thickness)
    designer = Designer(service.table, grade, [band], combinations)
    bars = _reinforced(designer, section, (*OVERHANG_BARS[2:], *OVERHANG_BARS[:2]), points, forces)
    checks = [
        replace(check, clause=clause, steps=(*statics, *check.steps), kind=CheckKind.PAD_SLAB, method=None)
        for check in bars.checks
    ]
    return replace(bars, forces=found, checks=checks)


def _band(service: InService, name: str, span: tuple[float, float], thickness: float) -> Band:
    """Its area is nil, since the quantities are those of the unit alone."""
    return Band(name, name, *span, 0.0, thickness, False, service.exposure, (service.table.cover_mm,) * 2)


def _reinforced(
    designer: Designer, section: str, layers: Sequence[str], points: Floats, forces: Floats
) -> CrownDesign:
    """One band's bars and checks, for `forces` (points, 8, combinations)."""
    (band,), ones = designer.bands, np.ones(len(points), np.int64)
    places = Places(
        points, 0 * ones, np.full(len(points), band.thickness), ones > 0, lambda at, by: forces[at][:, :, by]
    )
    try:
        layout = BarLayout(Method.FINITE_ELEMENTS, designer, places)
    except RangeError as error:
        name = check_name(band.member, SUBJECTS[CheckKind.STRENGTH])
        reason = Message("cannot be reinforced: {error}", error=message_of(error))
        cover = designer.table.cover_mm
        return CrownDesign(checks=[Check(name, "", cover, 0.0, "mm", reason=reason, kind=CheckKind.STRENGTH)])
    bars = [
        BarRow(
            *(band.member, section, name, row["required_mm2_per_m"], "mm²/m", row["combination"]),
            *(row["bar_mm"], row["spacing_mm"], None, row["provided_mm2_per_m"]),
        )
        for name, row in zip(layers, layout.rows(), strict=True)
    ]
    checks = [replace(c, name=check_name(band.member, SUBJECTS[c.kind])) for c in layout.checks()]
    stirrups = layout.stirrups()
    for found in stirrups:
        area, by = found.stirrups_mm2_per_m2, checks[-1].combination
        bars.append(BarRow(band.member, section, Message("stirrups"), area, "mm²/m²", by))
    return CrownDesign(bars=bars, checks=checks, with_stirrups=[found.member for found in stirrups])
