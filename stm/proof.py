"""The rules of a valid truss, proved from the finished truss alone."""

from collections.abc import Iterator

import numpy as np
import shapely

from stm.geometry import cross, crossings, dot, nearest_on, norm
from stm.problem import Problem
from stm.truss import Truss

LEAST_ANGLE = 25.0  # degrees between a strut and a tie
BALANCE = 9e-4  # of the total load; a mechanism drawn to the nearest millimetre balances about this well


def faults(problem: Problem, truss: Truss, *, angles: bool = True, cover: bool = True) -> Iterator[str]:
    """Every way in which a named truss is not valid. The rules on `angles` and on the ties' `cover` can be left out."""
    yield from _out_of_balance(problem, truss)
    yield from _off_their_plates(problem, truss)
    yield from _outside(problem, truss)
    yield from _entangled(problem, truss)
    if cover:
        yield from uncovered_ties(problem, truss)
    if angles:
        for (_, strut, tie), angle in zip(truss.strut_tie_pairs, truss.strut_tie_angles, strict=True):
            if angle < LEAST_ANGLE - 1e-3:
                yield f"{truss.member_ids[strut]} and {truss.member_ids[tie]} meet at {angle:.1f}°"


def _out_of_balance(problem: Problem, truss: Truss) -> Iterator[str]:
    left_over = truss.imbalance()
    for node in np.argsort(-norm(left_over), kind="stable"):
        if not norm(left_over[node]) <= BALANCE * problem.total_load:
            x, y = np.round(left_over[node] / 1000, 1) + 0.0
            yield f"node {truss.node_ids[node]} is out of balance by [{x:g}, {y:g}] kN"


def _off_their_plates(problem: Problem, truss: Truss) -> Iterator[str]:
    tolerance = BALANCE * problem.total_load
    for load in problem.loads:
        if norm(sum((e.force for e in truss.external if e.source == load.source), -load.force)) > tolerance:
            yield f"{load.source} is not carried in full"
    for support in (s for s in problem.supports if s.fix == "clamped"):
        plate = support.plate
        arms = truss.points[[e.node for e in truss.external if e.source == support.source]] - plate.at
        if (np.abs(arms @ plate.inward) > 1).any() or (np.abs(arms @ plate.along) > plate.width / 2 + 1).any():
            yield f"{support.source} reacts off its face"
    for source, plate in problem.plates.items():
        shares = [(truss.points[e.node] - plate.at, e) for e in truss.external if e.source == source]
        exact = sum(float(cross(arm, e.force)) for arm, e in shares)
        behind = sum(float(cross(arm @ plate.along * plate.along, e.force)) for arm, e in shares)
        force = sum(float(norm(e.force)) for _, e in shares)
        if min(abs(exact), abs(behind)) > 0.02 * plate.width * force + 1e-6 * tolerance * problem.region.size:
            yield f"{source} misses its line of action by {abs(exact) / force:.0f} mm"
        for arm, e in shares:
            way = shapely.LineString([e.plate.at + 1e-2 * arm / max(norm(arm), 1e-9), plate.at + arm])
            if arm @ plate.inward < -1 or problem.region.continued.intersection(way).length < way.length - 1:
                yield f"{source} cannot reach its node {truss.node_ids[e.node]} through concrete"


def _outside(problem: Problem, truss: Truss) -> Iterator[str]:
    concrete = problem.region.polygon.buffer(1e-5 * problem.region.size, join_style="mitre")
    for member in np.flatnonzero(~shapely.covers(concrete, shapely.linestrings(truss.segments))):
        yield f"{truss.member_ids[member]} leaves the concrete"


def uncovered_ties(problem: Problem, truss: Truss) -> Iterator[str]:
    """Ties nearer a face than the axis distance. A tie may end as near a face as the plate that it serves."""
    region, allowed = problem.region, np.full(len(truss.points), problem.region.axis_distance)
    for e in truss.external:
        if e.role != "clamped" and e.far:
            allowed[e.node] = min(allowed[e.node], region.clearance(e.start[None])[0])
    distance = shapely.distance(shapely.linestrings(truss.segments[truss.ties]), region.continued.boundary)
    for tie in truss.ties[distance < 0.99 * allowed[truss.members[truss.ties]].min(axis=1, initial=np.inf)]:
        yield f"{truss.member_ids[tie]} is nearer a face than axis_distance"


def _entangled(problem: Problem, truss: Truss) -> Iterator[str]:
    ids, segments, tolerance = truss.member_ids, truss.segments, 1e-5 * problem.region.size
    strut = truss.forces < 0
    touches = norm(nearest_on(truss.points, segments)[1]) <= tolerance
    touches[truss.members.T, np.arange(len(segments))] = False
    touching = touches[truss.members].any(axis=1)
    meet = crossings(segments, segments) | touching | touching.T
    ends = dot(segments[None] - segments[:, None, :1], truss.headings[:, None, None])
    shared = np.minimum(ends.max(axis=2), truss.lengths[:, None]) - np.maximum(ends.min(axis=2), 0)
    aside = np.abs(cross(segments[None] - segments[:, None, :1], truss.headings[:, None, None])).max(axis=2)
    loaded = truss.forces != 0
    overlap = (aside <= tolerance) & (shared > tolerance) & loaded & loaded[:, None]
    for a, b in np.argwhere(np.triu(overlap, 1)):
        yield f"{ids[a]} and {ids[b]} overlap"
    for a, b in np.argwhere(np.triu(meet & strut & strut[:, None] & ~overlap, 1)):
        yield f"struts {ids[a]} and {ids[b]} cross; join them at a node"
