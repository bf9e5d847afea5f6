"""The ties of a solid: the bars in each band as far as they are anchored, and the links of each bursting zone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from stm.actions.space_problem import SpacePlate, SpaceProblem
from stm.bars.bars import steel_resistance
from stm.checks.check import Check, detailing_check, spacing_check, strength_check, worst_of
from stm.checks.kinds import Kind
from stm.codes.rule import Resistance, at_most
from stm.domain.places import OfForce, OfMember, Place
from stm.domain.segments import closest_approach
from stm.domain.solid import MemberKind, Solid
from stm.domain.tolerances import SAME_WAY
from stm.domain.vectors import Array, both_ways
from stm.model.space.bands import Band, anchorages, is_longitudinal
from stm.model.space.space_model import SpaceModel
from stm.model.space.steel import AnchoredEnd, SpaceSteel

OFF_CENTRE = 2 / 3  # of its reach: how far the centroid of a band's bars may lie to one side


def check_ties_in_space(model: SpaceModel) -> Iterator[Check]:
    truss = model.truss
    for (tie, band), shares in zip(model.bands.items(), model.shares, strict=True):
        yield from tie_checks(model.problem, truss.member(tie), truss.forces[tie], band, model.steel, shares)


def check_bursting_in_space(model: SpaceModel) -> Iterator[Check]:
    truss, code = model.truss, model.basis.code
    for zone, areas in zip(model.bursting, model.bursting_areas, strict=True):
        held = steel_resistance(model.basis, model.steel, areas, False).under(code.bursting_clause)
        if areas.any() or zone.ties or not code.nominal:  # in a test, plain concrete has its tensile strength
            place = Place.along(int(np.argmax(np.abs(zone.way))))
            kind, place = (Kind.SPALLING, Place.at(zone.plate.at)) if zone.spalling else (Kind.BURSTING, place)
            yield strength_check(OfForce(zone.source), kind, place, zone.tension, held)
        for tie in zone.ties:
            place, part = Place("the links behind {}", OfForce(zone.source)), {"As": model.tie_areas[tie].sum()}
            yield strength_check(truss.member(tie), Kind.TIE, place, truss.forces[tie], replace(held, area=part))


def tie_checks(
    problem: SpaceProblem, name: OfMember, force: float, band: Band, steel: SpaceSteel, shares: Array
) -> Iterator[Check]:
    """Bars whose centroid lies nearer the compression than the tie does have less lever arm, and so more force."""
    code, bars, areas = steel.basis.code, np.flatnonzero(shares), shares * steel.areas
    marks, longitudinal = Place.on_bars(steel.bars[k].name for k in bars), is_longitudinal(problem, band)
    if not len(bars):
        yield strength_check(
            name,
            Kind.TIE,
            Place("no bar lies in its band"),
            force,
            steel_resistance(steel.basis, steel, areas, longitudinal),
        )
        return
    aside, inward = areas[bars] @ band.offsets(steel.segments[bars]) / areas.sum()
    left = round(1 - max(inward, 0.0) / band.lever, 3)

    def held(areas: Array) -> Resistance:
        found = steel_resistance(steel.basis, steel, areas, longitudinal)
        return replace(found, area=found.area | {"z'/z": left}) if left < 1 else found

    yield strength_check(name, Kind.TIE, marks, force, held(areas))
    ends, developed = anchorages(problem, band, steel, bars), areas.copy()
    developed[bars] *= [end.share for end in ends]
    place = Place("beyond its nodes")
    if band.plate:
        place = Place("in the concrete, of the bars of {}", OfForce(_source(problem, band.plate)))
    yield (
        anchored := strength_check(name, Kind.ANCHORAGE, place, force, held(developed).under(code.tie_anchorage_clause))
    )
    worst = max(zip(steel.areas[bars], ends, strict=True), key=lambda pair: (pair[0], -pair[1].share))[1]
    if worst.development.rule and (worst.share == 1 or not anchored.ok):
        yield detailing_check(name, Kind.ANCHORAGE_LENGTH, marks, worst.development.rule, worst.available, "length")
    yield from _end_ties(name, steel, bars, ends)
    placed = bars[[steel.bars[k].placed for k in bars]]
    rules = [code.tie_bar_spacing()]
    if problem.solid.kind is MemberKind.BEAM and longitudinal and not band.plate:
        rules.append(code.face_bar_spacing(steel.bars[bars[0]].fy, float(steel.covers[bars, :2].min())))
    if len(placed) > 1 and (widest := min(filter(None, rules), key=lambda rule: rule.value, default=None)):
        gap = np.diff(np.sort(band.offsets(steel.segments[placed])[:, 0])).max()
        yield spacing_check(name, Kind.TIE_BAR_SPACING, marks, gap, widest)
    if abs(aside) > (most := _most_aside(problem.solid, band, aside)):
        place = Place("their centroid lies to one side")
        yield spacing_check(name, Kind.BARS_IN_ITS_BAND, place, abs(aside), at_most(most))


def _most_aside(solid: Solid, band: Band, side: float) -> float:
    """How far the centroid of a band's bars may lie to this side. In a beam, bars along one face would twist it."""
    most = OFF_CENTRE * band.reach[0]
    if solid.kind is not MemberKind.BEAM or abs(band.axes[0, solid.lateral[0]]) < SAME_WAY:
        return most
    behind, ahead = solid.room(band.segment.mean(axis=0), both_ways(math.copysign(1, side) * band.axes[0]))
    return min(most, (ahead + behind) / 4 + max(ahead - behind, 0.0))


def _end_ties(name: OfMember, steel: SpaceSteel, bars: Array, ends: Sequence[AnchoredEnd]) -> Iterator[Check]:
    """The bars that must cross the anchorage of a large or a strong bar. Those of a layer share each one."""
    checks = []
    for k, end in (
        (k, end) for k, end in zip(bars.tolist(), ends, strict=True) if end.ties and end.stretch is not None
    ):
        assert end.ties is not None and end.stretch is not None
        crossing = np.abs(steel.headings @ steel.headings[k]) < SAME_WAY / 2**0.5
        gaps = closest_approach(steel.segments, end.stretch[None])[0] - (steel.diameters + steel.diameters[k]) / 2
        crossing &= gaps < steel.diameters[k]
        shared = [
            np.count_nonzero(
                closest_approach(steel.segments[bars], steel.segments[j][None])[0]
                < 2 * steel.diameters[k] + steel.diameters[j]
            )
            for j in np.flatnonzero(crossing)
        ]
        area = float(steel.areas[crossing] @ (np.minimum(2, shared) / np.maximum(shared, 1)))
        checks.append(
            detailing_check(
                name, Kind.TIES_ACROSS_ITS_ANCHORAGE, Place.on_bars([steel.bars[k].name]), end.ties.area, area, "area"
            )
        )
    yield from worst_of(checks)


def _source(problem: SpaceProblem, plate: SpacePlate) -> str:
    return next(source for source, own in problem.plates.items() if own is plate)
