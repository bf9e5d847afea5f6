"""The way from a plate to its nodes: bars for one that is pulled, depth behind a long one, and room round a pile."""

from collections.abc import Iterator

import numpy as np
import shapely

from stm.actions.space_problem import SpaceProblem
from stm.checks.check import Check, detailing_check, spacing_check, strength_check
from stm.checks.kinds import Kind
from stm.checks.slabs.patches import beds_of, footprint, piles_of
from stm.codes.rule import Rule
from stm.domain.lintels import ARCHING
from stm.domain.places import ANYWHERE, OfForce, Place
from stm.domain.plan import plan_of
from stm.domain.solid import MemberKind
from stm.domain.tolerances import DRAWN, NO_PULL, SQUARE_ON
from stm.domain.vectors import Array
from stm.model.space.space_model import SpaceModel
from stm.model.space.steel import SpaceSteel
from stm.model.space.zones import is_a_footing
from stm.truss.truss import Truss

REACH = 0.5  # of the depth of its node: bars further from a pulled plate do not count (ACI 318-19, R17.5.2.1)
SAMPLES = np.linspace(-0.49, 0.49, 25)  # along each side of a plate


def check_plates_in_space(model: SpaceModel) -> Iterator[Check]:
    problem, truss, steel = model.problem, model.truss, model.steel
    for source in problem.plates:
        yield from _anchors(problem, truss, steel, source)
        yield from _arching(problem, truss, source)
    if problem.solid.kind is MemberKind.SLAB or any(support.plate.diameter for support in problem.supports):
        yield from _piles(problem, steel, model.used)


def _anchors(problem: SpaceProblem, truss: Truss, steel: SpaceSteel, source: str) -> Iterator[Check]:
    """No concrete is counted on in tension, so bars must take a plate's pull from its face to its nodes.

    Where the structure goes on, or a pile does, its own bars are ties of the truss and are checked as those.
    """
    plate, code, least = problem.plates[source], steel.basis.code, NO_PULL * problem.total_load
    is_a_plate = any(load.source == source and not load.is_cut for load in problem.loads)
    own = [e for e in truss.forces_of(source) if e.push < -least]
    depths = plate.local(truss.points[[e.node for e in own]])[:, 2]
    if not own or (not is_a_plate and depths.max() <= DRAWN):
        return
    local, near = plate.local(steel.segments), steel.solid.axis_distance
    bars = (np.abs(steel.headings @ plate.inward) > SQUARE_ON) & plate.covers(
        steel.segments[:, 0], -REACH * depths.max()
    )
    bars = np.flatnonzero(bars & (local[..., 2].min(axis=1) < near) & (local[..., 2].max(axis=1) > depths.max()))
    areas = steel.areas[bars] * steel.developed(bars, np.abs(local[bars, :, 2] - max(depths.max() / 2, near)))
    fy = steel.least_fy(bars, steel.basis.fy)
    held = code.anchor_reinforcement(fy).on(As=float(areas.sum()))
    yield strength_check(OfForce(source), Kind.ANCHOR_REINFORCEMENT, ANYWHERE, -sum(e.push for e in own), held)


def _arching(problem: SpaceProblem, truss: Truss, source: str) -> Iterator[Check]:
    """Each part of a plate reaches a node by a strut at 45° or steeper. Shallower concrete would bend, as a lintel."""
    solid, plate = problem.solid, problem.plates[source]
    own = [e for e in truss.forces_of(source) if e.push > NO_PULL * problem.total_load / 100]
    if is_a_footing(problem) and any(load.source == source and load.bed is not None for load in problem.loads):
        return  # its mat takes that bending, and its shear is checked by sections
    if not own or any(s.source == source and s.is_clamped and plate not in beds_of(problem) for s in problem.supports):
        return
    nodes = plate.local(truss.points[[e.node for e in own]])[:, :2]
    middle = np.average(nodes, axis=0, weights=[e.push for e in own]).clip(-plate.sides / 2, plate.sides / 2)
    flat = middle + np.stack(np.meshgrid(SAMPLES, SAMPLES), axis=-1).reshape(-1, 2) * (plate.sides - 2 * np.abs(middle))
    varies = [
        any(2 * p.reach(way) < solid.sides @ np.abs(way) - DRAWN for p in problem.plates.values()) for way in plate.axes
    ]
    gaps = (np.abs(flat[:, None] - nodes) * varies).max(axis=2).min(axis=1)
    points = plate.behind(flat, DRAWN)
    depths = np.where(solid.inside(points), solid.room(points, plate.inward) + DRAWN, np.inf)
    k = int(np.argmax(np.round(gaps / depths, 6)))
    if gaps[k] > ARCHING / 4 * depths[k]:
        most = Rule(float(ARCHING / 2 * depths[k]), "placing", "{H}", {"H": float(depths[k])})
        yield spacing_check(OfForce(source), Kind.ARCHING, Place("to its nearest node"), gaps[k], most)


def _piles(problem: SpaceProblem, steel: SpaceSteel, used: Array) -> Iterator[Check]:
    code, plan, piles = steel.basis.code, plan_of(problem.solid), piles_of(problem)
    if piles and (least := code.least_pile_edge()):
        gaps = {source: footprint(plan, plate).distance(plan.area.boundary) for source, plate in piles.items()}
        nearest = min(gaps, key=lambda source: round(gaps[source]))
        yield detailing_check(OfForce(nearest), Kind.PILE_EDGE, ANYWHERE, least, gaps[nearest] + DRAWN, "length")
    if piles and (least := code.least_pile_embedment()):
        lines, rooms = shapely.linestrings(steel.segments[..., plan.axes]), {}
        for source, plate in piles.items():
            over = (
                used
                & (np.abs(steel.headings @ plate.inward) < SQUARE_ON)
                & shapely.intersects(footprint(plan, plate), lines)
            )
            clear = plate.local(steel.segments[over])[..., 2].min(axis=1) - steel.diameters[over] / 2
            rooms[source] = float(clear.min(initial=problem.solid.depth))
        lowest = min(rooms, key=lambda source: round(rooms[source]))
        yield detailing_check(
            OfForce(lowest), Kind.PILE_EMBEDMENT, Place("under the bars"), least, rooms[lowest] + DRAWN, "length"
        )
