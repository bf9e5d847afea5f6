"""The ties through the thickness behind a narrow plate, and the bearing under a tendon's anchor."""

from collections.abc import Iterator

import numpy as np

from stm.bars.development import LARGEST_CLOSED
from stm.checks.check import Check, strength_check
from stm.checks.kinds import Kind
from stm.checks.scope import for_design_only
from stm.domain.places import OfForce, Place
from stm.model.plane.confinement import confinement, spreadings, thickness_behind
from stm.model.plane.local_zones import local_zones
from stm.model.plane.plane_model import PlaneModel


def check_cross_ties(model: PlaneModel) -> Iterator[Check]:
    """A tie that could serve several plates counts for the one that needs it most."""
    code, found = model.basis.code, spreadings(model.problem, model.truss, model.basis.code.nominal)
    areas, forces = np.zeros((2, len(found)))
    rows = [row for row in model.steel.cross_ties if found and row.diameter <= LARGEST_CLOSED]
    ties = [(row, serves) for row in rows for serves in np.transpose([each.holds(row.points) for each in found])]
    tensions = np.array([each.tension for each in found])
    for row, serves in sorted((tie for tie in ties if tie[1].any()), key=lambda tie: tie[1].sum()):
        k = np.argmin(np.where(serves, forces / tensions, np.inf))
        areas[k], forces[k] = areas[k] + row.area / row.count, forces[k] + row.area / row.count * row.fy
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
