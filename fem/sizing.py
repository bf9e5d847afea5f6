"""How fine a mesh is, and where."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from fem.faces import find_contact
from fem.model import Array, Model

# Cells are this many times smaller at sections, bearings, openings and re-entrant corners.
REFINEMENT = 2.5
# Cells of the default mesh grow by this share of their distance from a refined spot.
GRADING = 0.4
CELLS_PER_RADIUS = 10


@dataclass(frozen=True)
class Spot:
    """A box in the plane, (x0, y0, x1, y1), in which cells have `size`."""

    bounds: tuple[float, ...]
    size: float


def mesh_size(model: Model) -> float:
    """The model's cell size, or a default of some thousand cells with at least three across its limbs."""
    if model.mesh_size is not None:
        return model.mesh_size
    polygon = model.shape.polygon
    limb = 2 * polygon.area / polygon.length
    if model.dimension == 2:
        return float(min(np.sqrt(polygon.area / 500), limb / 3))
    return float(min(np.cbrt(polygon.area * model.shape.thickness / 1300), limb / 3))


def default_size(model: Model) -> float:
    return mesh_size(replace(model, mesh_size=None))


def grading(model: Model) -> float:
    """A finer mesh also grows more slowly, so that it is finer everywhere."""
    return GRADING * min(mesh_size(model) / default_size(model), 1.0)


def reentrant_corners(ring: Array) -> Array:
    """The corners of a closed ring, with the concrete on its left, that turn into the concrete by over 30°."""
    steps = np.diff(ring, axis=0)
    heading = np.arctan2(steps[:, 1], steps[:, 0])
    turn = (heading - np.roll(heading, 1) + np.pi) % (2 * np.pi) - np.pi
    return ring[:-1][turn < -np.radians(30)]


def refined_spots(model: Model) -> list[Spot]:
    size = mesh_size(model)
    fine = size / REFINEMENT
    spots = [Spot(section.polygon.bounds, min(fine, section.bf / 2)) for section in model.sections]
    for at, width in [(p.at, p.width) for p in model.plates] + [(s.at, s.width) for s in model.supports]:
        path = find_contact(model.shape, at, width).path
        if width < 4 * default_size(model):
            spots.append(
                Spot(shapely.LineString(path).bounds, min(fine if model.dimension == 2 else size / 1.5, width / 2))
            )
    for ring in shapely.get_rings(model.shape.straight):
        spots += [Spot((x, y, x, y), fine) for x, y in reentrant_corners(np.array(ring.coords))]
    return spots


def circle_size(model: Model, diameter: float, detail: float) -> float:
    per_radius = CELLS_PER_RADIUS if model.dimension == 2 else CELLS_PER_RADIUS / 3
    return min(mesh_size(model) / REFINEMENT, diameter / 2 / (per_radius * detail))


def estimate_unknowns(model: Model) -> float:
    """About how many unknowns the mesh will have, without meshing. Refined spots add to it."""
    size, area = mesh_size(model), model.shape.polygon.area
    if model.dimension == 2:
        return 9.2 * area / size / size
    return 21 * area * max(model.shape.thickness, size) / size / size / size
