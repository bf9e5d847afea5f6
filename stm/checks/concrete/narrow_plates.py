"""The ties through the thickness behind a narrow plate, and the bearing under a tendon's anchor."""

from collections.abc import Iterator

import numpy as np

from stm.bars.development import LARGEST_CLOSED
from stm.checks.check import Check, strength_check
from stm.checks.kinds import Kind
from stm.checks.scope import for_design_only
from stm.domain.places import OfForce, Place
from stm.domain.tolerances import ROUNDING
from stm.model.plane.confinement import confinement, spreadings, thickness_behind
from stm.model.plane.local_zones import local_zones
from stm.model.plane.plane_model import PlaneModel

SHARINGS = 100  # rounds


def check_cross_ties(model: PlaneModel) -> Iterator[Check]:
    """Plates share the ties that could serve several of them, so that their steel is stressed alike."""
    code, found = model.basis.code, spreadings(model.problem, model.truss, model.basis.code.nominal)
    rows = [row for row in model.steel.cross_ties if row.diameter <= LARGEST_CLOSED]
    points = np.vstack([np.zeros((0, 2)), *(row.points for row in rows)])
    own, fy = np.reshape([(row.area / row.count, row.fy) for row in rows for _ in row.points], (-1, 2)).T
    shares = np.reshape([each.holds(points) for each in found], (len(found), len(points))).astype(float)
    tensions = np.array([each.tension for each in found])
    for _ in range(SHARINGS):
        shares *= (tensions / np.maximum(shares @ (own * fy), ROUNDING))[:, None]
        shares /= np.maximum(shares.sum(axis=0), ROUNDING)
    areas, forces = shares @ own, shares @ (own * fy)
    for each, area, force in zip(found, areas, forces, strict=True):
        steel = code.tie(force / area if area else model.basis.fy, False).on(As=area).under(code.bursting_clause)
        if area or not code.nominal:  # in a test, plain concrete has its tensile strength
            yield strength_check(
                OfForce(each.source), Kind.CROSS_TIES, Place("through the thickness"), each.tension, steel
            )


@for_design_only
def check_anchors(model: PlaneModel) -> Iterator[Check]:
    """The bearing under each anchor as it is stressed. No other load need act then, so its node has no tie.

    A proprietary anchor bears with its whole local zone, which nothing confines.
    """
    problem, code, zones = model.problem, model.basis.code, local_zones(model.problem)
    for load in (load for load in problem.loads if load.jacking):
        plate, thickness = zones.get(load.source, load.plate), thickness_behind(problem.region, load.plate)
        fci = model.basis.maturity * model.basis.at(problem.region, plate.at[None]).fc
        stress = code.face(fci, "CCC", "bearing", model.web)
        assert stress is not None
        stress = stress if load.proprietary else stress.times(**confinement(problem, plate, code))
        place = Place("behind its local zone, while it is stressed" if load.proprietary else "while it is stressed")
        bearing = stress.on(w=plate.width, b=min(plate.breadth, thickness))
        yield strength_check(OfForce(load.source), Kind.ANCHOR_BEARING, place, load.jacking, bearing)
