"""Nodal zones, with their real geometry.

A zone is a rectangle about its node: as long as the bearing and as high as the tie, or twice the node's depth. Where
there is no bearing or tie, the concrete around the node bounds it. The struts on one side share that side in
proportion to their forces across it, which divides a node of many forces into parts that each have three. For a single
strut this gives the familiar width, lb sin θ + wt cos θ.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.bars.rows import ASKEW
from stm.codes.basis import Basis
from stm.codes.code import Code
from stm.codes.provision import Face, NodeType, Web
from stm.codes.rule import Rule
from stm.domain.places import OfForce, Place
from stm.domain.region import ALONG_FACE, Region
from stm.domain.segments import nearest_on
from stm.domain.tolerances import DRAWN, EXACTLY_ALONG, HAIR, NO_FORCE, NO_PULL, OFF_A_FACE, ROUNDING, SAME_WAY, TINY
from stm.domain.vectors import Array, cross, heading, left, norm, sine
from stm.model.crossing_ties import flattest_at_nodes
from stm.model.plane.confinement import confinement, thickness_behind
from stm.truss.truss import Truss, face_point

PARALLEL = sine(10)  # ties within this pull one way, and a strut within this of a face runs along it


@dataclass(frozen=True)
class ZoneFace:
    """A `force` on a face of `width` and `breadth`. `place` has the member or the plate that exerts it.

    A strut that is `square` to the zone presses on one of its sides, which is a back face.
    """

    kind: Face
    place: Place
    force: float
    width: float
    breadth: float
    member: int = -1
    axis: int = 0
    square: bool = False


@dataclass(frozen=True, eq=False)
class Zone:
    """`axes` holds the rectangle's two directions and `sides` its lengths along them. A zone is singular or smeared.

    It is `breadth` thick, in concrete of strength `fc`, which a narrow plate's `confinement` raises. `cot2` is cot² of
    the least angle between its struts and its ties.
    """

    id: str
    type: NodeType
    singular: bool
    at: Array
    axes: Array
    sides: Array
    faces: tuple[ZoneFace, ...]
    breadth: float
    fc: float
    confinement: dict[str, float]
    web_share: float
    cot2: float = 0.0

    def stress(self, code: Code, face: Face, web: Web) -> Rule | None:
        rule = code.face(self.fc, self.type, face, web.scaled(self.web_share), self.cot2)
        return rule and rule.times(**self.confinement)

    def width_of(self, member: int) -> float:
        return next(face.width for face in self.faces if face.kind == "strut" and face.member == member)


def nodal_zones(
    problem: Problem, basis: Basis, truss: Truss, bands: Array, bends: Mapping[int, float]
) -> tuple[Zone, ...]:
    """The zone of each node. `bands` holds the height of each tie, by member, and `bends` the chord of any bend."""
    region = problem.region
    plates: list[list[ExternalForce]] = [[] for _ in truss.points]
    for e in sorted(truss.external, key=lambda e: -norm(e.force)):
        if e.role != "weight":
            plates[e.node].append(_under_a_column(truss, e) if e.role == "clamped" else e)
    distance = norm(nearest_on(truss.points, region.faces)[1])
    along = heading(region.faces)[distance.argmin(axis=1)]
    for node, (members, away) in enumerate(truss.joints):
        if plates[node]:
            along[node] = plates[node][0].plate.along
        elif len(members) and truss.forces[members].max() > 0:
            along[node] = away[np.argmax(truss.forces[members])]
    axes = np.stack([along, left(along)], axis=1)
    room = region.room(np.repeat(truss.points, 2, axis=0), axes.reshape(-1, 2)).reshape(-1, 2)
    notch = norm(truss.points[:, None] - region.notches[0]).min(axis=1, initial=np.inf)
    spare = np.minimum(_room_between(region, truss, plates, axes), np.maximum(notch, region.axis_distance)[:, None])
    zones = tuple(
        _zone(
            problem,
            basis,
            truss,
            bands,
            bends.get(node, 0.0),
            node,
            plates[node],
            axes[node],
            room[node],
            spare[node],
            notch[node],
        )
        for node in range(len(along))
    )
    if not basis.code.weakens_with_ties:
        return zones
    return tuple(replace(zone, cot2=float(cot2)) for zone, cot2 in zip(zones, flattest_at_nodes(truss), strict=True))


def _under_a_column(truss: Truss, e: ExternalForce) -> ExternalForce:
    """A face that presses on a node behind it is a plate, as wide as its stress block can be."""
    plate, at = e.plate, face_point(truss, e)
    if norm(at - truss.points[e.node]) <= DRAWN:
        return e
    others = [face_point(truss, o) for o in truss.external if o.source == e.source and o.node != e.node and o.push > 0]
    width = min([plate.width - 2 * abs((at - plate.at) @ plate.along), *(norm(other - at) for other in others)])
    return replace(e, role="reaction", plate=replace(plate, at=at, width=max(float(width), HAIR)))


def _room_between(region: Region, truss: Truss, plates: list[list[ExternalForce]], axes: Array) -> Array:
    """How far each zone may reach along each of its axes, so that no two zones count on the same concrete.

    Neighbours meet half way, but the zone of a plate keeps its full height.
    """
    offsets = truss.points - truss.points[:, None]
    gaps = norm(offsets) + np.diag(np.full(len(axes), np.inf))
    local = np.abs(np.einsum("ijx,ikx->ijk", offsets, axes))
    towards = local >= local[..., ::-1]
    claimed = gaps / 2
    for node, own in enumerate(plates):
        if own:
            depth = (truss.points[node] - own[0].plate.at) @ own[0].plate.inward
            claimed[:, node] = np.where(towards[node, :, 1], np.maximum(claimed[:, node], depth), claimed[:, node])
    np.fill_diagonal(claimed, 0)
    reach = np.where(towards, (gaps - claimed)[..., None], np.maximum(gaps / 2, region.typical_width / 4)[..., None])
    return np.maximum(reach.min(axis=1), OFF_A_FACE * region.axis_distance)


def _zone(
    problem: Problem,
    basis: Basis,
    truss: Truss,
    bands: Array,
    bend: float,
    node: int,
    plates: list[ExternalForce],
    axes: Array,
    room: Array,
    spare: Array,
    notch: float,
) -> Zone:
    region, (members, away) = problem.region, truss.joints[node]
    force = truss.forces[members]
    local = np.where(np.abs(away @ axes.T) > EXACTLY_ALONG, away @ axes.T, 0.0)
    bearings = _bearings(region, plates)
    sides = 2 * np.minimum(room, spare)
    if plates and plates[0].role == "clamped":
        sides[:] = min(sides[0], 2 * room[1])
    elif plates:
        sides = 2 * room
        sides[0] = min(sides[0], bearings[0][1].width if bearings and bearings[0][0] else plates[0].plate.width)
        sides[1] = min(sides[1], 2 * max(spare[1], (truss.points[node] - plates[0].plate.at) @ plates[0].plate.inward))
    tied = [(force > 0) & (np.abs(local[:, 1 - k]) < sine(45) + ROUNDING * (1 - 2 * k)) for k in (0, 1)]
    for k in (0, 1):  # a tie along one axis sets the side along the other
        if tied[k].any() and not (k == 1 and plates):
            sides[1 - k] = min(2 * room[1 - k], bands[members[tied[k]]].max())

    sides = np.maximum(sides, bend / np.sqrt(2))
    # The concrete that its two middle lines run in, a hair short of its faces.
    lines = truss.points[node] + np.array([-1, 1, 0, -1, 1])[:, None] * (axes * sides[:, None] / 2)[[0, 0, 0, 1, 1]]
    thickness, fc = region.thickness_at(lines), basis.at(region, lines).fc
    narrowest = min(plates, key=lambda e: e.plate.breadth, default=None)
    breadth, confined = min(thickness, narrowest.plate.breadth if narrowest else np.inf), {}
    if narrowest and breadth < thickness and narrowest.push > 0:
        confined = confinement(problem, problem.plates[narrowest.source], basis.code)
        confined = {symbol: min(factor, thickness / breadth) for symbol, factor in confined.items()}
    faces = [replace(face, breadth=min(face.breadth, breadth)) if confined else face for _, face in bearings]
    faces += [
        ZoneFace("back", Place.on(OfForce(e.source)), e.push, sides[0], breadth, axis=1)
        for e in plates
        if e.role == "clamped" and e.push > 0
    ]
    strut = np.flatnonzero(force < 0)
    parts, width = -force[strut, None] * local[strut], np.zeros(len(strut))
    for k in (0, 1):
        ahead, behind = (float(np.maximum(way * parts[:, k], 0).sum()) for way in (1, -1))
        total = np.maximum(np.where(parts[:, k] > 0, ahead, behind), TINY)
        width += sides[1 - k] * np.abs(parts[:, k] / total * local[strut, k])
        if k == 1 and plates:
            continue
        if min(ahead, behind) > 0:
            along = members[strut][np.abs(local[strut, 1 - k]) < ASKEW]
            chord = int(min(along, key=lambda member: truss.forces[member], default=-1))
            faces.append(
                ZoneFace("back", Place("between the struts"), min(ahead, behind), sides[1 - k], breadth, chord, k)
            )
        if tied[k].any() and abs(ahead - behind) > NO_FORCE * max(ahead, behind):
            tie = members[tied[k]][np.argmax(force[tied[k]])]
            faces.append(
                ZoneFace("tie", Place.on(truss.member(tie)), max(ahead, behind), sides[1 - k], breadth, int(tie), k)
            )
    faces += [
        ZoneFace("strut", Place.on(truss.member(m)), -truss.forces[m], w, breadth, int(m), square=bool(square))
        for m, w, square in zip(members[strut], width, np.abs(local[strut]).min(axis=1) < ASKEW, strict=True)
    ]

    pulls = [
        *away[force > 0],
        *(e.plate.inward for e in plates if e.push < -NO_PULL * norm(e.force) and e.role != "clamped"),
    ]
    turns = any(abs(cross(pulls[0], pull)) > PARALLEL for pull in pulls)
    concentrated = any(e.role != "clamped" and e.plate.width <= 2 * region.typical_width * e.share for e in plates)
    cornered = bool(pulls) and (
        notch < ALONG_FACE * region.axis_distance or room.max() < ALONG_FACE * region.axis_distance
    )
    kind: NodeType = "CTT" if turns else "CCT" if pulls else "CCC"
    concrete = breadth, fc, confined, region.thickness / thickness
    singular = bool(concentrated or cornered)
    return Zone(truss.node_ids[node], kind, singular, truss.points[node], axes, sides, tuple(faces), *concrete)


def _bearings(region: Region, plates: list[ExternalForce]) -> list[tuple[bool, ZoneFace]]:
    """A face for each side that is pressed on, and whether it is the first plate's side.

    Pressures on one side add up.
    """
    pressing = [e for e in plates if e.role != "clamped" and e.plate.bears and e.push > 0]
    faces = []
    while pressing:
        same = [e for e in pressing if e.plate.inward @ pressing[0].plate.inward > SAME_WAY]
        pressing = [e for e in pressing if e not in same]
        force, pressure = sum(e.push for e in same), sum(e.push / e.plate.width for e in same)
        breadth = min(thickness_behind(region, same[0].plate), *(e.plate.breadth for e in same))
        first = bool(same[0].plate.inward @ plates[0].plate.inward > SAME_WAY)
        faces.append(
            (first, ZoneFace("bearing", Place.on(OfForce(same[0].source)), force, force / pressure, breadth, axis=1))
        )
    return sorted(faces, key=lambda row: not row[0])


def extension(zone: Zone, truss: Truss, node: int, tie: int, extended: bool = True) -> float:
    """How far from its node the axis of a tie leaves the `extended` nodal zone, or else the zone itself."""
    members, away = truss.joints[node]
    direction = away[members == tie][0]
    reach = float(np.abs(zone.axes @ direction) @ zone.sides) / 2
    for strut in away[(truss.forces[members] < 0) & (away @ direction > 0) & extended]:
        whole = float(np.abs(zone.axes @ left(strut)) @ zone.sides)
        reach = max(reach, whole / 2 / max(abs(float(cross(strut, direction))), PARALLEL))
    return min(reach, truss.lengths[tie] / 2)
