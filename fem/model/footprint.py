"""Where a plate lies on the faces of a shape."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString

from fem.errors import ModelError
from fem.model.arrays import Array, Point
from fem.model.shape import Shape
from fem.model.tolerances import ROUNDING

# A typed point may miss its face by this share of the member's size: a sloping face has few round coordinates.
ON_FACE = 5e-4
# A plate may lie on a curved face that departs from its chord by this share of its width.
FLATNESS = 0.05
SHARPEST_BEND = np.radians(25)  # at one corner under a plate
MOST_SNAP = 0.1  # of a plate's width: how far its end may move to reach a corner


@dataclass(frozen=True, eq=False)
class Footprint:
    """The stretch of a face under a plate: its middle, the normal into the concrete, and its points."""

    at: Array
    inward: Array
    path: Array

    @property
    def along(self) -> Array:
        return np.array([self.inward[1], -self.inward[0]])


def find_footprint(shape: Shape, at: Point, width: float) -> Footprint:
    """The footprint of a plate whose middle is `at`. Raises `ModelError` if it is not wholly on one face."""
    point, slack = shapely.Point(at), ON_FACE * shape.size
    ring = min(shapely.get_rings(shape.straight), key=point.distance)
    if ring.distance(point) > slack:
        where = "inside the concrete, not on a face" if shape.polygon.contains(point) else "off the concrete"
        raise ModelError("the point is {}: the nearest straight face is {} away", where, ring.distance(point))
    if width > ring.length / 2:
        raise ModelError("the plate is wider than the face that it lies on")
    corners = np.array(ring.coords)[:-1]
    stations = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(ring.coords, axis=0), axis=1))])[:-1]
    middle = ring.project(point)
    offsets = (stations - middle + ring.length / 2) % ring.length - ring.length / 2
    snap = min(slack, width * MOST_SNAP)

    def end(offset: float) -> Array:
        nearest = np.argmin(np.abs(offsets - offset))
        if abs(offsets[nearest] - offset) <= snap:
            return corners[nearest]
        return np.array(ring.interpolate((middle + offset) % ring.length).coords[0])

    between = [corners[i] for i in np.argsort(offsets) if abs(offsets[i]) < width / 2 - snap]
    path = np.array([end(-width / 2), *between, end(width / 2)])
    steps = np.diff(path, axis=0)
    steps /= np.linalg.norm(steps, axis=1)[:, None]
    sharp = (np.einsum("ij,ij->i", steps[1:], steps[:-1]) < np.cos(SHARPEST_BEND)).any()
    if sharp or shapely.distance(shapely.points(path), LineString(path[[0, -1]])).max() > FLATNESS * width:
        x, y = path[1 + np.argmin(np.einsum("ij,ij->i", steps[1:], steps[:-1]))]
        raise ModelError(
            "the plate runs past the end of its face, over the corner or step at {}; "
            "`at` is its middle and `width` its whole length",
            (x, y),
        )
    along = (path[-1] - path[0]) / np.linalg.norm(path[-1] - path[0])
    centre = at if ring.distance(point) < ROUNDING * shape.size else ring.interpolate(middle).coords[0]
    return Footprint(np.array(centre, float), np.array([-along[1], along[0]]) + 0.0, path)
