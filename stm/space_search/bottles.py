"""A strut that goes straight through a wall spreads along it, and the truss shows the ties that hold it together."""

from dataclasses import replace

import numpy as np

from stm.actions.space_problem import SpaceProblem
from stm.domain.tolerances import SQUARE_ON
from stm.domain.vectors import norm
from stm.model.space.bursting import burstings
from stm.model.space.through_forces import thin_axis, through_forces
from stm.truss.space.proof import have_cover
from stm.truss.truss import Truss

WORTH_A_TIE = 0.05  # of the strut's force


def with_bottles(problem: SpaceProblem, truss: Truss) -> Truss:
    """Each such strut becomes two, with a tie between them behind each plate, which has the zone's own tension."""
    if not (through := through_forces(problem, truss)):
        return truss
    zones = {
        zone.source: zone
        for zone in burstings(problem, truss)
        if zone.source in through and not zone.spalling
        if zone.axis != thin_axis(problem.solid, problem.plates[zone.source])
    }
    sources = {e.node: e.source for e in truss.external if e.source in zones and e.share == 1}
    points, members, forces = list(truss.points), list[tuple[int, int]](), list[float]()
    for ends, force, way in zip(truss.members.tolist(), truss.forces.tolist(), truss.headings, strict=True):
        own = [zones[sources[node]] for node in ends if node in sources]
        if len(own) == 2 and abs(way @ own[0].plate.inward) > SQUARE_ON:
            arm = min(zone.arm for zone in own)
            aside = own[0].way * 2 * arm * min(zone.tension for zone in own) / -force
            pairs = truss.points[ends, None] + np.array([[way * arm], [-way * arm]]) + [aside, -aside]
            is_apart = (pairs[1, 0] - pairs[0, 0]) @ way > problem.solid.axis_distance
            if is_apart and norm(aside) > 2 * WORTH_A_TIE * arm and have_cover(problem, pairs).all():
                a, b, c, d = range(len(points), len(points) + 4)
                points += list(pairs.reshape(4, 3))
                members += [(ends[0], a), (ends[0], b), (ends[1], c), (ends[1], d), (a, c), (b, d), (a, b), (c, d)]
                slope = float(norm(aside)) / arm
                forces += [force / 2 * each for each in [np.hypot(1, slope)] * 4 + [1, 1, -slope, -slope]]
                continue
        members.append((ends[0], ends[1]))
        forces.append(force)
    return replace(
        truss, points=np.array(points), members=np.array(members), forces=np.array(forces), node_ids=(), member_ids=()
    ).named()
