"""Buckling: of walls and columns under their compression, and of beams sideways."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stm.checks.check import Check, spacing_check, strength_check
from stm.codes.basis import Basis
from stm.codes.columns import MOST_STEEL
from stm.codes.rule import Rule
from stm.components.bracing import Strip, find_strips, unbraced_lengths
from stm.components.columns import steel_along
from stm.components.magnifier import is_slender
from stm.components.reinforced_truss import ReinforcedTruss
from stm.domain.limbs import find_limbs
from stm.domain.places import place_of

BEAM = 4.0  # depths: a shorter span is a wall, whose strips are checked, so its depth does not count against it


def check_buckling(model: ReinforcedTruss) -> Iterator[Check]:
    """The worst strip each way, of those that are slender. A test is braced, unless the case says how it is not."""
    code = model.basis.code
    if code.nominal and model.problem.region.effective_length is None:
        return
    strips = find_strips(model.problem, model.truss)
    slender = [s for s in strips if is_slender(code, s.length, s.thickness)]
    for in_plane in (False, True):
        checks = [_check(model, strip) for strip in slender if strip.in_plane == in_plane]
        yield from sorted(checks, key=lambda check: round(check.ratio, 9))[-1:]


def _check(model: ReinforcedTruss, strip: Strip) -> Check:
    region, basis = model.problem.region, model.basis
    area, fy = steel_along(region, model.steel, strip.section, np.eye(2)[strip.axis])
    way = "in its plane" if strip.in_plane else "out of its plane"
    fc, place = basis.at(region, strip.section).fc, f"{way} {place_of(strip.section.mean(axis=0))}"
    stress = buckling_stress(basis, fc, fy, area / strip.area, strip.thickness, strip.length)
    return strength_check("member", "buckling", place, strip.force, stress.on(Ag=strip.area))


def buckling_stress(basis: Basis, fc: float, fy: float, ratio: float, thickness: float, length: float) -> Rule:
    """The code's, with the effective length among its terms."""
    stress = basis.code.buckling_stress(fc, min(fy, basis.fy), min(ratio, MOST_STEEL), thickness, length)
    return replace(stress, terms=stress.terms | {"l0": length})


def check_lateral_bracing(model: ReinforcedTruss) -> Iterator[Check]:
    """Of a beam, by the breadth of its most heavily pressed chord."""
    problem, truss = model.problem, model.truss
    beams = [limb for limb in find_limbs(problem.region) if limb.axis == 0]
    length = max(unbraced_lengths(problem), default=0.0)
    if model.basis.code.nominal or not beams or not len(truss.struts):
        return
    height = max(limb.width for limb in beams)
    breadth = problem.region.thickness_at(truss.segments[np.argmin(truss.forces * np.abs(truss.headings[:, 0]))])
    yield from bracing_checks(model.basis, length, breadth, height)


def bracing_checks(basis: Basis, length: float, breadth: float, height: float) -> Iterator[Check]:
    rule = basis.code.unbraced_length(breadth, height if length > BEAM * height else breadth)
    if length > min(BEAM * height, rule.value):
        yield spacing_check("member", "lateral bracing", "", length, rule)
