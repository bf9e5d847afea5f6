"""A corbel's concrete, and its bars' ends. Its main steel is checked with the ties, and its links on a crack plane."""

from collections.abc import Iterator

import numpy as np

from stm.checks.check import Check, detailing_check, strength_check
from stm.checks.kinds import Kind
from stm.codes.provision import CorbelRules
from stm.domain.places import ANYWHERE, OfForce, Place
from stm.model.plane.corbels import Corbel
from stm.model.plane.plane_model import PlaneModel


def check_corbels(model: PlaneModel) -> Iterator[Check]:
    for corbel in model.corbels:
        yield from concrete_of_a_corbel(corbel.source, corbel.rules, corbel.section.shear, corbel.edge_height)
        if model.basis.code.corbel_end_clause and not model.basis.code.nominal:
            yield _free_end(model, corbel)


def concrete_of_a_corbel(source: str, rules: CorbelRules, shear: float, edge_height: float) -> Iterator[Check]:
    if rules.shear_limit:
        yield strength_check(OfForce(source), Kind.CORBEL_SHEAR, ANYWHERE, shear, rules.shear_limit)
    if rules.edge_height:
        place = Place("at the bearing's outer edge")
        yield detailing_check(OfForce(source), Kind.CORBEL_DEPTH, place, rules.edge_height, edge_height, "length")


def _free_end(model: PlaneModel, corbel: Corbel) -> Check:
    """Only the main bars that have a hook, a loop, a head or a plate there count."""
    ties, k = model.ties, int(np.flatnonzero(model.truss.ties == corbel.tie)[0])
    side = np.argmax(model.truss.segments[corbel.tie] @ corbel.outward)
    ends = ties.tie_steel.oriented(np.array([bar.ends for bar in model.steel.bars], str).reshape(-1, 2))[k, :, side]
    held = ties.resistance(k, ties.tie_steel.serves[k] & (ends != "straight"), 0.0)
    place = Place("its bars that are not straight at the free end")
    return strength_check(
        ties.subject(k), Kind.ANCHORAGE, place, ties.forces[k], held.under(model.basis.code.corbel_end_clause)
    )
