"""Nodal zones in space are boxes (Chantelot and Mathern, 2010). A strut's end is the box as the strut sees it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.space_problem import SpaceProblem
from stm.codes.basis import Basis
from stm.codes.provision import Face
from stm.domain.places import OfForce, Place
from stm.domain.solid import MemberKind
from stm.domain.tolerances import ACROSS, DRAWN, NO_FORCE, NO_PULL, ROUNDING, TINY
from stm.domain.vectors import Array, norm, sine
from stm.model.crossing_ties import flattest_at_nodes
from stm.model.space.bearings import confinement_in_space
from stm.model.zones import Zone, ZoneFace, node_type
from stm.truss.truss import Truss, face_point

SMEARED = 4  # a smeared zone reaches the member's depth over this from its node, where there is room
PARALLEL = sine(8)  # ties within this pull one way


def is_a_footing(problem: SpaceProblem) -> bool:
    """Whether it is a slab on soil."""
    return problem.solid.kind is MemberKind.SLAB and any(load.bed is not None for load in problem.loads)


def find_zones(problem: SpaceProblem, basis: Basis, truss: Truss) -> tuple[Zone, ...]:
    """The zone of each node. One under a plate has that plate's normal for its last axis, and only it has faces."""
    solid, zones = problem.solid, []
    most = max(solid.depth / SMEARED, solid.axis_distance)
    rooms = np.minimum(solid.half_widths(truss.points[:, None], np.eye(3)), most)
    bearings = {each[0].node: each for source in problem.plates for each in _bearing_areas(problem, truss, source)}
    for node, (at, cot2) in enumerate(zip(truss.points, flattest_at_nodes(truss).tolist(), strict=True)):
        members, away = truss.joints[node]
        kind, fc = node_type(away[truss.forces[members] > 0], PARALLEL), basis.at(solid, at[None]).fc
        zone = Zone(truss.node_ids[node], kind, False, at, np.eye(3), 2 * rooms[node], (), fc, cot2=cot2)
        zones.append(_under_a_plate(problem, basis, truss, zone, *bearings[node]) if node in bearings else zone)
    return tuple(zones)


def _under_a_plate(
    problem: SpaceProblem, basis: Basis, truss: Truss, zone: Zone, e: ExternalForce, sides: Array, loaded: float
) -> Zone:
    """The zone that a force presses on, over the `loaded` area of a top with these `sides`."""
    solid, plate, (members, away) = problem.solid, problem.plates[e.source], truss.joints[e.node]
    depth = max(plate.local(zone.at)[2], 0.0)
    if e.source in problem.faces and depth <= DRAWN:  # as in the plane, the zone goes on into the concrete beyond
        depth = float(sides.min()) / 2
    height = 2 * min(depth, float(solid.room(zone.at, plate.inward)))
    faces = [ZoneFace("bearing", Place.on(OfForce(e.source)), e.push, {"A": loaded})]
    axes, box = np.vstack([plate.axes, plate.inward]), np.append(sides, height)
    zone = replace(zone, singular=True, axes=axes, sides=box, faces=tuple(faces))
    # What the ties leave at the node presses on its far side, over the breadth of their band.
    pull, surround = np.abs(plate.axes @ (truss.forces[members].clip(0) @ away)), 2 * solid.axis_distance
    if norm(pull) > NO_PULL * e.push:
        area = max(height, surround) * ((sides[::-1] + surround) @ pull) / norm(pull)
        faces.append(ZoneFace("tie", Place("behind its ties"), float(norm(pull)), {"A": float(area)}))
    for strut, area in end_areas(zone, truss, e.node).items():
        kind: Face = "back" if abs(truss.headings[strut] @ plate.inward) < ACROSS else "strut"
        faces.append(ZoneFace(kind, Place.on(truss.member(strut)), -truss.forces[strut], {"A": area}, strut))
    return replace(zone, faces=tuple(faces), confinement=confinement_in_space(problem, basis, plate))


def _bearing_areas(problem: SpaceProblem, truss: Truss, source: str) -> Iterator[tuple[ExternalForce, Array, float]]:
    """The part of a plate that is centred on its push is shared by its nodes. No share may reach past the plate's edge.

    Each comes with the sides of its box, and its area. Under a narrow stress block, the force spreads at 45° along the
    block's own length, up to the node's share of the whole plate.
    """
    plate = problem.plates[source]
    own = [e for e in truss.forces_of(source) if e.push > NO_FORCE * problem.total_load]
    if not own:
        return
    pushes, straight = np.array([e.push for e in own]), plate.local(truss.points[[e.node for e in own]])[:, :2]
    leaning = plate.local(np.array([face_point(truss, e) for e in own]))[:, :2]
    places = min((leaning, straight), key=lambda flat: round(float(np.abs(flat).max())))
    loaded = plate.sides - 2 * np.abs(pushes @ places / pushes.sum())
    rows = np.array([1 + np.count_nonzero(np.diff(np.sort(column)) > DRAWN) for column in places.T])
    for e, push, place in zip(own, pushes, places, strict=True):
        share = push / pushes.sum() * rows.prod()
        sides = loaded / rows * (share ** ((rows > 1) / max((rows > 1).sum(), 1)) if rows.prod() > 1 else share**0.5)
        sides = np.maximum(np.minimum(sides, plate.sides - 2 * np.abs(place)), ROUNDING)
        room = 2 * problem.solid.half_widths(truss.points[e.node], plate.axes)
        spread = np.min([np.full(2, sides.sum()), sides * plate.sides / loaded.clip(ROUNDING), room], axis=0)
        spread = np.maximum(spread, np.minimum(sides + _flange(problem, source, sides) / rows, room))
        yield e, np.maximum(sides, spread), float(sides.prod())


def _flange(problem: SpaceProblem, source: str, share: Array) -> Array:
    """By how much a slab's compression zone is broader than a plate, along each of its axes.

    A footing on soil bends over its whole width, and its shear is always checked by sections: the zone reaches a depth
    to each side. Under a wall, the thrust along it spreads at 1 in 2 over each half of a `share`.
    """
    solid, plate, beds = problem.solid, problem.plates[source], [e.source for e in problem.loads if e.bed is not None]
    if solid.kind is not MemberKind.SLAB or source in beds:
        return np.zeros(2)
    if beds:
        return np.full(2, 2 * (solid.depth - solid.axis_distance))
    return share.max() / 2 * (plate.sides < plate.sides.max()) * plate.is_a_wall


def side_areas(zone: Zone) -> Array:
    """The area of a box across each of its axes. Under a plate, only the loaded part of its top counts."""
    x, y, z = zone.sides
    return np.array([y * z, x * z, zone.faces[0].area["A"] if zone.singular else x * y])


def end_areas(zone: Zone, truss: Truss, node: int) -> dict[int, float]:
    """The area of each strut's end, by member. Struts that leave through one side share it by their forces."""
    members, away = truss.joints[node]
    is_strut = truss.forces[members] < 0
    ways = away[is_strut] @ zone.axes.T
    parts, areas = -truss.forces[members[is_strut], None] * ways, np.zeros(len(ways))
    for side in (1, -1):
        through = (side * parts).clip(0)
        areas += (np.abs(ways) * through / np.maximum(through.sum(axis=0), TINY)) @ side_areas(zone)
    return dict(zip(members[is_strut].tolist(), areas.tolist(), strict=True))
