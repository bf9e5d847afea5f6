"""The joints of a solid's columns with its beams: their shear, and the ties that go on through them."""

from collections.abc import Iterator

import numpy as np

from stm.checks.check import Check, spacing_check, strength_check
from stm.codes.columns import WIDEST
from stm.codes.rule import Rule
from stm.components.joints import DEEPEST_BEAM, SHORTEST
from stm.domain.tolerances import DRAWN, NO_PULL, OFF_A_NODE
from stm.space.checks.columns import tie_spacing
from stm.space.checks.sections import Section, sections_at, sections_beside
from stm.space.checks.steel import SpaceSteel
from stm.space.model.problem import SpaceProblem
from stm.truss.truss import Truss

WIDEST_BEAM = 2.0  # widths of the column: what is wider is a slab or a cap, and has their checks


def joint_checks(problem: SpaceProblem, truss: Truss, steel: SpaceSteel) -> list[Check]:
    """The worst of each kind. No cross beam is counted on to confine it."""
    checks = (
        []
        if steel.basis.code.nominal
        else [c for end in _column_ends(problem) for c in _checks(problem, truss, steel, *end)]
    )
    return list({check.kind: check for check in sorted(checks, key=lambda check: round(check.ratio, 9))}.values())


def _column_ends(problem: SpaceProblem) -> Iterator[tuple[Section, float]]:
    """Each section of a column just under or over a level that has corners, with a level just beyond that one."""
    solid = problem.solid
    for level in np.unique(solid.corners[:, solid.up].round())[1:-1].tolist():
        for sense in (-1, 1):
            for section in sections_at(solid, solid.up, level - sense * DRAWN):
                if section.area <= WIDEST * section.width**2 + DRAWN:
                    yield section, level + sense * DRAWN


def _checks(problem: SpaceProblem, truss: Truss, steel: SpaceSteel, column: Section, level: float) -> Iterator[Check]:
    solid, basis, up = problem.solid, steel.basis, column.axis
    sides, way = (
        np.ptp(np.reshape(column.outline.bounds, (2, 2)), axis=0),
        np.eye(3)[up] * np.sign(level - column.level),
    )
    beams = list(sections_beside(solid, column, level))
    for k, beam in beams:
        box, along = np.reshape(beam.outline.bounds, (2, 2)), np.eye(3)[beam.axis]
        low, high = box[:, up - (up > beam.axis)]
        breadth = beam.area / (high - low)
        is_long = solid.room(beam.in_space(beam.centroid), np.array([along, -along])).min() >= SHORTEST * (high - low)
        is_a_column = solid.room(column.in_space(column.centroid), -way) >= SHORTEST * sides[k]
        if breadth > WIDEST_BEAM * sides[1 - k] or not (is_long and is_a_column):
            continue
        joint = Section(up, (low + high) / 2 + OFF_A_NODE, column.outline)
        if (shear := abs(joint.crossings(truss).shear[k])) > NO_PULL * problem.total_load:
            goes_on = solid.room(joint.in_space(joint.centroid), way) >= 1.5 * (high - low) - 2 * DRAWN
            continuing, fc = int(goes_on) + (sum(j == k for j, _ in beams) > 1), joint.strength(solid, basis.fc)
            stress = basis.code.joint_shear(fc, continuing)
            yield strength_check("member", "joint shear", joint.place, shear, stress.on(Aj=joint.area))
            if high - low <= DEEPEST_BEAM * sides[k]:
                ratio, widest = basis.code.joint_ties(fc, basis.fy)
                gap, size = tie_spacing(joint, (low, high), steel)
                terms = {"s": widest, "At": np.pi * min(size, sides[k]) ** 2 / 2, "ρ": ratio.value, "b": sides[1 - k]}
                most = min(widest, terms["At"] / (ratio.value * terms["b"]))
                rule = Rule(most, ratio.clause, "min({s}, {At} / ({ρ} · {b}))", terms)
                yield spacing_check("member", "joint ties", joint.place, gap, rule)
