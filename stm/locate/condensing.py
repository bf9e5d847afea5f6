"""From a trial of many members to one of few, in steps that keep it near balance.

On a grid's fixed nodes, loads balance only with the help of many light members. Once the nodes may move, most of those
can go, and nodes that come together become one.
"""

from dataclasses import replace

import numpy as np

from stm.domain.segments import nearest_on, within
from stm.domain.tolerances import EXACTLY_ALONG
from stm.domain.vectors import Array, heading, norm
from stm.ground_structure.conflicts import clashes
from stm.ground_structure.search_settings import (
    BREACH_PROGRESS,
    FEASIBLE,
    LONG_MOVE,
    MERGERS,
    MOST_STEPS,
    NEARLY_BALANCED,
    ONE_NODE,
    PRESSURE,
    ROUGHLY_IDLE,
    SHORT_MOVE,
    SIGHT_MARGIN,
    SLOWING,
    SNAP,
    WORTH_A_MERGER,
)
from stm.ground_structure.structure import GroundStructure
from stm.locate.candidates import with_ties
from stm.locate.fit import first_margins, reshaped
from stm.locate.oriented_problem import OrientedProblem
from stm.locate.score import Objective, score
from stm.locate.simplifying import is_buildable
from stm.truss.connections import merged, tidy, without
from stm.truss.truss import Truss


def condensed(oriented: OrientedProblem, objective: Objective, truss: Truss) -> Truss | None:
    """Long steps first, then near nodes are merged: all at once, or else in halves."""
    region = oriented.region
    best = _in_balance(oriented, objective, truss, LONG_MOVE * region.typical_width)
    best = best or _in_balance(oriented, objective, truss, SHORT_MOVE * region.typical_width)
    if best is None:
        return None
    refused, most = np.zeros((0, 2)), len(best.points)
    for _ in range(MERGERS):
        pairs = _near_nodes(oriented, objective, best, refused)[:most]
        if not len(pairs):
            break
        every = oriented.with_images(best, pairs)
        changed = merged(best, every)
        move = float(norm(np.diff(best.points[pairs], axis=1)).max())
        fitted = changed and _in_balance(oriented, objective, changed, max(move, SHORT_MOVE * region.typical_width))
        if fitted and score(oriented, objective, fitted) < score(oriented, objective, best) + WORTH_A_MERGER:
            best = fitted
        elif len(pairs) > 1:
            most = len(pairs) // 2
        else:
            refused = np.vstack([refused, best.points[every].mean(axis=1)])
    return best


def _in_balance(oriented: OrientedProblem, objective: Objective, truss: Truss, move: float) -> Truss | None:
    """The truss after ever shorter steps, once they have left it valid; None if they cannot."""
    region, scale, unmet = oriented.region, oriented.force_scale, np.inf
    for step in range(MOST_STEPS):
        if not (len(truss.members) and within(region.continued, truss.segments).all()):
            break
        margins, spare = first_margins(oriented, truss, objective), _spare_members(oriented, truss)
        found = reshaped(oriented, truss, margins, spare, move, PRESSURE * objective.simplicity)
        if found is None or (step >= 2 and found[1] > BREACH_PROGRESS * unmet):
            break
        count, truss = len(truss.members), tidy(found[0], ROUGHLY_IDLE * scale, SNAP * region.axis_distance)
        if within(region.continued, (pruned := without(truss, np.zeros(0, int))).segments).all():
            truss = pruned
        if found[1] > FEASIBLE:
            unmet = found[1]
            continue
        is_balanced = norm(truss.imbalance()).max() < NEARLY_BALANCED * scale
        if is_balanced and len(truss.members) == count and is_buildable(oriented, truss):
            return truss
        move, unmet = SLOWING * move, np.inf
    return None


def _spare_members(oriented: OrientedProblem, truss: Truss) -> GroundStructure:
    """The members that could join two nodes of the truss without being in the way of those that it has."""
    points, axis = truss.points, oriented.region.axis_distance
    free = np.triu(np.ones((len(points), len(points)), bool), 1)
    free[tuple(np.sort(truss.members, axis=1).T)] = False
    pairs = np.argwhere(free)
    crossing, _ = clashes(
        points[pairs], np.ones(len(pairs), bool), truss.segments[truss.struts], np.ones(len(truss.struts), bool), 0
    )
    level = np.abs(heading(points[pairs])).min(axis=1) < EXACTLY_ALONG
    pairs = pairs[~crossing.any(axis=1) | level]
    passed = norm(nearest_on(points, points[pairs])[1]) < SNAP * axis
    pairs = pairs[passed.sum(axis=0) == 2]
    pairs = pairs[
        oriented.region.admits(
            points[pairs], min(axis / 2, SIGHT_MARGIN * float(oriented.region.clearance(points).min()))
        )
    ]
    every = with_ties(oriented, points, pairs, ())
    crossing, flat = clashes(every.segments, every.sign < 0, truss.segments, truss.forces < 0, oriented.least_angle)
    clear = ~(crossing | flat).any(axis=1)
    return replace(every, members=every.members[clear], sign=every.sign[clear])


def _near_nodes(oriented: OrientedProblem, objective: Objective, truss: Truss, refused: Array) -> Array:
    """Pairs of nodes whose zones would overlap, the nearest first; but none about the `refused` places."""
    region, sizes = oriented.region, np.abs(truss.forces)
    widths = np.zeros(len(truss.points))
    np.maximum.at(widths, truss.members.ravel(), np.repeat(sizes, 2))
    widths /= objective.strut_stress * region.thicknesses(truss.points)
    near = np.maximum(ONE_NODE * region.axis_distance, np.maximum(widths[:, None], widths))
    closeness = np.round(norm(truss.points[:, None] - truss.points) / near, 4)
    held = np.isin(np.arange(len(widths)), [e.node for e in truss.external])
    pinned = oriented.is_pinned(truss.points)
    middles = (truss.points[:, None] + truss.points) / 2
    closeness[(norm(middles[:, :, None] - refused) < region.axis_distance).any(axis=2)] = np.inf
    closeness[(held[:, None] & held) | pinned[:, None] | pinned | np.eye(len(held), dtype=bool)] = np.inf
    nearest = closeness == closeness.min(axis=1, keepdims=True)
    pairs = np.argwhere(np.triu(nearest & nearest.T & (closeness < 1)))
    return pairs[np.argsort(closeness[tuple(pairs.T)], kind="stable")]
