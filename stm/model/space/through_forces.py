"""Forces that go straight through a wall, from a plate to one opposite, as those of jacks on a tunnel segment do.

The wall may be skew or curved in plan, so each such plate is turned to lie along it.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import permutations

import numpy as np

from stm.actions.space_problem import SpacePlate, SpaceProblem
from stm.domain.plan import plan_of
from stm.domain.solid import MemberKind, Solid
from stm.domain.tolerances import DRAWN, SAME_WAY, SQUARE_ON
from stm.domain.vectors import both_ways, norm, unit
from stm.truss.truss import Truss

ALIKE = 0.9  # of the larger of two forces: the least that the other has, for it to go through


@lru_cache(4096)
def along_the_wall(solid: Solid, plate: SpacePlate) -> SpacePlate:
    """A plate on a z face of a wall, with its first axis along the wall there, and the same second moments."""
    if solid.kind is not MemberKind.BEAM or solid.across != 2 or abs(plate.inward[2]) < SQUARE_ON:
        return plate
    normals = np.pad(plan_of(solid).normals, [(0, 0), (0, 1)])
    widths = solid.room(plate.at + DRAWN * plate.inward, both_ways(normals)).sum(axis=0)
    # At a vertex of a curve, two faces are as near as each other.
    nearest = normals[widths <= widths.min() + DRAWN / 10]
    thin = unit(np.sign(nearest @ nearest[0]) @ nearest)
    if np.abs(plate.axes @ thin).max() > SQUARE_ON:
        return plate
    axes = np.array([np.cross(thin, plate.inward), thin])
    width, breadth = np.sqrt((axes @ plate.axes.T) ** 2 @ plate.sides**2).tolist()
    return replace(plate, width=width, breadth=breadth, axes=axes)


def thin_axis(solid: Solid, plate: SpacePlate) -> int | None:
    """The axis of a plate that runs through the thickness of a wall, if one does."""
    if solid.kind is not MemberKind.BEAM:
        return None
    if along_the_wall(solid, plate) is not plate:
        return 1
    across = np.flatnonzero(np.abs(plate.axes[:, solid.lateral[0]]) > SAME_WAY)
    return int(across[0]) if len(across) else None


def through_forces(problem: SpaceProblem, truss: Truss) -> dict[str, str]:
    """The source of each such force, with that of the plate opposite."""
    if problem.solid.kind is not MemberKind.BEAM:
        return {}
    pushes = {source: truss.push_of(source) for source in problem.plates if source not in problem.faces}
    return {
        source: facing
        for source, facing in permutations(pushes, 2)
        for plate, other in [(problem.plates[source], problem.plates[facing])]
        if other.inward @ plate.inward < -SQUARE_ON and norm(plate.local(other.at)[:2]) < DRAWN
        if min(pushes[source], pushes[facing]) > ALIKE * max(pushes[source], pushes[facing])
    }
