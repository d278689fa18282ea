"""Forces, movements and bed pressures anywhere on the structure, under any combination."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag

from femcore import blas
from femcore.arrays import Floats, Ints, concatenate, digest, select
from femcore.elements.rigid_links import anchor
from femcore.errors import MeshError
from femcore.jit import in_parallel
from femcore.mesh.section import COMPONENTS
from femcore.mesh.shell import ShellMesh
from femcore.recovery.cuts import section_cut
from femcore.recovery.fitting import from_result_points
from femcore.solve.contact import Bearing
from femcore.solve.supports import Springs
from loads.combinations import Combination, State
from loads.messages import Message, Term, join
from models.geometry.cut import CUT_COMPONENTS, cut_axes
from models.geometry.structure import DesignSection, Part
from quayfem.solution.finite_element_model import FiniteElementModel

CHUNK = 32  # result points whose combinations fit in the processor's cache
BESIDE = 0.5  # m by which a point may lie off the mesh beyond two thicknesses, as in a haunch or a joint

PanelPoints = Sequence[tuple[Sequence[str], Floats]]  # pairs of panel names and points (count, 3) in them
SamplerSource = Callable[[PanelPoints], sparse.csr_array]


@dataclass(frozen=True, eq=False)
class CombinationBasis:
    """The combinations on one support condition, each a weighted sum of a few solutions: the basis."""

    cases: Ints  # numbers among the staged loads
    columns: Ints  # the place in the basis of each case's unit loads; equal ones share it
    combinations: Ints
    weights: Floats  # (basis, combinations)
    forces: Floats  # (result points, 8, basis)
    movements: Floats  # (nodes, 3, basis)
    crown_movements: Floats  # the same at the crown wall's nodes; this and the next have no rows without it
    brick_forces: Floats  # (20 × bricks, 3, basis), as in a `Solution`
    applied: Floats  # (6, cases): the resultant of the mesh's loads
    resisted: Floats  # (6, cases): that of the reactions, or of a free body's inertia
    held: Floats  # (6, cases): what the hold of a free body takes, which should be nothing
    bed: Springs | None  # None for a free body, like the next two
    bed_pressures: Bearing | None  # in kPa
    lifted: Floats | None  # per combination, the share of the base that has left the bed


@dataclass(frozen=True, eq=False)
class Envelope:
    """Arrays are (result points, 8). `Fields.forces` of the governing combination gives the companions."""

    greatest: Floats
    least: Floats
    greatest_by: Ints  # the number of the governing combination
    least_by: Ints


@dataclass(frozen=True, eq=False)
class Fields:
    """Components are in the order of `femcore.COMPONENTS`, combinations in that of `combinations`."""

    fe_model: FiniteElementModel
    combinations: tuple[Combination, ...]
    bases: tuple[CombinationBasis, ...]
    sampler_source: SamplerSource

    @property
    def mesh(self) -> ShellMesh:
        return self.fe_model.mesh

    @property
    def part(self) -> Ints:
        """Per element: models.geometry.structure.Part."""
        return self.fe_model.part

    @property
    def sections(self) -> Sequence[DesignSection]:
        return self.fe_model.sections

    def in_state(self, state: State) -> Ints:
        return self._by_state.get(state, np.zeros(0, np.int64))

    def forces(self, combination: int) -> Floats:
        """(result points, 8)."""
        group, column = self._locate(combination)
        return group.forces @ group.weights[:, column]

    def movements(self, combination: int) -> Floats:
        """(nodes, 3), in m."""
        group, column = self._locate(combination)
        return group.movements @ group.weights[:, column]

    def crown_movements(self, combination: int) -> Floats | None:
        """(nodes of `fe_model.solid.bricks`, 3), in m; None in a stage without the crown wall."""
        group, column = self._locate(combination)
        there = len(group.crown_movements) and self.combinations[combination].situation.stage == "service"
        return group.crown_movements @ group.weights[:, column] if there else None

    def bed_pressures(self, combination: int) -> tuple[Floats, Floats] | None:
        """Points on the underside, and the pressures there in kPa; None afloat."""
        group, column = self._locate(combination)
        if group.bed is None or group.bed_pressures is None:
            return None
        return group.bed.points, group.bed_pressures.of(column)

    def sampler(self, places: PanelPoints) -> sparse.csr_array:
        """The rows that read the places from result points, place after place.

        On a support's face the span's side is read, never the joint's.
        """
        at_sections = places_digest(places) == places_digest(_places_of(self.sections))
        return self._section_sampler if at_sections else self.sampler_source(places)

    def combined(self, basis: Floats, combinations: Ints | None = None) -> Floats:
        """With combinations, all by default, in place of the basis on the last axis."""
        weights = self._weights if combinations is None else self._weights[:, combinations]
        return (basis.reshape(-1, len(weights)) @ weights).reshape(*basis.shape[:-1], -1)

    def read(
        self, rows: sparse.csr_array, components: Sequence[str] = COMPONENTS, combinations: Ints | None = None
    ) -> Floats:
        """(rows, components, combinations)."""
        return self.combined(
            self.basis(rows)[:, [COMPONENTS.index(name) for name in components]], combinations
        )

    def basis(self, rows: sparse.csr_array) -> Floats:
        """(rows, 8, basis): the forces of which every combination is made, group after group."""
        parts = [rows @ group.forces.reshape(rows.shape[1], -1) for group in self.bases]
        return np.concatenate([part.reshape(rows.shape[0], 8, -1) for part in parts], axis=2)

    def cut_basis(self, panel: str, line: Floats, about: Floats) -> Floats:
        """(6, basis): the same across a cut, in the order of CUT_COMPONENTS."""
        known = self._section_cuts.get((panel, line.tobytes(), about.tobytes()))
        return self._cut(panel, line, about) if known is None else known

    def read_cuts(
        self, panel: str, lines: Floats, about: Floats, components: Sequence[str] = CUT_COMPONENTS
    ) -> Floats:
        """(cuts, components, combinations) across lines (cuts, 2, 3), with moments `about` points."""
        wanted = [CUT_COMPONENTS.index(name) for name in components]
        basis = np.array([self.cut_basis(panel, *cut) for cut in zip(lines, about, strict=True)])
        return self.combined(basis[:, wanted])

    def envelope(self, state: State) -> Envelope:
        """Over all stages, at every result point."""
        return self._ultimate_envelope if state == "ultimate" else self._envelope(state)

    def most_bending(self) -> int:
        """The characteristic combination with the greatest moment, at a sample of points off the joints."""
        points = np.flatnonzero(self.part[self.mesh.points.element] != Part.JOINT)
        points, chosen = points[:: 1 + len(points) // 4000], self.in_state("characteristic")
        peaks = np.zeros(len(chosen))
        for group, share, weights in self._shares(chosen):
            peaks[share] = np.abs(group.forces[points, 3:5].reshape(-1, len(weights)) @ weights).max(axis=0)
        return int(chosen[peaks.round(6).argmax()])

    def _cut(self, panel: str, line: Floats, about: Floats) -> Floats:
        element = anchor(self.mesh, line.mean(axis=0), self.mesh.elements_of(panel)).element[0]
        matrix = section_cut(self.mesh, panel, line, about)
        basis = np.hstack([matrix @ group.forces.reshape(matrix.shape[1], -1) for group in self.bases])
        return cut_axes(line, self.mesh.axes[element]) @ basis

    def _envelope(self, state: State) -> Envelope:
        chosen = self.in_state(state)
        if not len(chosen):
            raise ValueError(f"the listed stages have no {state} combination")
        shares = list(self._shares(chosen))
        numbers = np.concatenate([chosen[share] for _, share, _ in shares])

        def extremes(start: int) -> list[np.ndarray]:
            span = slice(start, start + CHUNK)
            blocks = [g.forces[span].reshape(-1, len(weights)) @ weights for g, _, weights in shares]
            values, row = np.hstack(blocks), np.arange(len(blocks[0]))
            most, least = values.argmax(axis=1), values.argmin(axis=1)
            return [values[row, most], values[row, least], numbers[most], numbers[least]]

        with blas.single_threaded():
            parts = in_parallel(extremes, range(0, len(self.mesh.points.node), CHUNK))
        return Envelope(*(np.concatenate(p).reshape(-1, 8) for p in zip(*parts, strict=True)))

    def _shares(self, combinations: Ints) -> Iterator[tuple[CombinationBasis, Ints, Floats]]:
        """Per support condition: which of the combinations it holds, and their weights."""
        for group in self.bases:
            share = np.flatnonzero(np.isin(combinations, group.combinations))
            if len(share):
                yield group, share, group.weights[:, np.searchsorted(group.combinations, combinations[share])]

    def _locate(self, combination: int) -> tuple[CombinationBasis, int]:
        for group in self.bases:
            if combination in group.combinations:
                return group, int(np.searchsorted(group.combinations, combination))
        raise IndexError(f"there is no combination number {combination}")

    @cached_property
    def _by_state(self) -> dict[str, Ints]:
        states = np.array([combination.state for combination in self.combinations])
        return {state: np.flatnonzero(states == state) for state in set(states)}

    @cached_property
    def _weights(self) -> Floats:
        """(basis, combinations), for `basis` and `cut_basis`."""
        order = np.argsort(np.concatenate([group.combinations for group in self.bases]))
        return block_diag(*(group.weights for group in self.bases)).take(order, axis=1)

    # The ultimate envelope and the design sections are each read by several steps.
    @cached_property
    def _ultimate_envelope(self) -> Envelope:
        return self._envelope("ultimate")

    @cached_property
    def _section_sampler(self) -> sparse.csr_array:
        return self.sampler_source(_places_of(self.sections))

    @cached_property
    def _section_cuts(self) -> dict[tuple[str, bytes, bytes], Floats]:
        cuts = {
            (section.panel, line.tobytes(), about.tobytes()): (section.panel, line, about)
            for section in self.sections
            if section.lines is not None
            for line, about in zip(section.lines, section.points, strict=True)
        }
        return {key: self._cut(*cut) for key, cut in cuts.items()}


def _places_of(sections: Sequence[DesignSection]) -> PanelPoints:
    return [((section.panel,), section.points) for section in sections]


def places_digest(places: PanelPoints) -> bytes:
    return digest(*(part for place in places for part in place))


def build_sampler(mesh: ShellMesh, element_parts: Ints, places: PanelPoints) -> sparse.csr_array:
    """Each point is sought in the plain elements first, and in those of the joints last."""
    points = np.vstack([points for _, points in places]).astype(float)
    keys = [tuple(panels) for panels, _ in places]
    kinds = list(dict.fromkeys(keys))
    kind = np.repeat([kinds.index(key) for key in keys], [len(points) for _, points in places])
    rows, found = [], []
    for number, panels in enumerate(kinds):
        elements, left = mesh.elements_of(*panels), np.flatnonzero(kind == number)
        for part in Part:
            candidates = elements[element_parts[elements] <= part]
            if len(left) and len(candidates):
                links = anchor(mesh, points[left], candidates)
                across = (links.arms * links.normals).sum(axis=1)
                settled = ((links.arms**2).sum(axis=1) - across**2 < 1e-8) | (part == max(Part))
                settled &= (np.abs(across) < mesh.thickness[links.element]) | (part == max(Part))
                rows.append(left[settled])
                found.append(select(links, settled))
                left = left[~settled]
    links = select(concatenate(found), np.argsort(np.concatenate(rows)))
    astray = ~(np.linalg.norm(links.arms, axis=1) < 2 * mesh.thickness[links.element] + BESIDE)
    if astray.any():
        point, names = points[astray.argmax()].tolist(), join(", ", map(Term, kinds[kind[astray.argmax()]]))
        raise MeshError(Message("the point {point} is not in {panels}", point=point, panels=names))
    return from_result_points(mesh, links)
