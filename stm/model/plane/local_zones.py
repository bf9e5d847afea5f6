"""The local zone of a proprietary anchor. Its maker answers for it, and the member's own checks begin at its back."""

from dataclasses import replace

import numpy as np

from stm.actions.problem import Problem
from stm.domain.plate import Plate
from stm.domain.tolerances import DRAWN, SAME_WAY
from stm.model.plane.confinement import thickness_behind

LARGEST = 2.0  # times each side of the anchor
LIKE_THE_ANCHOR = 1.25**2  # EN 1992-2 J.104.2: the most by which the rectangle's proportions differ from the anchor's


def local_zones(problem: Problem) -> dict[str, Plate]:
    """The section of each one, by its source. It is centred on the anchor, and overlaps no neighbour's."""
    region, zones = problem.region, {}
    for load in (load for load in problem.loads if load.proprietary):
        plate, thickness = load.plate, thickness_behind(region, load.plate)
        room = 2 * float(region.room((plate.at + DRAWN * plate.inward)[None], plate.along[None])[0])
        for other in problem.plates.values():
            aside, behind = np.abs((other.at - plate.at) @ np.array([plate.along, plate.inward]).T)
            if aside > DRAWN and behind < plate.width and other.inward @ plate.inward > SAME_WAY:
                room = min(room, 2 * aside * plate.width / (plate.width + other.width))
        sides = np.array([plate.width, min(plate.breadth, thickness)])
        factors = np.clip([room, thickness] / sides, 1.0, LARGEST)
        width, breadth = (sides * np.minimum(factors, LIKE_THE_ANCHOR * factors.min())).tolist()
        zones[load.source] = replace(plate, width=width, breadth=breadth)
    return zones
