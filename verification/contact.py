"""The bed pushes only, and carries shear only where it touches. Its springs lie under the middle of each
element.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from femcore.arrays import Floats
from femcore.elements.assembly import assemble
from femcore.elements.rigid_links import anchor
from femcore.mesh.meshing import mesh_patches
from femcore.mesh.section import Section
from femcore.mesh.shell import ShellMesh
from femcore.recovery.forces import element_forces
from femcore.solve.contact import ContactSolution, combine_on_springs
from femcore.solve.lift_off import SHEAR_FADE
from femcore.solve.static import ShellSystem
from femcore.solve.supports import Springs
from verification.case import Chapter, Comparison, Comparisons
from verification.shapes import SLAB, bed, box_patches, difference, grid, slab, uniform

chapter = Chapter("Contact with the bed")
LENGTH, WIDTH, WEIGHT = 2.0, 10.0, 1000.0


def stiff_base(eccentricities: list[float], weight: float = WEIGHT) -> tuple[ShellMesh, ContactSolution]:
    """Combinations of a weight, off centre by shares of the width, and a push at the level of the bed."""
    mesh = grid(lambda s, t: (LENGTH * s, WIDTH * t, 0), (4, 200), Section(5, 3e9, 0.2))
    system = ShellSystem(mesh, springs=bed(mesh, 1e5, 0.3, "shell"))
    forces, loads = np.zeros((3, 3, 3)), np.zeros((len(mesh.nodes), 6, 3))
    forces[0, 2, 0], forces[:2, 2, 1], forces[2, 1, 2] = -1, (1, -1), 1
    anchor(mesh, np.array([[1, WIDTH / 2, 0], [1, WIDTH / 2 + 1, 0], [1, 8, -0.3]])).add_forces(
        mesh, forces, loads
    )
    factors = weight * np.array([[1, share * WIDTH, 0.3] for share in eccentricities]).T
    return mesh, combine_on_springs(system, system.solve(loads), factors)


@chapter.case("A stiff base", "statics of a triangular pressure")
def triangular_pressure() -> Comparisons:
    """B = 10 m, L = 2 m, V = 1000 kN, with a push of 0.3 V. Beyond e = B/6 the contact is 3 (B/2 − e) long
    and the peak is 2V / L over that length. The peak is extrapolated to the edge from the last two springs.
    """
    shares = {"B/3": 1 / 3, "0.45 B": 0.45}
    mesh, combined = stiff_base(list(shares.values()))
    order = np.argsort(mesh.centres[:, 1])
    for column, (name, share) in enumerate(shares.items()):
        forces, length = combined.bed_forces[:, :, column], 3 * WIDTH * (0.5 - share)
        pressures = (forces[:, 2] / mesh.areas)[order].reshape(-1, 4).mean(axis=1)
        peak, contact = 1.5 * pressures[-1] - 0.5 * pressures[-2], WIDTH * (1 - combined.lifted[column])
        lifted = np.abs(forces[mesh.centres[:, 1] < WIDTH - length, :2]).sum() / WEIGHT
        yield Comparison(f"contact length, e = {name}", length, contact, 0.01, "4 × 200")
        yield Comparison(f"peak pressure, e = {name}", 2 * WEIGHT / (LENGTH * length), peak, 0.01, "4 × 200")
        yield Comparison(f"shear on the bed, e = {name}", 0.3 * WEIGHT, -forces[:, 1].sum(), 1e-6, "4 × 200")
        yield Comparison(f"shear where lifted, e = {name}", 0, lifted, 1e-12, "4 × 200")


def active_set(mesh: ShellMesh, springs: Springs, loads: Floats) -> tuple[Floats, Floats]:
    """Displacements and bed forces of each column of loads, factorised afresh for every set of springs."""
    count, shell = len(springs.points), assemble(mesh).to_scipy()
    unit = np.zeros((len(mesh.points.node), 6, 3 * count))
    springs.anchors.add_forces(mesh, np.eye(3 * count).reshape(count, 3, -1), unit)
    spread, full = sparse.csr_array(mesh.at_nodes(unit).reshape(mesh.dof, -1)), springs.stiffness
    moved, forces = [], []
    for load in mesh.at_nodes(loads).reshape(mesh.dof, -1).T:
        fade, acting = SHEAR_FADE * -load[2::6].sum() / full[:, 2].sum(), full
        for _ in range(200):
            matrix = (shell + spread @ sparse.diags_array(acting.ravel()) @ spread.T).tocsc()
            u = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}).solve(
                load
            )
            stretch = (spread.T @ u).reshape(-1, 3)
            grip = np.clip(-stretch[:, 2] / fade, 0, 1)
            before, acting = acting, full * np.column_stack([grip, grip, stretch[:, 2] < 0])
            if np.abs((acting - before) * stretch).sum() < 1e-6 * np.abs(acting * stretch).sum():
                break
        else:
            raise RuntimeError("the plain active set did not settle")
        moved.append(u.reshape(-1, 6))
        forces.append(-acting * stretch)
    return np.stack(moved, axis=2), np.stack(forces, axis=2)


def random_combinations(mesh: ShellMesh, count: int, seed: int = 0) -> tuple[Floats, Floats]:
    """Load cases (a weight, two moments, two pushes and three patches of load) and factors on them."""
    rng, (x, y) = np.random.default_rng(seed), (mesh.centres[:, :2] - mesh.nodes[:, :2].mean(axis=0)).T
    x, y, one = x / x.max(), y / y.max(), np.ones(len(x))
    patches = [np.hypot(x - a, y - b) < 0.35 for a, b in rng.uniform(-0.8, 0.8, (3, 2))]
    shapes = zip([one, x, y, one, one, *patches], [2, 2, 2, 0, 1, 2, 2, 2], strict=True)
    loads = np.concatenate(
        [uniform(mesh, np.outer(-20 * shape, np.eye(3)[axis])) for shape, axis in shapes], 2
    )
    low, high = [1, -1.3, -1.3, -0.15, -0.15, -2, 0, 0], [1.2, 1.3, 1.3, 0.15, 0.15, 0, 10, 10]
    return loads, rng.uniform(low, high, (count, 8)).T


@chapter.case(
    "Flexible structures that lift off", "a plain active set, with a new factorisation at every step"
)
def flexible() -> Comparisons:
    """Slabs of 8 × 6 × 0.5 m and 6 × 4 × 0.15 m and the two-cell box, each under 30 random combinations of
    weight, moments, pushes and patches of load, solved together at the default tolerance. The four that
    lift most are compared: the largest error over the largest value in a combination.
    """
    meshes = {
        "slab": (slab(8, 6, SLAB, 0.5), (1e4, 1e6, 1e8)),
        "thin slab": (slab(6, 4, Section(0.15, 3e7, 0.2), 0.5), (1e7,)),
        "box": (mesh_patches(box_patches(), 0.7), (1e4, 1e8)),
    }
    for name, (mesh, moduli) in meshes.items():
        loads, factors = random_combinations(mesh, 30)
        for modulus in moduli:
            system = ShellSystem(mesh, springs=(springs := bed(mesh, modulus, 0.25)))
            combined = combine_on_springs(system, system.solve(loads), factors)
            chosen = np.argsort(combined.lifted)[-4:]
            moved, forces = active_set(mesh, springs, loads @ factors[:, chosen])
            ours = combined.basis.displacements @ combined.weights[:, chosen]
            pairs = {
                "moments": (element_forces(mesh, ours)[:, 3:], element_forces(mesh, moved)[:, 3:]),
                "bed forces": (combined.bed_forces[:, :, chosen], forces),
            }
            label = f"{len(mesh.elements)} elements; up to {100 * combined.lifted.max():.0f} % lifted"
            for quantity, (found, exact) in pairs.items():
                error = max(difference(found[..., k], exact[..., k]) for k in range(4))
                yield Comparison(f"{name} on {modulus:.0e} kN/m³: {quantity}", 0, error, 0.005, label)
