"""How fine a mesh is, and where."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from fem.model.arrays import Array
from fem.model.footprint import find_footprint
from fem.model.member import Model
from fem.model.shape import Shape
from fem.model.solid import SolidModel

# Cells are this many times smaller at sections, bearings, openings and re-entrant corners.
REFINEMENT = 2.5
# Cells of the default mesh grow by this share of their distance from a refined spot.
GRADING = 0.4
# The default size: a member is about so many squares or cubes of it, and its parts so many wide.
DEFAULT_CELLS, CELLS_ACROSS = {2: 500, 3: 1300}, 3
AT_A_PLATE = {2: REFINEMENT, 3: 1.5}  # in a solid a plate runs through the thickness, and fine cells there are many
ACROSS_A_PLATE, FINEST_AT_A_PLATE = 4, 8  # cells across a plate in space; and the most that they are refined for that
LINE_LOAD = 4  # cells; under a longer plate, stresses change no faster than elsewhere
CELLS_PER_RADIUS = {2: 10, 3: 10 / 3}
SHORT = 5.0  # an edge is short if a cell is this many times longer
CURVE = 12  # short edges that make a finely divided face
# For the estimate: the unknowns that gmsh's meshes have in a square or a cube of one cell's size, and how many such
# squares a short edge adds.
UNKNOWNS, CELLS_AT_AN_EDGE = {2: 12.5, 3: 21.0}, 1.0
ON_A_FACE, IN_A_SECTION = 7.0, 9000.0  # what a solid has besides: for each square of its faces, and in each steel beam


@dataclass(frozen=True)
class Spot:
    """A box in the plane, (x0, y0, x1, y1), in which cells have `size`: within a range of `z`, or all through."""

    bounds: tuple[float, ...]
    size: float
    z: tuple[float, float] | None = None


def mesh_size(model: Model) -> float:
    """The model's cell size, or a default of some thousand cells with at least three across its parts."""
    if model.mesh_size is not None:
        return model.mesh_size
    shape, cells = model.shape, DEFAULT_CELLS[model.dimension]
    area = shape.polygon.area
    even = np.sqrt(area / cells) if model.dimension == 2 else np.cbrt(area * shape.thickness / cells)
    return float(min(even, shape.typical_width / CELLS_ACROSS))


def default_size(model: Model) -> float:
    return mesh_size(replace(model, mesh_size=None))


def grading(model: Model) -> float:
    """A finer mesh also grows more slowly, so that it is finer everywhere."""
    return GRADING * min(mesh_size(model) / default_size(model), 1.0)


def refined_spots(model: Model) -> list[Spot]:
    size = mesh_size(model)
    fine = size / REFINEMENT
    spots = [Spot(section.polygon.bounds, min(fine, section.bf / 2)) for section in model.sections]
    for at, width in [(p.at, p.width) for p in model.plates] + [(s.at, s.width) for s in model.supports]:
        path = find_footprint(model.shape, at, width).path
        if width < LINE_LOAD * default_size(model):
            spots.append(Spot(shapely.LineString(path).bounds, min(size / AT_A_PLATE[model.dimension], width / 2)))
    for plate in model.all_solid_plates if isinstance(model, SolidModel) else ():
        (x0, y0, z0), (x1, y1, z1) = plate.rim.min(axis=0), plate.rim.max(axis=0)
        spots.append(
            Spot((x0, y0, x1, y1), min(size, max(min(plate.size) / ACROSS_A_PLATE, size / FINEST_AT_A_PLATE)), (z0, z1))
        )
    return spots + [Spot((x, y, x, y), fine) for x, y in model.shape.reentrant_corners]


def circle_size(model: Model, diameter: float, detail: float) -> float:
    return min(mesh_size(model) / REFINEMENT, diameter / 2 / (CELLS_PER_RADIUS[model.dimension] * detail))


def _short_edges(model: Model) -> list[Array]:
    """The lengths of each ring's edges that are much shorter than a cell."""
    lengths = (np.linalg.norm(np.diff(ring.coords, axis=0), axis=1) for ring in shapely.get_rings(model.shape.straight))
    return [edges[edges < mesh_size(model) / SHORT] for edges in lengths]


def spreads_from_faces(model: Model) -> bool:
    """Whether the cells at a face may set the size of those behind it, which grades a mesh more gently.

    Between two finely divided faces, or round a thin web in a solid, all the cells would then be small.
    """
    fine = sum(circle_size(model, c.diameter, 1.0) < mesh_size(model) / SHORT for c in model.shape.circles)
    return model.dimension == 2 and fine + sum(len(edges) for edges in _short_edges(model)) / CURVE <= 1


def estimate_unknowns(model: Model) -> float:
    """About how many unknowns the mesh will have, without meshing: ∫ dA / h² in the plane, and ∫ dV / h³ in a solid.

    Round each refined spot h grows evenly, over a band as long as the spot's perimeter and a fan at its corners.
    """
    size, growth, d = mesh_size(model), grading(model), model.dimension
    spots = [(s.size, np.ptp(np.reshape(s.bounds, (2, 2)), axis=0)) for s in refined_spots(model) if not s.z]
    rows = [
        (fine, sides.prod(), 2 * sides.sum() if sides.all() else sides.sum(), 0.5 + 0.5 * sides.all())
        for fine, sides in spots
    ]
    rows += [(circle_size(model, c.diameter, 1.0), 0.0, np.pi * c.diameter, 1.0) for c in model.shape.circles]
    cells = model.shape.polygon.area / size**d
    for fine, area, perimeter, fan in (row for row in rows if row[0] < size):
        sizes = np.geomspace(fine, size, 20)
        density, lengths = sizes**-d - size**-d, perimeter + 2 * np.pi * fan * (sizes - fine) / growth
        cells += area * density[0] + np.trapezoid(density * lengths, sizes) / growth
    cells += sum(
        float((CELLS_AT_AN_EDGE * (edges * size / SHORT) ** (1 - d / 2)).sum()) for edges in _short_edges(model)
    )
    if d == 2:
        return float(UNKNOWNS[2] * cells)
    polygon, thickness = model.shape.polygon, max(_mean_thickness(model.shape), size)
    faces = (2 * polygon.area + polygon.length * thickness) / size**2
    faces += sum(_cells_behind(spot, size, growth) for spot in refined_spots(model) if spot.z) * UNKNOWNS[3] / ON_A_FACE
    return float(UNKNOWNS[3] * cells * thickness + ON_A_FACE * faces + IN_A_SECTION * len(model.sections))


def _cells_behind(spot: Spot, size: float, growth: float) -> float:
    """What a refined patch of a face adds, in the shells that lie round it."""
    sides = np.append(np.ptp(np.reshape(spot.bounds, (2, 2)), axis=0), np.ptp(spot.z or 0.0))
    sizes = np.geomspace(spot.size, size, 20)
    reach = (sizes - spot.size) / growth
    shells = sides @ np.roll(sides, 1) + np.pi * sides.sum() * reach + 2 * np.pi * reach**2
    return float(np.trapezoid((sizes**-3 - size**-3) * shells, reach))


def _mean_thickness(shape: Shape) -> float:
    return float(np.average(shape.thicknesses, weights=shapely.area(shape.pieces(shape.polygon))))
