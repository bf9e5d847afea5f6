"""Loads and supports on a mesh.

A force is spread evenly over its plate. A hinge holds the *mean* displacement of its bearing, so the bearing presses
evenly, is free to rotate, and has its resultant at its middle.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from fem.element import curved_gradients, quadrature, shape_functions
from fem.errors import ModelError
from fem.faces import find_contact
from fem.mesh import CONCRETE, STEEL, Mesh
from fem.model import Array, LoadCase, Model, Point, Section


def rigid_modes(offsets: Array) -> Array:
    """Translations, then rotations, of points at `offsets` from a centre, as (unknowns, 3 or 6)."""
    count, d = offsets.shape
    modes = np.zeros((count, d, 3 * d - 3))
    modes[:, :, :d] = np.eye(d)
    if d == 2:
        modes[:, :, 2] = offsets[:, ::-1] * [-1, 1]
    else:
        for axis in range(3):
            modes[:, :, 3 + axis] = np.cross(np.eye(3)[axis], offsets)
    return modes.reshape(count * d, -1)


@dataclass(frozen=True, eq=False)
class Patch:
    """Nodes that share a force, each by its `weight`, and the point through which that force acts."""

    nodes: Array
    weight: Array
    at: Array
    offsets: Array

    @property
    def unknowns(self) -> Array:
        d = len(self.at)
        return (self.nodes[:, None] * d + np.arange(d)).ravel()

    def spread(self, resultant: Array) -> Array:
        """Nodal forces, even or varying linearly, that add up to `resultant`: forces, then moments about `at`."""
        modes = rigid_modes(self.offsets)
        weighted = modes * np.repeat(self.weight, len(self.at))[:, None]
        return weighted @ np.linalg.solve(modes.T @ weighted, np.pad(resultant, (0, modes.shape[1] - len(resultant))))


def _patch(mesh: Mesh, nodes: Array, weights: Array, at: Array) -> Patch:
    total = np.bincount(nodes.ravel(), weights.ravel())
    used, at = np.unique(nodes), np.pad(at, (0, mesh.dimension - len(at)))
    return Patch(used, total[used] / total.sum(), at, mesh.points[used] - at)


def _facet_patch(mesh: Mesh, facets: Array, at: Array) -> Patch:
    sides = mesh.points[facets[:, 1 : mesh.dimension]] - mesh.points[facets[:, :1]]
    if mesh.dimension == 2:
        weights = np.outer(np.linalg.norm(sides[:, 0], axis=1), [1, 1, 4])
    else:
        weights = np.outer(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1), [0, 0, 0, 1, 1, 1])
    return _patch(mesh, facets, weights, at)


def plate_patch(model: Model, mesh: Mesh, at: Point, width: float) -> Patch:
    contact = find_contact(model.shape, at, width)
    xy, tolerance = mesh.points[:, :2], 1e-5 * model.shape.size
    near = ((xy >= contact.path.min(axis=0) - tolerance) & (xy <= contact.path.max(axis=0) + tolerance)).all(axis=1)
    near &= np.abs((xy - contact.at) @ contact.inward) <= np.ptp(contact.path @ contact.inward) + tolerance
    near[near] = shapely.dwithin(shapely.points(xy[near]), shapely.LineString(contact.path), tolerance)
    return _facet_patch(mesh, mesh.boundary(near), contact.at)


def section_cells(mesh: Mesh, section: Section) -> Array:
    steel = np.flatnonzero(mesh.material == STEEL)
    x, y = mesh.points[mesh.corners[steel], :2].mean(axis=1).T
    return steel[shapely.contains_xy(section.polygon, x, y)]


def nodal_volumes(mesh: Mesh, chosen: Array) -> Array:
    """∫ N dV over the `chosen` cells, as (cells, nodes)."""
    local, weights = quadrature(mesh.dimension, 2)
    determinant = np.repeat(mesh.affine[1][chosen, None], len(weights), axis=1)
    curved = mesh.curved[chosen]
    determinant[curved] = curved_gradients(mesh.points[mesh.cells[chosen[curved]]], local)[1]
    return determinant * weights @ shape_functions(local)[0]


def section_load(model: Model, mesh: Mesh, section: Section, force: Array) -> Array:
    """Half of the force on each end of the steel beam; in the plane, all of it over the profile."""
    load, cells = np.zeros(mesh.points.size), section_cells(mesh, section)
    if mesh.dimension == 2:
        patch = _patch(mesh, mesh.cells[cells], nodal_volumes(mesh, cells), np.array(section.at))
        load[patch.unknowns] = patch.spread(force[:2])
        return load
    own = np.zeros(len(mesh.points), bool)
    own[mesh.cells[cells]] = True
    reach = model.shape.thickness / 2 + section.h
    for z in (-reach, reach):
        facets = mesh.boundary(own & (np.abs(mesh.points[:, 2] - z) < 1e-6 * reach))
        patch = _facet_patch(mesh, facets, np.array([*section.at, z]))
        # The force along the steel beam acts on its axis, half its height under `at`.
        load[patch.unknowns] += patch.spread(np.array([*force, -force[2] * section.h / 2]) / 2)
    return load


def load_vector(model: Model, mesh: Mesh, case: LoadCase) -> Array:
    d, load = mesh.dimension, np.zeros(mesh.points.size)
    for index, force in case.plates.items():
        patch = plate_patch(model, mesh, model.plates[index].at, model.plates[index].width)
        load[patch.unknowns] += patch.spread(np.array(force, float)[:d])
    for index, force in case.sections.items():
        load += section_load(model, mesh, model.sections[index], np.pad(np.array(force, float), (0, 3 - len(force))))
    if case.unit_weight:
        cells = np.flatnonzero(mesh.material == CONCRETE)
        volume = np.bincount(mesh.cells[cells].ravel(), nodal_volumes(mesh, cells).ravel(), len(mesh.points))
        load[1::d] -= case.unit_weight * model.thickness_factor * volume
    return load


@dataclass(frozen=True, eq=False)
class Restraints:
    """Unknowns that are `fixed`, and `rows` of C u = 0. Row i belongs to the support `owner[i]`."""

    fixed: Array
    rows: sparse.csr_array
    owner: Array
    patches: tuple[Patch, ...] = ()


def restraints(model: Model, mesh: Mesh) -> Restraints:
    """Hold the mesh at the model's supports. In a solid, each bearing also keeps the member from sliding or tipping."""
    patches = tuple(plate_patch(model, mesh, s.at, s.width) for s in model.supports)
    fixed = np.zeros(mesh.points.size, bool)
    held: list[tuple[int, Array]] = []
    twists: list[tuple[int, Array]] = []
    for index, support in enumerate(model.supports):
        if support.fix == "clamped":
            fixed[patches[index].unknowns] = True
            continue
        held += [(index, np.eye(3)["xyz".index(axis)]) for axis in support.fix + "z" * (mesh.dimension - 2)]
        if mesh.dimension == 3:
            contact = find_contact(model.shape, support.at, support.width)
            held.append((index, np.array([0, 0, 0, *contact.along]) * support.width))
            twists.append((index, np.array([0, 0, 0, *contact.inward]) * support.width))
    modes = rigid_modes((mesh.points - mesh.points.mean(axis=0)) / model.shape.size)
    for chosen in (held, held + twists):
        rows = sparse.lil_array((len(chosen), mesh.points.size))
        for i, (index, resultant) in enumerate(chosen):
            row = patches[index].spread(resultant)
            rows[i, patches[index].unknowns] = np.where(np.abs(row) > 1e-12 * np.abs(row).max(), row, 0.0)
        matrix = sparse.csr_array(rows.tocsr().multiply(~fixed))
        matrix.eliminate_zeros()
        if fixed.any() or (chosen and np.linalg.matrix_rank(matrix @ modes, tol=1e-6) == modes.shape[1]):
            return Restraints(fixed, matrix, np.array([index for index, _ in chosen], int), patches)
    raise ModelError("the supports leave the member free to move")
