"""The 20-node serendipity brick, of an isotropic material."""

from itertools import product

import numpy as np
from scipy import sparse

from femcore.arrays import Floats
from femcore.mesh.prism import NODES, PrismMesh


def shapes(natural: Floats) -> Floats:
    """N as (points, 20)."""
    at = natural[:, None]
    factors = np.where(NODES == 0, 1 - at**2, (1 + at * NODES) / 2).prod(axis=2)
    return factors * np.where(NODES.all(axis=1), (at * NODES).sum(axis=2) - 2, 1)


def _gradients(places: Floats, natural: Floats) -> tuple[Floats, Floats]:
    """∇N as (bricks, points, 20, 3), and det J. N is a parabola along each axis, so a difference is exact."""
    slopes = np.stack([(shapes(natural + step) - shapes(natural - step)) / 2 for step in np.eye(3)], axis=1)
    jacobians = slopes @ (places - places[:, :1])[:, None]
    return np.asarray(np.linalg.solve(jacobians, slopes[None]).mT, float), np.linalg.det(jacobians)


def stiffness(mesh: PrismMesh) -> Floats:
    """(bricks, 60, 60): K[ai, bj] = ∫ λ Na,i Nb,j + G Na,j Nb,i + G δij ∇Na·∇Nb dV, by 3 × 3 × 3 points."""
    places, weights = np.polynomial.legendre.leggauss(3)
    gradients, volumes = _gradients(mesh.places, np.array(list(product(places, repeat=3))))
    volumes = volumes * np.prod(list(product(weights, repeat=3)), axis=1)
    flat = gradients.reshape(len(volumes), -1, 60)
    products = ((flat * volumes[:, :, None]).mT @ flat).reshape(-1, 20, 3, 20, 3)
    shear = mesh.modulus / (2 + 2 * mesh.poisson)
    lame = 2 * shear * mesh.poisson / (1 - 2 * mesh.poisson)
    matrices = lame * products + shear * products.transpose(0, 1, 4, 3, 2)
    matrices += shear * np.einsum("eakbk,ij->eaibj", products, np.eye(3))
    return matrices.reshape(-1, 60, 60)


def link_matrix(mesh: PrismMesh, points: Floats) -> sparse.csr_array:
    """The movements of points (3 each) per movement of every brick's nodes (60 each).

    A point outside turns with its brick, so the transpose keeps the line of action of a force.
    """
    element, natural = mesh.locate(points)
    shares = shapes(natural)
    arms = points - np.einsum("pa,pak->pk", shares, mesh.places[element])
    columns = 60 * element[:, None, None] + 3 * np.arange(20) + np.arange(3)[:, None]
    starts, shape = np.arange(0, columns.size + 1, 20), (3 * len(points), mesh.elements.size * 3)
    matrix = sparse.csr_array((shares.repeat(3, axis=0).ravel(), columns.ravel(), starts), shape)
    if len(outside := np.flatnonzero(np.abs(arms).max(axis=1, initial=0) > 1e-7)):
        element, arms = element[outside], arms[outside]
        gradients = _gradients(mesh.places, np.zeros((1, 3)))[0][element, 0]
        # ω × arm = (∇u − ∇uᵀ) arm / 2
        moves = (gradients @ arms[:, :, None])[:, None] * np.eye(3)[:, None]
        moves = (moves - gradients.mT[..., None] * arms[:, None, None]) / 2
        rows = (3 * outside[:, None] + np.arange(3)).repeat(60)
        columns = 60 * element.repeat(3)[:, None] + np.arange(60)
        matrix += sparse.csr_array((moves.ravel(), (rows, columns.ravel())), shape)
    matrix.eliminate_zeros()
    return matrix
