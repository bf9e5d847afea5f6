"""Steel plates in a cracked analysis."""

import numpy as np
import shapely
from scipy import sparse

from fem.boundary import plate_patch
from fem.faces import find_contact
from fem.mesh import Mesh
from fem.model import Array, Model, Point

GRIP = 0.7  # the cosine beyond which a force presses on its plate, and needs no anchors


def plate_stiffness(model: Model, mesh: Mesh, plates: list[tuple[Point, float]]) -> sparse.csr_array:
    """Each plate resists bending of the face under it, as a steel beam a quarter as thick as it is long. It
    is free to slide.

    A loaded length that is longer than the member's limbs are wide is a line load, and has no plate.
    """
    polygon, size = model.shape.polygon, mesh.points.size
    total = sparse.csr_array((size, size))
    for at, width in plates:
        if width <= 2 * polygon.area / polygon.length:
            patch, contact = plate_patch(model, mesh, at, width), find_contact(model.shape, at, width)
            straight = (
                np.column_stack([np.ones(len(patch.nodes)), patch.offsets @ contact.along / width])
                * patch.weight[:, None] ** 0.5
            )
            bent = (np.eye(len(straight)) - straight @ np.linalg.pinv(straight)) * patch.weight**0.5
            # 500 EI / L³ is the stiffness of a free beam's first bending mode.
            stiffness = 500 * model.steel.E * model.shape.thickness / 12 / 4**3 * bent.T @ bent
            block = np.kron(stiffness, np.outer(contact.inward, contact.inward))
            index = np.meshgrid(patch.unknowns, patch.unknowns, indexing="ij")
            total = total + sparse.csr_array((block.ravel(), (index[0].ravel(), index[1].ravel())), (size, size))
    return total


def anchored_cells(model: Model, mesh: Mesh, forces: list[tuple[Point, float, Array]], depth: float) -> Array:
    """The cells within `depth` behind each plate that is pulled or dragged. They stand for its anchors."""
    anchored, middles = np.zeros(len(mesh.cells), bool), mesh.points[mesh.corners].mean(axis=1)
    for at, width, force in forces:
        contact = find_contact(model.shape, at, width)
        if force @ contact.inward < GRIP * np.linalg.norm(force):
            block = shapely.MultiPoint([*contact.path, *(contact.path + depth * contact.inward)]).convex_hull
            anchored |= shapely.contains_xy(block, *middles.T)
            anchored |= np.isin(mesh.cells, plate_patch(model, mesh, at, width).nodes).any(axis=1)
    return anchored
