"""Candidate nodes: a grid through the forces and along the faces."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from stm.geometry import Array, heading, left, meeting, norm
from stm.layout.site import Site

CELLS = 64  # about this many grid cells cover a compact member
MOST_NODES = 420


def merge_lines(groups: Sequence[Iterable[float]], tolerances: Sequence[float]) -> list[float]:
    """Keep the lines of each group that are further than its tolerance from those kept before; outermost first."""
    kept: list[float] = []
    for group, tolerance in zip(groups, tolerances, strict=True):
        values = {round(float(value), 5) for value in group}
        for size in sorted({abs(value) for value in values}, reverse=True):
            # A line and its mirror image are judged together.
            kept += [v for v in {-size, size} & values if all(abs(v - other) > tolerance for other in kept)]
    return sorted(kept)


def fill_gaps(lines: Sequence[float], gap: float) -> Array:
    parts = [np.linspace(a, b, max(int(np.ceil((b - a) / gap - 0.2)), 1) + 1)[1:] for a, b in pairwise(lines)]
    return np.concatenate([lines[:1], *parts])


def distinct(points: Array, tolerance: float) -> Array:
    """Drop each point that is within `tolerance` of an earlier one."""
    return points[~np.tril(norm(points[:, None] - points) <= tolerance, -1).any(axis=1)]


def slope_lines(site: Site) -> Array:
    """The axis of a tie along each sloping face."""
    return site.slopes + site.region.axis_distance * left(heading(site.slopes))[:, None]


def candidate_nodes(site: Site, entries: Array, fineness: float) -> Array:
    """`entries` first, then the other nodes. `fineness` scales the number of grid lines."""
    region, axis = site.region, site.region.axis_distance
    zone = region.shrunk(axis) & region.polygon
    rings = [np.array(ring.coords) for part in shapely.get_parts(zone) if part.area for ring in shapely.get_rings(part)]
    edges = np.concatenate([np.zeros((0, 2, 2)), *(np.stack([r[:-1], r[1:]], axis=1) for r in rings)])
    corners = shapely.get_coordinates(zone.simplify(max(axis / 2, region.limb / 20)))
    sharp = np.vstack(
        [np.zeros((0, 2))]
        + [
            r[:-1][np.einsum("ij,ij->i", h, np.roll(h, 1, axis=0)) < 0.94]
            for r in rings
            for h in [heading(np.stack([r[:-1], r[1:]], axis=1))]
        ]
    )
    roomy = zone.buffer(1e-4, join_style="mitre")
    shapely.prepare(roomy)
    gap = min(np.sqrt(region.polygon.area / CELLS), max(region.limb - 2 * axis, axis)) / fineness
    for coarser in 1.25 ** np.arange(12):
        lines = []
        for k in (0, 1):
            straight = [
                group[np.abs(group[:, 0, k] - group[:, 1, k]) < 1e-4, 0, k] for group in (edges, site.tie_lines)
            ]
            near = gap * (coarser - 1) / 3
            groups = [entries[:, k], np.concatenate(straight), sharp[:, k], np.zeros(1 if site.mirrors else 0)]
            lines.append(fill_gaps(merge_lines(groups, [1e-4, 1e-4 + near, gap * coarser / 4, gap / 4]), gap * coarser))
        grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 2)
        points = np.vstack([sharp, corners, _on_slopes(site, lines), grid])
        points = points[shapely.contains_xy(roomy, *points.T)]
        if len(points) <= MOST_NODES * fineness**2:
            break
    points = np.round(np.vstack([entries, points]), 5)
    for mirror in site.mirrors:
        points = np.vstack([points, mirror(points)])
    return distinct(points, 1e-3)


def _on_slopes(site: Site, lines: list[Array]) -> Array:
    """Where the grid lines meet the ties along sloping faces, which run on past their faces' ends, and the
    clamped faces.
    """
    plates = [clamp.plate for clamp in site.clamps]
    clamped = np.array([[p.at - p.along * p.width / 2, p.at + p.along * p.width / 2] for p in plates]).reshape(-1, 2, 2)
    slopes = np.concatenate([slope_lines(site), clamped])
    origins = np.vstack([np.outer(lines[k], np.eye(2)[k]) for k in (0, 1)])
    steps = np.repeat(np.eye(2)[::-1], [len(lines[0]), len(lines[1])], axis=0)
    share = meeting(origins, steps, slopes)[1]
    beyond = site.region.limb / norm(slopes[:, 1] - slopes[:, 0])
    steep = np.abs(steps @ left(heading(slopes)).T) > 0.3  # a grazing line adds only clutter
    line, slope = np.nonzero(steep & (share > -beyond) & (share < 1 + beyond))
    return slopes[slope, 0] + share[line, slope, None] * (slopes[slope, 1] - slopes[slope, 0])
