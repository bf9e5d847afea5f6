"""A thin member as a beam: its stirrups, the planes of its web steel, and its re-entrant corners."""

from collections.abc import Iterator

import numpy as np

from stm.actions.member_kind import BROAD
from stm.checks.check import Check, detailing_check, worst_of
from stm.checks.kinds import Kind
from stm.checks.webs.stirrups import stirrup_checks, stirrups_in
from stm.checks.webs.web_rules import WebRules, spreading_struts
from stm.codes.rule import Rule
from stm.domain.places import WHOLE, Place
from stm.domain.plan import is_skew_and_thin, plan_of
from stm.domain.polygons import width_of
from stm.domain.segments import intersections
from stm.domain.solid import MemberKind
from stm.domain.tolerances import DRAWN, SQUARE_ON
from stm.domain.vectors import Array, cross, length_of
from stm.model.space.beam import corner_cracks, middle_of, slab_section
from stm.model.space.space_model import SpaceModel
from stm.model.space.steel import SpaceSteel

CRACK = 600.0  # mm from a re-entrant corner, within which bars count


def check_web_in_space(model: SpaceModel) -> Iterator[Check]:
    """The web steel that the bars of a beam make, and its planes through the thickness."""
    solid, basis, web = model.concrete, model.basis, model.web
    if solid.kind is not MemberKind.BEAM or not all(check.ok for check in check_skew(model)):
        return
    section, axes = slab_section(model.problem, solid.lateral[1]), (solid.lateral[1], solid.across)
    thickness = max((span.thickness for span in model.spans if span.deep), default=section.width)
    struts = spreading_struts(model.truss, model.struts)
    rules = WebRules(basis, model.spans, struts, section.depth, thickness, thickness, section.width, 1, axes)
    yield from rules.checks(web)
    middle = middle_of(solid)[solid.lateral[0]]
    for k in np.flatnonzero(web.ratios).tolist():
        places = _planes(model.steel, axes[k])
        within_the_cover = section.width - 2 * basis.cover_for(solid.axis_distance)
        is_on_both_sides = places.min(initial=np.inf) < middle < places.max(initial=-np.inf)
        yield from rules.curtain_checks(
            k,
            len(places) if is_on_both_sides else min(len(places), 1),
            np.diff(places).max() if len(places) > 1 else within_the_cover,
        )
    for span in model.spans:
        yield from stirrup_checks(span, basis.code, stirrups_in(span, model.steel, section.width, basis.fy))
    yield from worst_of(_corner_checks(model.steel))


def check_skew(model: SpaceModel) -> Iterator[Check]:
    """Web steel is found only along x and y. Any other member must be so broad that concrete surrounds its struts."""
    if is_skew_and_thin(model.concrete):
        plan = plan_of(model.concrete)
        least = Rule(BROAD * plan.thicknesses[0], "placing", "{H} / 2", {"H": plan.thicknesses[0]})
        yield detailing_check(WHOLE, Kind.BREADTH, Place("without web steel"), least, width_of(plan.area), "length")


def _planes(steel: SpaceSteel, axis: int) -> Array:
    """The places through the thickness of the bars along an axis that lie in the web, between the chords."""
    solid = steel.solid
    levels = (steel.segments[..., solid.across] - solid.box[0, solid.across]) / solid.depth
    own = (np.abs(steel.headings[:, axis]) > SQUARE_ON) & (levels.max(axis=1) > 0.25) & (levels.min(axis=1) < 0.75)
    own &= np.array([bar.ends[0] != "continues" for bar in steel.bars], bool)
    places = np.sort(steel.segments[own, 0, solid.lateral[0]])
    return places[np.diff(places, prepend=-np.inf) > steel.diameters[own].max(initial=0.0)]


def _corner_checks(steel: SpaceSteel) -> Iterator[Check]:
    """The least web steel must cross the crack that runs from each re-entrant corner, and be developed there."""
    solid, basis, thin = steel.solid, steel.basis, steel.solid.lateral[0]
    segments, headings = np.delete(steel.segments, thin, axis=2), np.delete(steel.headings, thin, axis=1)
    for corner, way in corner_cracks(solid):
        length, thickness = (
            min(float(solid.room(corner + DRAWN * way, way)), CRACK),
            solid.thickness_at(corner + DRAWN * way),
        )
        at, share = intersections(np.delete(corner, thin), np.delete(way, thin), segments)
        own = np.flatnonzero((at > 0) & (at < length) & (share >= 0) & (share <= 1))
        held = steel.developed(own, np.column_stack([share, 1 - share])[own] * length_of(segments[own])[:, None])
        area = steel.areas[own] * held @ np.abs(cross(headings[own], np.delete(way, thin)))
        least = basis.code.least_web(thickness, basis.fc, basis.fy)
        yield detailing_check(WHOLE, Kind.CORNER_STEEL, Place.at(corner), least, area / (thickness * length), "")
