"""Each program from mesh arrays to element forces: `python -m benchmarks.speed.solvers NAME SIZE CASES`.

A solver gives the translations (nodes, 3) of the first load case. Imports and the loading of compiled
kernels are not timed, for any of them.
"""

import json
import os
import resource
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import calculix
from benchmarks.speed.box import MODULUS, POISSON, SIZES, THICKNESS, Box, box


def quayfem(model: Box, solver: str = "supernodal") -> np.ndarray:
    from femcore import Section, ShellSystem, element_forces, shell_mesh

    names = [f"plane {number}" for number in range(model.panel.max() + 1)]
    kinds = model.kind[np.searchsorted(model.panel, range(len(names)))]
    sections = {
        name: Section(THICKNESS[kind], MODULUS, POISSON) for name, kind in zip(names, kinds, strict=True)
    }
    mesh = shell_mesh(model.nodes, model.elements, model.panel, names, sections)
    fixed, loads = np.zeros((len(mesh.nodes), 6), bool), np.zeros((len(mesh.nodes), 6, model.forces.shape[2]))
    fixed[model.pinned, :3], loads[:, :3] = True, model.forces
    system = ShellSystem(mesh, fixed, solver=solver)
    solution = system.solve(loads)
    element_forces(mesh, solution.displacements)
    REMARKS["flops"] = getattr(system.factor, "flops", None)
    return solution.displacements[:, :3, 0]


def ccx(model: Box) -> np.ndarray:
    """Only the program's own run is timed, not the writing and reading of its files."""
    lines = [
        "*NODE, NSET=NALL",
        *(f"{n}, {x:.10g}, {y:.10g}, {z:.10g}" for n, (x, y, z) in enumerate(model.nodes, 1)),
    ]
    lines += ["*MATERIAL, NAME=M", "*ELASTIC", f"{MODULUS}, {POISSON}"]
    for kind, thickness in enumerate(THICKNESS):
        lines.append(f"*ELEMENT, TYPE=S4, ELSET=E{kind}")
        lines += [
            ", ".join(map(str, [e + 1, *model.elements[e] + 1])) for e in np.flatnonzero(model.kind == kind)
        ]
        lines += [f"*SHELL SECTION, ELSET=E{kind}, MATERIAL=M", str(thickness)]
    lines += ["*BOUNDARY", *(f"{n + 1}, 1, 3" for n in model.pinned), "*STEP", "*STATIC", "*CLOAD"]
    lines += [
        f"{n + 1}, {k + 1}, {model.forces[n, k, 0]:.10g}" for n, k in np.argwhere(model.forces[:, :, 0])
    ]
    lines += ["*NODE PRINT, NSET=NALL", "U", "*EL FILE", "S", "*END STEP", ""]
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "box.inp")
        deck.write_text("\n".join(lines))
        start = time.perf_counter()
        printed = calculix.run(deck, threads=os.cpu_count() or 1)
        REMARKS["seconds"] = time.perf_counter() - start
        return calculix.read_tables(printed)["displacements", "NALL"][0][:, 1:]


def opensees(model: Box, system: str) -> np.ndarray:
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for number, point in enumerate(model.nodes.tolist(), 1):
        ops.node(number, *point)
    for node in model.pinned.tolist():
        ops.fix(node + 1, 1, 1, 1, 0, 0, 0)
    for number, thickness in enumerate(THICKNESS, 1):
        ops.section("ElasticMembranePlateSection", number, MODULUS, POISSON, thickness, 0.0)
    for number, (corners, kind) in enumerate(
        zip((model.elements + 1).tolist(), model.kind.tolist(), strict=True), 1
    ):
        ops.element("ShellMITC4", number, *corners, kind + 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node in np.flatnonzero(model.forces[:, :, 0].any(axis=1)).tolist():
        ops.load(node + 1, *model.forces[node, :, 0].tolist(), 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("AMD")
    ops.system(*(("Mumps", "-matrixType", 1) if system == "Mumps" else (system,)))
    ops.algorithm("Linear")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    if ops.analyze(1):
        raise RuntimeError("OpenSees did not solve")
    ops.reactions()  # brings the elements' stresses up to date
    for number in range(1, len(model.elements) + 1):
        ops.eleResponse(number, "stresses")
    return np.array([ops.nodeDisp(number)[:3] for number in range(1, len(model.nodes) + 1)])


def pyfe3d(model: Box) -> np.ndarray:
    import cvxopt
    from cvxopt import cholmod
    from pyfe3d import INT, Quad4, Quad4Data, Quad4Probe
    from pyfe3d.shellprop_utils import isotropic_plate
    from scipy import sparse

    per_element, probe, coordinates = Quad4Data().KC0_SPARSE_SIZE, Quad4Probe(), model.nodes.ravel()
    rows, columns = np.zeros((2, per_element * len(model.elements)), INT)
    values, quads = np.zeros(len(rows)), []
    plates = [isotropic_plate(thickness=thickness, E=MODULUS, nu=POISSON) for thickness in THICKNESS]
    for number, (corners, kind) in enumerate(zip(model.elements.tolist(), model.kind.tolist(), strict=True)):
        quad = Quad4(probe)
        quad.n1, quad.n2, quad.n3, quad.n4 = corners
        quad.c1, quad.c2, quad.c3, quad.c4 = (6 * node for node in corners)
        quad.init_k_KC0 = number * per_element
        quad.update_rotation_matrix(coordinates)
        quad.update_probe_xe(coordinates)
        quad.update_KC0(rows, columns, values, plates[kind])
        quads.append((quad, plates[kind]))
    free, loads = np.ones((len(model.nodes), 6), bool), np.zeros((len(model.nodes), 6))
    free[model.pinned, :3], loads[:, :3] = False, model.forces[:, :, 0]
    # Only the lower triangle's true entries go on, which is the best that CHOLMOD can be given.
    kept = (rows >= columns) & (values != 0)
    matrix = sparse.csc_array((values[kept], (rows[kept], columns[kept])))[free.ravel()][
        :, free.ravel()
    ].tocoo()
    parts = (cvxopt.matrix(part) for part in (matrix.data, matrix.row.astype(int), matrix.col.astype(int)))
    solution, moved = cvxopt.matrix(loads[free]), np.zeros(free.shape)
    cholmod.linsolve(cvxopt.spmatrix(*parts, matrix.shape), solution)
    moved[free] = np.array(solution)[:, 0]
    for quad, plate in quads:
        quad.update_probe_xe(coordinates)
        quad.update_probe_ue(moved.ravel())
        quad.update_probe_finte(plate)
    return moved[:, :3]


def pynite(model: Box) -> np.ndarray:
    from Pynite import FEModel3D

    frame = FEModel3D()
    frame.add_material("concrete", MODULUS, MODULUS / (2 + 2 * POISSON), POISSON, 0.0)
    for number, point in enumerate(model.nodes.tolist()):
        frame.add_node(f"N{number}", *point)
    for number, (corners, kind) in enumerate(zip(model.elements.tolist(), model.kind.tolist(), strict=True)):
        frame.add_quad(f"Q{number}", *(f"N{node}" for node in corners), THICKNESS[kind], "concrete")
    for node in model.pinned:
        frame.def_support(f"N{node}", True, True, True)
    for node, axis in np.argwhere(model.forces[:, :, 0]):
        frame.add_node_load(f"N{node}", ("FX", "FY", "FZ")[axis], float(model.forces[node, axis, 0]))
    frame.analyze_linear(check_stability=False)
    for quad in frame.quads.values():
        quad.moment(0.0, 0.0)
    return np.array(
        [[node.DX["Combo 1"], node.DY["Combo 1"], node.DZ["Combo 1"]] for node in frame.nodes.values()]
    )


SOLVERS = {
    "quayfem": quayfem,
    "quayfem with CHOLMOD": partial(quayfem, solver="cholmod"),
    "CalculiX S4": ccx,
    "pyfe3d with CHOLMOD": pyfe3d,
    "PyNite": pynite,
} | {f"OpenSees MITC4, {name}": partial(opensees, system=name) for name in ("Mumps", "UmfPack", "SparseSYM")}
REMARKS: dict[str, float | None] = {}


def measure(name: str, size: str, cases: int) -> dict[str, float | None]:
    SIZES["warm-up"] = (2, 2, 3)
    SOLVERS[name](box("warm-up", cases))
    model = box(size, cases)
    start = time.perf_counter()
    moved = SOLVERS[name](model)
    seconds = time.perf_counter() - start
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    answers = {
        "work": float((moved * model.forces[:, :, 0]).sum()),
        "deflection": float(moved[model.probe, 1]),
    }
    return {"dof": 6 * len(moved), "seconds": seconds, "gigabytes": peak / 2**20} | answers | REMARKS


if __name__ == "__main__":
    print("\n" + json.dumps(measure(sys.argv[1], sys.argv[2], int(sys.argv[3]))))
