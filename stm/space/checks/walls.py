"""A thin member as a beam: its stirrups, the planes of its web steel, its re-entrant corners, and its bracing."""

from collections.abc import Iterator

import numpy as np
import shapely

from stm.checks.buckling import bracing_checks
from stm.checks.check import Check, detailing_check, spacing_check
from stm.codes.provision import Web
from stm.codes.rule import Rule
from stm.domain.places import place_of
from stm.domain.segments import meeting
from stm.domain.tolerances import DRAWN, SQUARE_ON
from stm.domain.vectors import Array, cross, left, sine, unit
from stm.space.checks.distributed import greatest_shear, middle_of, slab_section
from stm.space.checks.steel import SpaceSteel
from stm.space.model.bracing import unbraced_length
from stm.space.model.plan import plan_of, width_of
from stm.space.model.problem import SpaceProblem
from stm.truss.truss import Truss

SKEW = 0.8  # of the lesser side of its box: a member that is narrower does not lie along an axis
CRACK = 600.0  # mm from a re-entrant corner, within which bars count
SHARP = sine(30)  # a gentler turn is part of a curve


def wall_checks(problem: SpaceProblem, truss: Truss, steel: SpaceSteel, web: Web) -> Iterator[Check]:
    solid, basis, code = problem.solid, steel.basis, steel.basis.code
    yield from _skew(problem)
    if solid.form != "wall":
        return
    long = solid.lateral[1]
    slab, stress = slab_section(problem, long), 0.0
    is_deep = _clear_span(problem) <= code.deep_span * slab.height
    if not is_deep:
        stress, place = greatest_shear(problem, truss) / (slab.width * slab.depth), f"along {'xyz'[solid.across]}"
        if least := code.least_stirrups(basis.fc, web.fy, stress, slab.depth):
            yield detailing_check("web", "least stirrups", place, least, web.y, "")
        yield spacing_check(
            "web", "stirrup spacing", place, web.spacings[1], code.stirrup_spacing(basis.fc, slab.depth, stress)
        )
    for axis in (long, solid.across):
        places, place = _planes(steel, axis), f"along {'xyz'[axis]}"
        if least := code.least_curtains(slab.width, is_deep):
            yield detailing_check("web", "curtains", place, least, len(places), "")
        legs = code.leg_spacing(basis.fc, slab.depth, stress) if axis == solid.across and not is_deep else None
        if widest := min(filter(None, [code.curtain_spacing(), legs]), key=lambda rule: rule.value, default=None):
            gap = np.diff(places).max() if len(places) > 1 else slab.width - 2 * basis.cover_for(solid.axis_distance)
            yield spacing_check("web", "leg spacing" if axis == solid.across else "curtain spacing", place, gap, widest)
    yield from _corners(problem, steel)
    yield from bracing_checks(basis, unbraced_length(problem, long, slab.width), slab.width, slab.height)


def _skew(problem: SpaceProblem) -> Iterator[Check]:
    """Web steel is found only along x and y. Any other member must be so broad that concrete surrounds its struts."""
    solid, plan = problem.solid, plan_of(problem.solid)
    width, height = width_of(plan.area), plan.thicknesses[0]
    if solid.across == 2 and width < min(SKEW * solid.sides[solid.lateral[0]], height):
        least = Rule(height / 2, "placing", "{H} / 2", {"H": height})
        yield detailing_check("member", "breadth", "without web steel", least, width, "length")


def _clear_span(problem: SpaceProblem) -> float:
    """The longest between its supports and cuts. A cantilever is half a span."""
    long, (first, last) = problem.solid.lateral[1], problem.solid.box[:, problem.solid.lateral[1]]
    pads = [*(s.pad for s in problem.supports), *(load.pad for load in problem.loads if load.is_cut)]
    pads = [support.pad for support in problem.supports] or pads or list(problem.pads.values())
    halves = np.array([pad.reach(np.eye(3)[long]) for pad in pads])
    starts, ends = (np.sort([pad.at[long] for pad in pads] + way * halves) for way in (-1, 1))
    return float(max(2 * (starts[0] - first), *(starts[1:] - ends[:-1]), 2 * (last - ends[-1])))


def _planes(steel: SpaceSteel, axis: int) -> Array:
    """The places through the thickness of the bars along an axis that lie in the web, between the chords."""
    solid = steel.solid
    levels = (steel.segments[..., solid.across] - solid.box[0, solid.across]) / solid.depth
    own = (np.abs(steel.headings[:, axis]) > SQUARE_ON) & (levels.max(axis=1) > 0.25) & (levels.min(axis=1) < 0.75)
    own &= np.array([rod.ends[0] != "continues" for rod in steel.rods], bool)
    places = np.sort(steel.segments[own, 0, solid.lateral[0]])
    return places[np.diff(places, prepend=-np.inf) > steel.diameters[own].max(initial=0.0)]


def _corners(problem: SpaceProblem, steel: SpaceSteel) -> Iterator[Check]:
    """The least web steel must cross the crack that runs from each re-entrant corner, and be developed there."""
    solid, thin, checks = problem.solid, problem.solid.lateral[0], []
    elevation = shapely.orient_polygons(solid.cut(thin, float(middle_of(problem)[thin])))
    segments = np.delete(steel.segments, thin, axis=2)
    lengths = np.hypot(*(segments[:, 1] - segments[:, 0]).T)
    for ring in shapely.get_rings(shapely.get_parts(elevation)):
        points = shapely.get_coordinates(ring)
        after = unit(np.diff(points, axis=0))
        before = np.roll(after, 1, axis=0)
        for k in np.flatnonzero(cross(before, after) < -SHARP):
            way = unit(left(before[k] + after[k]))
            start = np.insert(points[k] + DRAWN * way, thin, middle_of(problem)[thin])
            length = min(float(solid.room(start, np.insert(way, thin, 0.0))), CRACK)
            at, share = (found[0] for found in meeting(points[k][None], way[None], segments))
            own = np.flatnonzero((at > 0) & (at < length) & (share >= 0) & (share <= 1))
            held = steel.developed(own, np.column_stack([share, 1 - share])[own] * lengths[own, None])
            area = steel.areas[own] * held @ np.abs(cross(np.delete(steel.headings[own], thin, axis=1), way))
            thickness = solid.thickness_at(start)
            least = steel.basis.code.least_web(thickness, steel.basis.fc, steel.basis.fy)
            place = place_of(np.insert(points[k], thin, start[thin]))
            checks.append(detailing_check("web", "corner steel", place, least, area / (thickness * length), ""))
    yield from sorted(checks, key=lambda check: round(check.ratio, 9))[-1:]
