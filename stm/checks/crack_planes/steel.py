"""The steel that crosses each crack plane: hangers, bursting steel, corner bars, links, and a lintel's."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stm.actions.problem import Problem
from stm.bars.bars import Steel, steel_resistance
from stm.bars.development import developed_share
from stm.bars.obstacles import hits_a_flange
from stm.bars.plane_ends import Ends, Starts, web_shares
from stm.bars.plate_strength import plate_resistances
from stm.bars.tie_kinds import OFF_CENTRE
from stm.checks.check import Check, detailing_check, strength_check
from stm.checks.crack_planes.crack_plane import CrackPlane
from stm.checks.crack_planes.finding import find_crack_planes
from stm.codes.basis import Basis
from stm.codes.rule import Resistance
from stm.domain.segments import intersections
from stm.domain.tolerances import ACROSS, HAIR
from stm.domain.vectors import cross, heading, length_of
from stm.model.plane.plane_model import PlaneModel


def check_crack_planes(model: PlaneModel) -> Iterator[Check]:
    for plane in find_crack_planes(model.sized, model.corbels, model.lintels, model.basis, model.field):
        yield crack_plane_check(model, plane)


def crack_plane_check(model: PlaneModel, plane: CrackPlane) -> Check:
    resistance = steel_across(model.problem, model.basis, model.steel, model.ties.ends, plane)
    if plane.least is not None:
        area = resistance.value * plane.least.value / plane.force
        return detailing_check(plane.subject, plane.kind, plane.place, plane.least, area, "area")
    if plane.share_of_a_tie != 1:
        resistance = replace(resistance, stress=resistance.stress.times(k=plane.share_of_a_tie))
    if plane.concrete is not None and plane.concrete.value > resistance.value:
        resistance = plane.concrete
    return strength_check(plane.subject, plane.kind, plane.place, plane.force, resistance)


def steel_across(problem: Problem, basis: Basis, steel: Steel, ends: Ends, plane: CrackPlane) -> Resistance:
    """The strength of the steel that crosses a crack plane, at right angles to the plane.

    A bar in a flange is not there, and a small end plate limits its bar.
    """
    region, crack, way = problem.region, plane.segment, heading(plane.segment)
    length, slack = math.dist(*crack), OFF_CENTRE * region.axis_distance
    at, share = intersections(crack[0], way, steel.segments)
    sines, lengths = cross(way, steel.headings), length_of(steel.segments)
    margins = (
        np.where(sines[:, None] > 0, plane.margins[::-1], plane.margins) / np.maximum(np.abs(sines), ACROSS)[:, None]
    )
    beyond = np.nan_to_num(np.column_stack([share, 1 - share]), nan=-1.0) * lengths[:, None] - margins
    held = developed_share(beyond, ends.lengths, ends.partial[..., 0]) * (
        beyond + HAIR >= np.where(ends.least, ends.least, -slack)
    )
    counts = (at >= -HAIR) & (at <= length + HAIR) & ~hits_a_flange(region, basis, steel)
    bent_up = steel.bends.all(axis=1) & plane.bent_up
    if plane.closed_only:
        counts &= ((ends.kinds == "closed") | ends.continues).all(axis=1) | bent_up
    areas = steel.areas * held.min(axis=1, initial=1.0) * counts
    stress = basis.code.face(basis.at(region, crack).fc, "CCT", "back", steel.web)
    for k in np.flatnonzero(areas):
        bar = steel.bars[k]
        if bar.plate and stress and ((ends.kinds[k] == "plate") & (beyond[k] < ends.straight[k])).any():
            plate = min(
                rule.value for rule in plate_resistances(basis, [bar], [0.0], [ends.rows.spacings[k]], stress).values()
            )
            areas[k] = min(areas[k], plate / basis.code.tie(bar.fy, plane.longitudinal).value)
    middle, web = crack.mean(axis=0), []
    for axis, (ratio, fy) in enumerate(zip(steel.web.ratios, steel.web.strengths, strict=True)):
        developed = web_shares(
            problem, basis, steel.web, axis, (middle + np.outer([0, HAIR], np.eye(2)[axis]))[None], Starts.at_a_crack()
        )
        if np.isfinite(plane.bars.widest) and not 0 < steel.web.spacings[axis] <= plane.bars.widest:
            ratio = 0.0
        web.append((ratio * region.thickness * (length - plane.gap) * way[1 - axis] ** 2 * float(developed[0]), fy))
    areas *= np.abs(sines)
    if areas[bent_up].any():  # links must be half of the shear steel (EN 1992-1-1, 9.2.2 (4))
        links = steel_resistance(basis, steel, areas * ~bent_up, plane.longitudinal, web).value
        areas[bent_up] *= min(links / steel_resistance(basis, steel, areas * bent_up, plane.longitudinal).value, 1.0)
    return steel_resistance(basis, steel, areas, plane.longitudinal, web).under(plane.clause)
