"""The ground structure of an existing member: ties only along its bars and its web steel."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.bars.bars import Steel
from stm.bars.rows import ASKEW
from stm.bars.tie_kinds import FAN, between_ties_and_plates
from stm.capacity.tie_axes import are_links, on_lines, span_axis
from stm.capacity.tie_strengths import tie_strengths
from stm.codes.basis import Basis
from stm.domain.orientation import DIGITS
from stm.domain.segments import nearest_on
from stm.domain.tolerances import EXACTLY_ALONG, FULL_COVER, HAIR, MOSTLY_ALONG, OVERLONG, SAME_NODE, TOUCH
from stm.domain.vectors import Array, cross, heading, norm
from stm.ground_structure.grid import Grid, coarsened, distinct, merge_lines
from stm.ground_structure.search_settings import (
    COARSER_ON_STEEL,
    MOST_NODES_ON_STEEL,
    NEAREST_LINE,
    SPARE_ANGLE,
    WEB_COVER,
)
from stm.ground_structure.structure import GroundStructure, connect, sight_lines

OFF_THE_ROUND = 0.1234567  # radians, so that no usual direction lies just between two roundings


@dataclass(frozen=True)
class Layout:
    """The compression chords lie `depth` under the faces. `gaps` space the lines of web steel along the span, and
    across it. If the places of the `stirrups` along the span are given, each gathers the web steel and links about it.
    """

    depth: float
    gaps: tuple[float, float]
    stirrups: tuple[float, ...] = ()


def _web_lines(problem: Problem, k: int, gap: float, taken: list[float]) -> dict[float, float]:
    """Lines of web steel at coordinates on axis `k`, each with its half strip: the clear stretches, evenly divided."""
    region = problem.region
    plates = [
        p
        for p in problem.plates.values()
        if abs(p.inward[1 - k]) > MOSTLY_ALONG and p.width <= 2 * region.typical_width
    ]
    corners = shapely.get_coordinates(region.polygon.simplify(region.axis_distance))[:, k]
    fans = [(p.at[k], max(p.hanger_reach, FAN * (region.depth_under(p) - 2 * region.axis_distance))) for p in plates]
    edges = merge_lines(
        [[at + way * reach for at, reach in fans for way in (-1, 1)], corners], [HAIR, gap * NEAREST_LINE]
    )
    lines = {round(p.at[k], DIGITS): p.hanger_reach for p in plates}
    for a, b in pairwise(edges):
        count = max(int(np.ceil((b - a) / gap - OVERLONG)), 1)
        for i in range(0 if any(abs((a + b) / 2 - at) < reach for at, reach in fans) else count):
            at, half = a + (i + 0.5) * (b - a) / count, (b - a) / count / 2
            near = [line for line in taken if abs(line - at) < half / 3]
            if near or half > min(gap / 8, region.axis_distance / 2):
                lines[near[0] if near else round(at, DIGITS)] = half - (abs(near[0] - at) if near else 0)
    return lines


def candidates_on_steel(
    problem: Problem,
    basis: Basis,
    steel: Steel,
    lines: Array,
    load_nodes: list[ExternalForce],
    layout: Layout,
    bond: bool,
    angle: float,
) -> tuple[GroundStructure, Array]:
    """A ground structure, and the force that each of its members may carry.

    Without `bond`, a bar may be used whether or not it is developed. Struts are to keep this `angle` from ties.
    """
    if layout.stirrups:
        lines = lines[~are_links(problem, steel, lines)]
    points, strips = _nodes(problem, lines, steel.segments[steel.bends], load_nodes, layout, angle)
    pairs = neighbouring_pairs(problem, points, min(layout.depth, problem.region.axis_distance) / 2)
    segments, strip = points[pairs], np.zeros(len(pairs))
    for k, upright in enumerate(along_the_web(problem, segments).T):
        strip[upright] = [strips[k].get(round(float(at), DIGITS), 0.0) for at in segments[upright, 0, k]]
    strip = np.minimum(strip, _room_from_bars(segments, lines) / 2)
    return with_ties(problem, basis, steel, lines, load_nodes, points, pairs, strip, bond)


def _strips_of(problem: Problem, stirrups: Sequence[float]) -> dict[float, float]:
    """Half the strip of each of these lines across the span, were they all ties."""
    corners = np.reshape(problem.region.polygon.bounds, (2, 2))
    segments = np.repeat(corners[None], len(stirrups), axis=0)
    segments[..., span_axis(problem)] = np.array(stirrups)[:, None]
    strips = between_ties_and_plates(problem, segments, heading(segments))
    return {round(at, DIGITS): float(half) for at, half in zip(stirrups, strips, strict=True)}


def neighbouring_pairs(problem: Problem, points: Array, margin: float) -> Array:
    """The pairs of points that see each other, with no point between them."""
    pairs = sight_lines(problem.region, points, margin)
    both = np.vstack([pairs, pairs[:, ::-1]])
    steps = points[both[:, 1]] - points[both[:, 0]]
    angle = np.round(np.arctan2(steps[:, 1] + 0.0, steps[:, 0]) + OFF_THE_ROUND, 4)
    order = np.lexsort((norm(steps), angle, both[:, 0]))
    hidden = np.zeros(len(both), bool)
    hidden[order[1:]] = (np.diff(both[order, 0]) == 0) & (np.diff(angle[order]) == 0)
    return pairs[~(hidden[: len(pairs)] | hidden[len(pairs) :])]


def along_the_web(problem: Problem, segments: Array) -> Array:
    """Whether web steel can lie along each segment: at one x, and at one y."""
    region = problem.region
    ends, index = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)
    clearance = region.clearance(ends)[index.reshape(-1, 2)].min(axis=1, keepdims=True)
    return (clearance > WEB_COVER * region.axis_distance) & (np.abs(heading(segments)) < EXACTLY_ALONG)


def with_ties(
    problem: Problem,
    basis: Basis,
    steel: Steel,
    lines: Array,
    load_nodes: list[ExternalForce],
    points: Array,
    pairs: Array,
    strips: Array,
    bond: bool,
) -> tuple[GroundStructure, Array]:
    """Each pair is a strut, and a tie too if it lies on one of the `lines` or has half a strip of web steel."""
    tie = np.flatnonzero((strips > 0) | np.any(on_lines(points, lines)[pairs].all(axis=1), axis=1))
    segments = points[pairs[tie]]
    strips = np.minimum(strips[tie], problem.region.side_room(segments))
    strengths = tie_strengths(problem, basis, steel, segments, strips, load_nodes, bond)
    structure = connect(points, pairs, tie[strengths > 0], load_nodes)
    return structure, np.append(np.full(len(pairs), np.inf), strengths[strengths > 0])


def _room_from_bars(segments: Array, lines: Array) -> Array:
    """The distance from each segment to the nearest line of bars beside it, which has the web steel up to half way."""
    share, gap = nearest_on(segments.mean(axis=1), lines)
    beside = (np.abs(cross(heading(segments)[:, None], heading(lines))) < ASKEW) & (share > 0) & (share < 1)
    return np.where(beside & (norm(gap) > TOUCH), norm(gap), np.inf).min(axis=1, initial=np.inf)


def _nodes(
    problem: Problem, lines: Array, bends: Array, load_nodes: list[ExternalForce], layout: Layout, angle: float
) -> tuple[Array, list[dict[float, float]]]:
    """Where bars, web lines and compression chords meet; and the web lines on each axis, with their half strips."""
    region, axis, depth = problem.region, problem.region.axis_distance, layout.depth
    gaps = layout.gaps[:: 1 - 2 * span_axis(problem)]
    starts = np.round(np.reshape([e.start for e in load_nodes], (-1, 2)), DIGITS)
    chords = shapely.get_coordinates((region.shrunk(depth) & region.polygon).simplify(axis / 2))
    level = [lines[np.abs(lines[:, 0, k] - lines[:, 1, k]) < HAIR, 0, k] for k in (0, 1)]
    inner = region.shrunk(FULL_COVER * min(depth, axis)) & region.polygon.buffer(HAIR, join_style="mitre")
    sloping = lines[np.abs(heading(lines)).min(axis=1) > EXACTLY_ALONG]

    def nodes(coarser: float) -> tuple[Array, list[dict[float, float]]]:
        coordinates, strips = [], []
        for k in (0, 1):
            near = gaps[k] * (coarser - 1) / 4
            fixed = merge_lines([starts[:, k], level[k], chords[:, k]], [HAIR, HAIR, min(depth, axis) / 2 + near])
            given = layout.stirrups and k == span_axis(problem)
            strips.append(
                _strips_of(problem, layout.stirrups) if given else _web_lines(problem, k, gaps[k] * coarser, fixed)
            )
            coordinates.append(sorted({*fixed, *strips[k]}))
        grid = Grid(coordinates)
        points = np.vstack([grid.nodes, grid.nodes_on(sloping, also=lines), chords])
        points = np.vstack([bends, points[norm(points[:, None] - bends).min(axis=1, initial=np.inf) > axis / 2]])
        kinks = _kinks(problem, starts, load_nodes, lines, strips, angle)
        points = np.vstack([points, kinks[norm(kinks[:, None] - points).min(axis=1) > axis / 3]])
        return points[shapely.contains_xy(inner, *points.T) | on_lines(points, lines).any(axis=1)], strips

    points, strips = coarsened(nodes, MOST_NODES_ON_STEEL, COARSER_ON_STEEL)
    return distinct(np.round(np.vstack([starts, points]), DIGITS), SAME_NODE), strips


def _kinks(
    problem: Problem,
    starts: Array,
    load_nodes: list[ExternalForce],
    lines: Array,
    strips: list[dict[float, float]],
    angle: float,
) -> Array:
    """Where a strut that leaves a plate's tie at just the least angle meets each line of stirrups.

    Bent there by a light stirrup, it can go on flatter than the rule would let it start.
    """
    k = span_axis(problem)
    stirrups = [*strips[k], *lines[np.abs(lines[:, 0, k] - lines[:, 1, k]) < HAIR, 0, k]]
    points = []
    for start, load_node in zip(starts, load_nodes, strict=True):
        if load_node.push > 0 and on_lines(start[None], lines).any():
            for at in stirrups:
                rise = abs(at - start[k]) * np.tan(np.radians(angle + SPARE_ANGLE))
                if problem.region.axis_distance < rise < problem.region.depth_under(load_node.plate):
                    points.append(
                        start + (at - start[k]) * np.eye(2)[k] + rise * np.sign(load_node.slide[1 - k]) * problem.across
                    )
    return np.reshape(points, (-1, 2))
