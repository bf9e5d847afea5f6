"""Strains and stresses at the nodes, averaged within each material and never across two."""

import numpy as np
from scipy import sparse

from fem.element import ELEMENTS, curved_gradients, shape_functions
from fem.mesh import Mesh
from fem.model import Array, Model
from fem.slabs import in_threads

# Tensors are stored in VTK's order: xx, yy, zz, xy, yz, xz. Shear strains are the tensor's, half the engineering ones.
COMPONENTS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
IN_PLANE = [0, 1, 3]


def recover(model: Model, mesh: Mesh, displacement: Array) -> tuple[Array, Array]:
    """Strain and stress as (nodes, 6), on a mesh whose materials share no node."""
    d, nodes = mesh.dimension, len(mesh.points)
    local = ELEMENTS[d].doflocs
    slopes = shape_functions(local)[1].transpose(0, 2, 1).reshape(-1, len(local))
    inverse, curved = mesh.affine[0], mesh.curved

    def gradient_sums(chosen: Array) -> Array:
        cells = mesh.cells[chosen]
        u = displacement[cells]
        reference = (slopes @ u).reshape(len(cells), len(local), d, d).swapaxes(2, 3)
        gradient = (reference.reshape(len(cells), -1, d) @ inverse[chosen]).reshape(reference.shape)
        if (bent := curved[chosen]).any():
            gradient[bent] = np.einsum("eqib,eia->eqab", curved_gradients(mesh.points[cells[bent]], local)[0], u[bent])
        scatter = sparse.csc_array((np.ones(cells.size), cells.ravel(), np.arange(cells.size + 1)), (nodes, cells.size))
        return scatter @ gradient.reshape(-1, d * d)

    total = np.sum(in_threads(gradient_sums, np.array_split(np.arange(len(mesh.cells)), min(4, len(mesh.cells)))), 0)
    gradient = (total / np.bincount(mesh.cells.ravel())[:, None]).reshape(nodes, d, d)
    strain = np.zeros((nodes, 6))
    for k, (a, b) in enumerate(COMPONENTS):
        if b < d:
            strain[:, k] = (gradient[:, a, b] + gradient[:, b, a]) / 2
    material = np.zeros(nodes, int)
    material[mesh.cells] = mesh.material[:, None]
    lam, mu = np.array([m.lame(d) for m in model.materials])[material].T
    volumetric = strain[:, :3].sum(axis=1)
    stress = 2 * mu[:, None] * strain
    stress[:, :d] += (lam * volumetric)[:, None]
    if d == 2:
        strain[:, 2] = -lam / (2 * mu) * volumetric
    return strain, stress


def principal(stress: Array) -> tuple[Array, Array, Array, Array]:
    """The largest and the smallest principal value of (n, 6) tensors, then their directions."""
    index = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
    if stress[:, [2, 4, 5]].any():
        parts = in_threads(lambda part: np.linalg.eigh(part[:, index]), np.array_split(stress, 4))
        values, vectors = (np.concatenate(column) for column in zip(*parts, strict=True))
        return values[:, 2], values[:, 0], vectors[:, :, 2], vectors[:, :, 0]
    largest, smallest, angle = plane_principal(stress[:, IN_PLANE])
    cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros(len(angle))
    return largest, smallest, np.column_stack([cos, sin, zero]), np.column_stack([-sin, cos, zero])


def plane_principal(tensor: Array) -> tuple[Array, Array, Array]:
    """Both principal values of (..., 3) tensors xx, yy, xy, and the angle of the larger one."""
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    radius = np.hypot((xx - yy) / 2, xy)
    return (xx + yy) / 2 + radius, (xx + yy) / 2 - radius, np.arctan2(2 * xy, xx - yy) / 2
