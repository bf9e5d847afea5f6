"""What the steel of a member can carry along each candidate tie."""

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.bars.bars import Steel
from stm.bars.development import counted_length, developed_share
from stm.bars.plane_ends import Starts, find_ends, web_shares
from stm.bars.rows import ASKEW
from stm.bars.tendons import tendon_forces
from stm.bars.tie_kinds import FAN, are_longitudinal, end_supports
from stm.capacity.tie_axes import on_lines, tie_axes
from stm.codes.basis import Basis
from stm.domain.region import ALONG_FACE
from stm.domain.tolerances import ACROSS, SAME_NODE
from stm.domain.vectors import Array, cross, heading, norm
from stm.model.plane.tie_steel import find_tie_steel


def tie_strengths(
    problem: Problem,
    basis: Basis,
    steel: Steel,
    segments: Array,
    strips: Array,
    load_nodes: list[ExternalForce],
    bond: bool,
) -> Array:
    """What each tie could carry at best; the checks on a truss then say how much of that it does."""
    code, axis = basis.code, problem.region.axis_distance
    tie_steel = find_tie_steel(problem, segments, steel, strips)
    ends = find_ends(problem, basis, steel)
    outer = end_supports(problem)
    extensions, (plated, at_support) = np.full((len(segments), 2), axis), np.zeros((2, len(segments), 2), bool)
    # Where a tie ends on a line of other bars, the node is as high as their tie, and its strut takes it further.
    tips, others = segments.reshape(-1, 2), tie_axes(problem, steel)
    crossed = np.abs(cross(np.repeat(heading(segments), 2, axis=0)[:, None], heading(others))) > ACROSS
    band = np.minimum(problem.region.clearance(tips), ALONG_FACE * axis) * (on_lines(tips, others) & crossed).any(
        axis=1
    )
    extensions = np.maximum(extensions, band.reshape(-1, 2) * (1 if code.anchors_from_the_nodes_edge else 2))
    zones = np.maximum(band.reshape(-1, 2), axis)
    for e in load_nodes:
        here = norm(segments - e.start) < SAME_NODE
        fan = 0.0 if code.anchors_from_the_nodes_edge else max(e.near, axis) / FAN
        extensions[here], plated[here], at_support[here] = e.plate.width / 2 + fan, True, e.source in outer
        zones[here] = e.plate.width / 2
    widths = np.maximum(extensions, _half_widths_crossed(segments, tie_steel.spread / 2 + axis) * ~plated)
    available = np.maximum(counted_length(code, tie_steel.beyond, widths[:, None], zones[:, None]), 0)
    partial = np.where(at_support[:, None], *(tie_steel.oriented(ends.partial[..., k]) for k in (1, 0)))
    shares = developed_share(available, tie_steel.oriented(ends.lengths), partial)
    # Away from the plates there is a choice of nodes, so a tie takes no bar that has less than its least length.
    shares *= (available >= tie_steel.oriented(ends.least)) | plated[:, None]
    shares = tie_steel.serves * (shares.min(axis=2, initial=1.0) if bond else 1.0)
    strengths = np.array([[bar.area * code.tie(bar.fy, kind).value for bar in steel.bars] for kind in (False, True)])
    level = np.abs(heading(segments)[:, 1]) < ASKEW
    web = np.where(
        level, *(web_shares(problem, basis, steel.web, k, segments, Starts(extensions, zones)) for k in (0, 1))
    )
    web *= tie_steel.web_area * np.where(level, *(code.tie(fy, False).value for fy in steel.web.strengths))
    tendons = tendon_forces(problem, basis, segments)
    return (shares * strengths[are_longitudinal(problem, segments).astype(int)]).sum(axis=1) + web + tendons


def _half_widths_crossed(segments: Array, halves: Array) -> Array:
    """At each end of each tie, the largest of the `halves` of the ties that end there too, across it."""
    nodes = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)[1].reshape(-1, 2)
    along, widest = (np.abs(heading(segments)) < ASKEW)[:, ::-1], np.zeros((nodes.size, 2))
    np.maximum.at(widest, nodes, (halves[:, None] * along)[:, None])
    return (widest[nodes] * along[:, None, ::-1]).max(axis=2)
