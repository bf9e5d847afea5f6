"""A load along a long stretch of face, such as a floor's on a wall.

Where it drags along its face, its nodes lie behind it and off its line of action. A short plate's anchors take that
moment. A line load hands it to the member, as a couple on the nodes at its two ends.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Load, Problem
from stm.domain.limbs import WIDEST_COLUMN
from stm.domain.plate import Plate
from stm.domain.region import Region
from stm.domain.tolerances import DRAWN, NOISE_DIGITS, SAME_WAY
from stm.domain.vectors import Array, cross, norm

WORTH_AN_END = 1.1  # end shares: a shorter share has its node on the chord as it is


def is_line(region: Region, plate: Plate) -> bool:
    """Whether it is longer than the member's parts are wide."""
    return plate.width > region.typical_width and not plate.height


def is_a_floor(region: Region, plate: Plate) -> bool:
    """Whether it is a line load that is too long for any column's."""
    return is_line(region, plate) and plate.width > WIDEST_COLUMN * region.usual_thickness


def part_of(load_node: ExternalForce, start: float, end: float) -> ExternalForce:
    """The part of a force that acts between two distances from the middle of its plate."""
    plate, part = load_node.plate, (end - start) / load_node.plate.width
    own = replace(plate, at=plate.at + (start + end) / 2 * plate.along, width=end - start)
    return replace(load_node, force=load_node.force * part, share=load_node.share * part, plate=own)


def is_off_its_line(shares: Sequence[ExternalForce], nodes: Array) -> bool:
    """Whether the shares of one force, on their `nodes`, miss its line of action."""
    return bool(abs(missed_moment(shares, nodes)) > DRAWN * norm(np.sum([e.force for e in shares], axis=0)))


def missed_moment(shares: Sequence[ExternalForce], nodes: Array) -> float:
    middle = np.average([e.plate.at for e in shares], axis=0, weights=[e.share for e in shares])
    return float(cross(nodes - middle, np.array([e.force for e in shares])).sum())


def with_end_shares(region: Region, shares: Sequence[ExternalForce]) -> list[ExternalForce]:
    """The shares of a line load, with a short share at each end, whose node lies where a chord along the next face
    would. A lone share gives a quarter to each end, since its one node would have nearly all of the load to lift.
    """
    found = list(shares)
    length = 2 * region.axis_distance if len(found) > 1 else found[0].plate.width / 4
    if 2 * (half := found[0].plate.width / 2) > WORTH_AN_END * length:
        found[:1] = part_of(found[0], -half, length - half), part_of(found[0], length - half, half)
    if 2 * (half := found[-1].plate.width / 2) > WORTH_AN_END * length:
        found[-1:] = part_of(found[-1], -half, half - length), part_of(found[-1], half - length, half)
    return found


def with_its_moment(shares: Sequence[ExternalForce], nodes: Array) -> list[ExternalForce]:
    """The shares, with a couple on the two outermost that brings them back to their force's line of action."""
    plate, found = shares[0].plate, list(shares)
    first, last = np.argsort(nodes @ plate.along, kind="stable")[[0, -1]]
    if abs(arm := float(cross(nodes[last] - nodes[first], plate.inward))) > DRAWN:
        push = missed_moment(shares, nodes) / arm * plate.inward
        found[first] = replace(found[first], force=found[first].force + push)
        found[last] = replace(found[last], force=found[last].force - push)
    return found


def stretches(problem: Problem, load: Load) -> list[ExternalForce]:
    """A load, cut wherever another line load on its line begins or ends. Loads that overlap then share their nodes."""
    region, plate, half = problem.region, load.plate, load.plate.width / 2
    ends = [
        float((other.at - plate.at) @ plate.along) + way * other.width / 2
        for other in (*(each.plate for each in problem.loads), *problem.other_plates)
        if is_line(region, plate) and is_line(region, other) and other.inward @ plate.inward > SAME_WAY
        if abs((other.at - plate.at) @ plate.inward) < DRAWN
        for way in (-1, 1)
    ]
    ends = np.unique(
        np.round([end for end in ends if abs(end) < half - 2 * region.axis_distance], NOISE_DIGITS)
    ).tolist()
    whole = ExternalForce(load.source, "load", load.force, plate)
    return [part_of(whole, a, b) for a, b in pairwise([-half, *ends, half])] if ends else [whole]
