"""The axes of the ties that a member's bars can form."""

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.bars.bars import Steel
from stm.bars.rows import ASKEW
from stm.bars.tie_kinds import in_hanger_zones
from stm.domain.region import ALONG_FACE
from stm.domain.segments import intersections, nearest_on
from stm.domain.tolerances import NO_LENGTH, TOUCH
from stm.domain.vectors import Array, cross, dot, heading, left, norm


def tie_axes(problem: Problem, steel: Steel) -> Array:
    """The axes of the ties that the bars can form. Layers close together make one tie, at their centroid."""
    axis = problem.region.axis_distance
    widest = max((plate.hanger_reach for plate in problem.flanges), default=0.0)
    groups: list[list[int]] = []
    for k, bar in enumerate(steel.bars):
        along, normal = heading(bar.segment), left(heading(bar.segment))

        def beside(
            other: Array, bar_segment: Array = bar.segment, along: Array = along, normal: Array = normal
        ) -> bool:
            ends = np.abs(np.sort(other @ along) - np.sort(bar_segment @ along)).max()
            near = abs((other[0] - bar_segment[0]) @ normal) <= min(2 * axis, problem.region.typical_width / 4)
            # Hangers on both sides of a section make one tie on its axis.
            pair = np.array([other, bar_segment])
            near = near or (in_hanger_zones(problem, pair).all() and np.ptp(pair @ normal) <= 2 * widest)
            return bool(abs(cross(heading(other), along)) < ASKEW and near and ends <= 2 * axis)

        joined = [group for group in groups if any(beside(steel.bars[j].segment) for j in group)]
        members = [k, *(j for group in joined for j in group)]
        hangers = in_hanger_zones(problem, steel.segments[members]).all()
        if np.ptp(steel.segments[members, 0] @ normal) > 2 * (widest if hangers else ALONG_FACE * axis):
            joined, members = [], [k]
        groups = [*(group for group in groups if group not in joined), members]
    lines = []
    for group in groups:
        along = heading(steel.bars[group[0]].segment)
        ends = np.array([steel.bars[j].segment for j in group])
        centre = np.average(ends.mean(axis=1), axis=0, weights=[steel.bars[j].area for j in group])
        reach = np.sort(dot(ends - centre, along), axis=1)
        # Round a corner, the layers' ends lie on either side of their axis's.
        bent = steel.bends[group[0]]
        span = np.where(bent, reach.mean(axis=0), [reach[:, 0].max(), reach[:, 1].min()])
        lines.append(centre + np.outer(span, along))
    return np.array(lines).reshape(-1, 2, 2)


def on_lines(points: Array, lines: Array) -> Array:
    """Whether each point lies on each line."""
    return norm(nearest_on(points, lines)[1]) < TOUCH


def bar_depth(problem: Problem, load_node: ExternalForce, lines: Array) -> float | None:
    """How far along its line a load node meets the first bar that crosses behind its plate."""
    reach, share = intersections(load_node.plate.at, load_node.slide, lines)
    steep = np.abs(cross(load_node.slide, heading(lines))) > 0.5
    reach = reach[
        steep & (share >= 0) & (share <= 1) & (reach >= 0) & (reach <= max(load_node.far, load_node.near) + NO_LENGTH)
    ]
    return float(reach.min()) if len(reach) else None


def span_axis(problem: Problem) -> int:
    return int(problem.across[0])


def are_links(problem: Problem, steel: Steel, lines: Array) -> Array:
    """Whether each line is that of closed bars across the span, among web steel that runs the same way."""
    k, links = span_axis(problem), steel.segments[steel.closed]
    if not steel.web.ratios[1 - k]:
        return np.zeros(len(lines), bool)
    links = links[np.abs(heading(links)[:, k]) < ASKEW]
    near = norm(nearest_on(lines.mean(axis=1), links)[1]) <= problem.region.axis_distance
    return (np.abs(heading(lines)[:, k]) < ASKEW) & near.any(axis=1)
