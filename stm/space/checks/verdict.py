"""A truss in space, checked against the bars that its member has. Designed and given bars have the same checks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from stm.actions.external import ExternalForce
from stm.checks.angles import angle_checks
from stm.checks.check import Check, detailing_check, strength_check
from stm.checks.verdict import CheckedTruss, energy_of
from stm.codes.basis import Basis
from stm.codes.code import Code
from stm.codes.rule import Rule
from stm.components.crossing_ties import TieStresses
from stm.domain.tolerances import DRAWN
from stm.domain.vectors import Array
from stm.space.checks.bar_groups import bar_group_checks
from stm.space.checks.bursting import Bursting, burstings
from stm.space.checks.columns import column_checks
from stm.space.checks.corbels import corbel_checks
from stm.space.checks.distributed import mat_checks, web_checks, web_of
from stm.space.checks.joints import joint_checks
from stm.space.checks.plates import plate_checks
from stm.space.checks.slab_shear import SlabShear, slab_shears, worst_shears
from stm.space.checks.slender_columns import slender_column_checks
from stm.space.checks.steel import Rod, SpaceSteel
from stm.space.checks.ties import Band, bands_of, bursting_areas, is_longitudinal, resistance, serving, tie_checks
from stm.space.checks.walls import wall_checks
from stm.space.checks.zones import SpaceStrut, Zone, concrete_checks, find_struts, find_zones, usual_concrete_checks
from stm.space.model.problem import SpaceProblem
from stm.space.truss.seats import by_source
from stm.steel.occupied import TOUCHING
from stm.truss.proof import LEAST_ANGLE
from stm.truss.truss import Truss

ANGLE = Rule(LEAST_ANGLE, "23.2.7 of ACI 318", "25°")  # for a code that has nothing against a flat strut


@dataclass(frozen=True, eq=False)
class SpaceVerdict(CheckedTruss):
    """By member: `areas` are what a strut's force needs, and `widths` the side of that square or a tie's band.

    `required` and `provided` are a tie's steel. `used` says which bars a tie relies on. A slab has `shears` on
    many sections, of which the worst are among its checks.
    """

    problem: SpaceProblem
    model: Truss
    checks: tuple[Check, ...]
    zones: tuple[Zone, ...]
    struts: tuple[SpaceStrut, ...]
    steel: SpaceSteel
    used: Array
    areas: Array
    widths: Array
    required: Array
    provided: Array
    shears: tuple[SlabShear, ...] = ()

    @property
    def truss(self) -> Truss:
        return self.model

    @property
    def classes(self) -> dict[int, str]:
        return {each.member: each.kind for each in self.struts}

    @property
    def nodes(self) -> tuple[Zone, ...]:
        return self.zones

    def by_source(self) -> Iterator[ExternalForce]:
        return by_source(self.problem, self.truss)

    def strain_energy(self, steel_modulus: float, concrete_modulus: float) -> float:
        stiffness = np.where(self.truss.forces > 0, steel_modulus * self.required, concrete_modulus * self.areas)
        return energy_of(self.truss, stiffness)


def banded_ties(problem: SpaceProblem, truss: Truss, zones: list[Bursting]) -> dict[int, Band]:
    """By member: those that are not the ties of a bursting zone."""
    spread = {tie for zone in zones for tie in zone.ties}
    return {
        tie: band for tie, band in zip(truss.ties.tolist(), bands_of(problem, truss), strict=True) if tie not in spread
    }


def assess_in_space(problem: SpaceProblem, truss: Truss, steel: SpaceSteel) -> SpaceVerdict:
    basis, code, checks = steel.basis, steel.basis.code, list[Check]()
    areas, widths, required, provided, yields = np.zeros((5, len(truss.forces)))
    strengths = steel.areas * [rod.fy for rod in steel.rods]
    bursting = list(burstings(problem, truss))
    bands = banded_ties(problem, truss, bursting)
    shares = serving(list(bands.values()), truss.forces[list(bands)], steel)
    for (tie, band), own in zip(bands.items(), shares, strict=True):
        checks += tie_checks(problem, truss.member_ids[tie], truss.forces[tie], band, steel, own)
        required[tie] = truss.forces[tie] / code.tie(basis.fy, is_longitudinal(problem, band)).value
        provided[tie], widths[tie] = own @ steel.areas, 2 * band.reach[0]
        yields[tie] = own @ strengths
    used = shares.sum(axis=0) > 0
    for zone, own in zip(bursting, bursting_areas(bursting, steel) * ~used, strict=True):
        held, place = (
            resistance(steel, own, False).under(code.bursting_clause),
            f"along {'xyz'[np.argmax(np.abs(zone.way))]}",
        )
        if own.any() or zone.ties or not code.nominal:  # in a test, plain concrete has its tensile strength
            checks.append(strength_check(zone.source, "bursting", place, zone.tension, held))
        for tie in zone.ties:
            share = truss.forces[tie] / truss.forces[list(zone.ties)].sum()
            required[tie], provided[tie] = truss.forces[tie] / code.tie(basis.fy, False).value, share * own.sum()
            yields[tie] = share * own @ [rod.fy for rod in steel.rods]
            widths[tie], part = float(np.ptp(zone.depths)), replace(held, area={"As": provided[tie]})
            checks.append(
                strength_check(truss.member_ids[tie], "tie", f"the links behind {zone.source}", truss.forces[tie], part)
            )

    chords = (shares[np.array([is_longitudinal(problem, band) for band in bands.values()], bool)] > 0) * steel.diameters
    thinnest = steel.diameters.min(initial=np.inf)  # web steel counts as that even where it lies in a band
    web = web_of(
        problem,
        truss,
        steel,
        ((chords >= chords.max(axis=1, keepdims=True, initial=0.0)) & (chords > thinnest)).sum(axis=0) == 0,
    )
    zones = find_zones(problem, basis, truss)
    struts = find_struts(problem, basis, truss, zones, web, TieStresses.of(basis, truss, provided, yields))
    checks += concrete_checks(problem, basis, truss, zones, struts, web)
    checks += _angle_checks(truss, code)
    shears = tuple(slab_shears(problem, truss, steel))
    checks += [
        *worst_shears(shears),
        *mat_checks(problem, truss, steel),
        *web_checks(problem, truss, steel, struts, web),
        *wall_checks(problem, truss, steel, web),
        *column_checks(problem, truss, steel),
        *slender_column_checks(problem, truss, steel),
        *joint_checks(problem, truss, steel),
        *corbel_checks(problem, truss, steel),
        *plate_checks(problem, truss, steel, used),
        *bar_group_checks(truss, steel, {tie for tie, band in bands.items() if is_longitudinal(problem, band)}),
        *_placing(steel, used),
    ]
    if code.nominal:
        checks = [check for check in checks if check.unit in ("force", "angle") or check.ok]
    for each in struts:
        areas[each.member] = each.shape.force / each.stress.value
    widths += np.sqrt(areas)
    return SpaceVerdict(
        problem, truss, tuple(checks), zones, tuple(struts), steel, used, areas, widths, required, provided, shears
    )


def checks_before_bars_in_space(problem: SpaceProblem, truss: Truss, basis: Basis) -> list[Check]:
    return [*usual_concrete_checks(problem, basis, truss), *_angle_checks(truss, basis.code)]


def _angle_checks(truss: Truss, code: Code) -> Iterator[Check]:
    if least := code.least_angle() or (None if code.weakens_with_ties else ANGLE):
        yield from angle_checks(truss, least)


def _placing(steel: SpaceSteel, used: Array) -> Iterator[Check]:
    """The cover and the clear spacing of each mark that a tie relies on. Bars that touch are a bundle, or a lap.

    A row with no step must have room in one layer.
    """
    basis, marks = steel.basis, dict[str, list[int]]()
    for k in np.flatnonzero(used).tolist():
        marks.setdefault(steel.rods[k].name, []).append(k)
    for mark, own in marks.items():
        if basis.cover is not None:
            rule = Rule(basis.cover, basis.code.cover_clause, "{least}", {"least": basis.cover})
            yield detailing_check(mark, "cover", "", rule, steel.covers[own, :2].min() + DRAWN, "length")
        rods, solid = [steel.rods[k] for k in own if steel.rods[k].placed], steel.solid
        diameter, layers = float(steel.diameters[own].max()), dict[int, list[Rod]]()
        for rod in rods:
            layers.setdefault(round(rod.segment[:, solid.across].mean() / diameter), []).append(rod)
        if len(loose := [k for k in own if not steel.rods[k].placed]) > 1:
            row = [k for k in loose if np.allclose(steel.segments[k], steel.segments[loose[0]])]
            gap = 2 * (steel.covers[row[0], 0] - basis.cover_for(solid.axis_distance)) / max(len(row) - 1, 1) - diameter
            rule = basis.code.clear_spacing(diameter, basis.aggregate)
            yield detailing_check(mark, "bar spacing", "in one layer", rule, gap + DRAWN, "length")
        for place, rule, sets in (
            ("", basis.code.clear_spacing(diameter, basis.aggregate), list(layers.values())),
            ("between layers", basis.code.layer_spacing(diameter, basis.aggregate), [rods] if len(layers) > 1 else []),
        ):
            groups = [SpaceSteel(solid, basis, each) for each in sets if len(each) > 1]
            if gaps := [group.spacing(k) - diameter for group in groups for k in range(len(group.rods))]:
                gaps = [gap for gap in gaps if gap > TOUCHING] or gaps[2:] or [solid.size]
                yield detailing_check(mark, "bar spacing", place, rule, min(gaps) + DRAWN, "length")
