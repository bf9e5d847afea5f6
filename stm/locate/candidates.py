"""The locator's ground structure: a grid through the forces and along the faces, with ties where bars can go."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from stm.actions.external import ExternalForce
from stm.domain.orientation import DIGITS
from stm.domain.region import ALONG_FACE
from stm.domain.segments import crossings, on_lines
from stm.domain.tolerances import EXACTLY_ALONG, HAIR, ON_A_LINE, ROUNDING
from stm.domain.vectors import Array, dot, heading, left, length_of, norm
from stm.errors import TrussError
from stm.ground_structure.effort import CANDIDATE
from stm.ground_structure.grid import Grid, coarsened, distinct, fill_gaps, merge_lines
from stm.ground_structure.search_settings import (
    CANDIDATE_COVER,
    COARSE,
    COARSER,
    CURVE_DETAIL,
    GRAZING,
    GRID_CELLS,
    GRID_CORNER,
    MOST_NODES,
    NEAREST_LINE,
    ON_THE_GRID,
)
from stm.ground_structure.structure import GroundStructure, connect, sight_lines
from stm.locate.bursting_trusses import BurstingTruss
from stm.locate.oriented_problem import OrientedProblem
from stm.truss.truss import Truss


def slope_lines(oriented: OrientedProblem) -> Array:
    """The axis of a tie along each sloping face."""
    return oriented.slopes + oriented.region.axis_distance * left(heading(oriented.slopes))[:, None]


def candidate_nodes(oriented: OrientedProblem, load_nodes: Array, fineness: float) -> Array:
    """`load_nodes` first, then the other nodes. `fineness` scales the number of grid lines."""
    region, axis = oriented.region, oriented.region.axis_distance
    zone = region.shrunk(axis) & region.polygon
    rings = [np.array(ring.coords) for part in shapely.get_parts(zone) if part.area for ring in shapely.get_rings(part)]
    sides = [np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]
    edges = np.concatenate([np.zeros((0, 2, 2)), *sides])
    bends = [own[dot(heading(own), np.roll(heading(own), 1, axis=0)) < GRID_CORNER, 0] for own in sides]
    sharp = np.vstack([np.zeros((0, 2)), *bends])
    corners = shapely.get_coordinates(zone.simplify(max(axis / 2, region.typical_width / CURVE_DETAIL)))
    roomy = zone.buffer(ON_THE_GRID, join_style="mitre")
    shapely.prepare(roomy)
    gap = min(np.sqrt(region.polygon.area / GRID_CELLS), max(region.typical_width - 2 * axis, axis)) / fineness
    # Ties along sloping faces run on past their faces' ends. A clamped face has nodes too.
    clamped = [[c.plate.at + way * c.plate.along * c.plate.width / 2 for way in (-1, 1)] for c in oriented.clamps]
    slopes = np.concatenate([slope_lines(oriented), np.reshape(clamped, (-1, 2, 2))])
    beyond = region.typical_width / length_of(slopes)

    def nodes(coarser: float) -> tuple[Array, None]:
        lines = []
        for k in (0, 1):
            straight = [
                own[np.abs(own[:, 0, k] - own[:, 1, k]) < ON_THE_GRID, 0, k] for own in (edges, oriented.tie_lines)
            ]
            near = gap * (coarser - 1) / 3
            groups = [load_nodes[:, k], np.concatenate(straight), sharp[:, k], np.zeros(1 if oriented.mirrors else 0)]
            lines.append(
                fill_gaps(
                    merge_lines(
                        groups, [ON_THE_GRID, ON_THE_GRID + near, gap * coarser * NEAREST_LINE, gap * NEAREST_LINE]
                    ),
                    gap * coarser,
                )
            )
        grid = Grid(lines)
        points = np.vstack([sharp, corners, grid.nodes_on(slopes, beyond=beyond, sine=GRAZING), grid.nodes])
        return points[shapely.contains_xy(roomy, *points.T)], None

    points = coarsened(nodes, MOST_NODES * fineness**2, COARSER)[0]
    points = np.round(np.vstack([load_nodes, points]), DIGITS)
    for mirror in oriented.mirrors:
        points = np.vstack([points, mirror(points)])
    return distinct(points, HAIR)


def candidates(
    oriented: OrientedProblem, bursts: Sequence[BurstingTruss], fineness: float, most_candidates: int
) -> GroundStructure:
    region, axis = oriented.region, oriented.region.axis_distance
    spread = [bursting.load_node for bursting in bursts]
    load_nodes = [e for e in oriented.load_nodes if e not in spread] + [e for s in bursts for e in s.outlets]
    starts = np.reshape([e.start for e in load_nodes], (-1, 2))
    points = candidate_nodes(oriented, starts, fineness)
    if (count := len(points) * (len(points) - 1) // 2) > most_candidates:
        raise TrussError(
            f"search.max_candidates: the truss would be chosen from {count:,} members, and the limit is "
            f"{most_candidates:,}; raise it, or model a smaller part of the member"
        )
    pairs = sight_lines(region, points, axis / 2)
    oriented.effort.spent += CANDIDATE * len(pairs)
    for bursting in bursts:
        blocked = bursting.outline.buffer(-ON_A_LINE, join_style="mitre") | shapely.LineString(
            bursting.points[2:]
        ).buffer(ON_A_LINE, cap_style="flat").buffer(-ON_A_LINE / 2)
        shapely.prepare(blocked)
        pairs = pairs[~shapely.intersects(blocked, shapely.linestrings(points[pairs]))]
        pairs = pairs[~crossings(points[pairs], bursting.points[None, :2])[:, 0]]
    return with_ties(oriented, points, pairs, load_nodes)


def with_ties(
    oriented: OrientedProblem, points: Array, pairs: Array, load_nodes: Sequence[ExternalForce]
) -> GroundStructure:
    """A strut for each of the `pairs` that goes past no nib's hanger, and a tie too where bars can go."""
    region, axis = oriented.region, oriented.region.axis_distance
    for nib in oriented.nibs:
        way, ways = heading(nib.zone), heading(points[pairs])
        behind = nib.zone[0] + ALONG_FACE * axis * way + np.outer([0, nib.depth], nib.inward)
        arches = (ways @ way) * (ways @ nib.inward) > EXACTLY_ALONG
        pairs = pairs[~(arches & crossings(points[pairs], behind[None], -ROUNDING)[:, 0])]
    segments = points[pairs]
    headings = heading(segments)
    bar = (
        (np.abs(headings).min(axis=1) < EXACTLY_ALONG)
        | on_lines(segments, slope_lines(oriented))
        | oriented.inclined_ties
    )

    clear = np.minimum(region.clearance(points), axis)[pairs[bar]].min(axis=1)
    bar[bar] = region.least_clearance(segments[bar]) > CANDIDATE_COVER * clear
    return connect(points, pairs, bar, load_nodes)


def candidates_about(oriented: OrientedProblem, truss: Truss) -> GroundStructure:
    """The nodes of a truss that has the problem's forces on it, and after them those of a coarse grid."""
    region, forces = oriented.region, tuple(e for e in truss.external if e.role != "clamped")
    grid = candidate_nodes(oriented, truss.points[[e.node for e in forces]], COARSE)
    points = np.vstack([truss.points, grid[norm(grid[:, None] - truss.points).min(axis=1) > region.axis_distance]])
    pairs = sight_lines(region, points, region.axis_distance / 2)
    oriented.effort.spent += CANDIDATE * len(pairs)
    return replace(with_ties(oriented, points, pairs, ()), load_nodes=forces)
