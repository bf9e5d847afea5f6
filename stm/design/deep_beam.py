"""Where a member is a deep beam, and its shear there."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from stm.geometry import left
from stm.problem import Problem
from stm.truss import Truss


@dataclass(frozen=True)
class ShearSpan:
    """The `shear` between two neighbouring nodes with forces on them, and the least effective `depth` there."""

    place: str
    shear: float
    depth: float


def deep_spans(problem: Problem, truss: Truss) -> list[ShearSpan]:
    """The stretches that ACI 318 9.9.1.1 calls deep: in a clear span of up to 4 h, or between a bearing and a
    load within 2 h.

    Only members on two or more bearings are beams. An opening counts against the depth of any section through it.
    """
    region, across = problem.region, problem.across
    along = np.abs(left(across))
    bearings = sorted(
        (float(s.plate.at @ along), s.plate.width)
        for s in problem.supports
        if s.fix != "clamped" and abs(s.plate.inward @ across) > 0.7
    )
    if len(bearings) < 2:
        return []
    external = sorted(truss.external, key=lambda e: float(truss.points[e.node] @ along))
    stations = np.array([truss.points[e.node] @ along for e in external])
    shears = np.cumsum([e.force @ across for e in external])
    points = [float(load.plate.at @ along) for load in problem.loads if load.plate.width <= region.limb * 2]
    corners = shapely.get_coordinates(region.polygon) @ along
    centre = np.array(region.polygon.centroid.coords[0]) * across
    spans = []
    for k, (start, end) in enumerate(pairwise(stations)):
        if end - start < region.axis_distance or abs(shears[k]) < 1e-6 * problem.total_load:
            continue
        cuts = np.concatenate(
            [[start + 1e-3, end - 1e-3], corners[(corners > start) & (corners < end)] + [[1e-3], [-1e-3]]], axis=None
        )
        lines = shapely.linestrings(centre + cuts[:, None, None] * along + np.array([[-1], [1]]) * region.size * across)
        sections = shapely.intersection(lines, region.polygon)
        middle = (start + end) / 2
        height = float((shapely.bounds(sections) @ np.concatenate([-across, across])).max())
        short = any(a < middle < b and b - a - (wa + wb) / 2 <= 4 * height for (a, wa), (b, wb) in pairwise(bearings))
        near = any(
            min(at, p) < middle < max(at, p) and abs(p - at) - w / 2 <= 2 * height for at, w in bearings for p in points
        )
        if short or near:
            place = f"from {truss.node_ids[external[k].node]} to {truss.node_ids[external[k + 1].node]}"
            spans.append(
                ShearSpan(place, abs(float(shears[k])), float(shapely.length(sections).min()) - region.axis_distance)
            )
    return spans
