"""Nodal zones, with their real geometry.

A zone is a rectangle about its node: as long as the bearing and as high as the tie, or twice the node's depth. Where
there is no bearing or tie, the concrete around the node bounds it. The struts on one side share that side in
proportion to their forces across it, which divides a node of many forces into parts that each have three. For a single
strut this gives the familiar width, lb sin θ + wt cos θ.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.bars.rows import ASKEW
from stm.codes.basis import Basis
from stm.domain.places import OfForce, Place
from stm.domain.region import ALONG_FACE, Region
from stm.domain.segments import nearest_on
from stm.domain.tolerances import DRAWN, EXACTLY_ALONG, HAIR, NO_FORCE, NO_PULL, OFF_A_FACE, ROUNDING, SAME_WAY, TINY
from stm.domain.vectors import Array, cross, heading, left, norm, sine
from stm.model.crossing_ties import flattest_at_nodes
from stm.model.plane.confinement import confinement, thickness_behind
from stm.model.plane.local_zones import local_zones
from stm.model.zones import Zone, ZoneFace, node_type
from stm.truss.truss import Truss, face_point

PARALLEL = sine(10)  # ties within this pull one way, and a strut within this of a face runs along it


def nodal_zones(
    problem: Problem, basis: Basis, truss: Truss, bands: Array, bends: Mapping[int, float]
) -> tuple[Zone, ...]:
    """The zone of each node. `bands` holds the height of each tie, by member, and `bends` the chord of any bend."""
    region, local = problem.region, local_zones(problem)
    plates: list[list[ExternalForce]] = [[] for _ in truss.points]
    for e in sorted(truss.external, key=lambda e: -norm(e.force)):
        if e.source in local:
            plates[e.node].append(replace(e, plate=local[e.source]))
        elif not e.is_inner:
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
    cot2 = flattest_at_nodes(truss) if basis.code.weakens_with_ties else np.zeros(len(axes))
    zones = []
    for node, own in enumerate(plates):
        site = _Site(region, truss, node, own, axes[node], room[node], float(notch[node]))
        sides = np.maximum(site.sides(spare[node], bands), bends.get(node, 0.0) / np.sqrt(2))
        zones.append(_zone(problem, basis, site, sides, float(cot2[node])))
    return tuple(zones)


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


class _Site:
    """What meets at a `node`: its members, and the forces on its `plates`, from the largest.

    The concrete leaves it `room` along each of its `axes`, and the nearest re-entrant corner is `notch` away.
    """

    def __init__(
        self,
        region: Region,
        truss: Truss,
        node: int,
        plates: list[ExternalForce],
        axes: Array,
        room: Array,
        notch: float,
    ) -> None:
        self.region, self.truss, self.node, self.plates, self.axes = region, truss, node, plates, axes
        self.at, self.room, self.notch = truss.points[node], room, notch
        self.members, self.away = truss.joints[node]
        self.forces, self.bearings = truss.forces[self.members], _bearings(region, plates)
        self.local = np.where(np.abs(self.away @ axes.T) > EXACTLY_ALONG, self.away @ axes.T, 0.0)
        # The ties that run mainly along each axis.
        self.tied = [
            (self.forces > 0) & (np.abs(self.local[:, 1 - k]) < sine(45) + ROUNDING * (1 - 2 * k)) for k in (0, 1)
        ]

    def sides(self, spare: Array, bands: Array) -> Array:
        """The zone's length and height. Its neighbours leave it the `spare` room, and its ties are `bands` high."""
        room, first = self.room, self.plates[0] if self.plates else None
        sides = 2 * np.minimum(room, spare)
        if first and first.role == "clamped":
            sides[:] = min(sides[0], 2 * room[1])
        elif first:
            on_its_side = [face.area["w"] for is_first, face in self.bearings if is_first]
            depth = (self.at - first.plate.at) @ first.plate.inward
            sides = np.minimum(
                2 * room, [on_its_side[0] if on_its_side else first.plate.width, 2 * max(spare[1], depth)]
            )
        for k in (0,) if first else (0, 1):  # a tie along one axis sets the side along the other
            if self.tied[k].any():
                sides[1 - k] = min(2 * room[1 - k], bands[self.members[self.tied[k]]].max())
        return sides

    def member_faces(self, sides: Array, breadth: float) -> Iterator[ZoneFace]:
        """The back faces and the faces of the ties, and then those of the struts."""
        truss, is_strut = self.truss, self.forces < 0
        struts, local = self.members[is_strut], self.local[is_strut]
        parts, widths = -self.forces[is_strut, None] * local, np.zeros(len(struts))
        for k in (0, 1):
            ahead, behind = (float(np.maximum(way * parts[:, k], 0).sum()) for way in (1, -1))
            total = np.maximum(np.where(parts[:, k] > 0, ahead, behind), TINY)
            widths += sides[1 - k] * np.abs(parts[:, k] / total * local[:, k])
            if k == 1 and self.plates:
                continue
            area = {"w": sides[1 - k], "b": breadth}
            if min(ahead, behind) > 0:
                chords = struts[np.abs(local[:, 1 - k]) < ASKEW]
                chord = int(min(chords, key=lambda member: truss.forces[member], default=-1))
                yield ZoneFace("back", Place("between the struts"), min(ahead, behind), area, chord, k)
            if self.tied[k].any() and abs(ahead - behind) > NO_FORCE * max(ahead, behind):
                tie = int(self.members[self.tied[k]][np.argmax(self.forces[self.tied[k]])])
                yield ZoneFace("tie", Place.on(truss.member(tie)), max(ahead, behind), area, tie, k)
        for strut, width, way in zip(struts.tolist(), widths, local, strict=True):
            area, square = {"w": width, "b": breadth}, bool(np.abs(way).min() < ASKEW)
            yield ZoneFace("strut", Place.on(truss.member(strut)), -truss.forces[strut], area, strut, square=square)

    @property
    def pulls(self) -> list[Array]:
        """The directions of its ties, and of the anchors of its pulled plates."""
        anchors = (e for e in self.plates if e.push < -NO_PULL * norm(e.force) and e.role != "clamped")
        return [*self.away[self.forces > 0], *(e.plate.inward for e in anchors)]

    @property
    def is_singular(self) -> bool:
        """Whether it has a concentrated force, or anchors a tie in a corner."""
        region = self.region
        if any(e.role != "clamped" and e.plate.width <= 2 * region.typical_width * e.share for e in self.plates):
            return True
        return bool(self.pulls) and bool(min(self.notch, self.room.max()) < ALONG_FACE * region.axis_distance)


def _zone(problem: Problem, basis: Basis, site: _Site, sides: Array, cot2: float) -> Zone:
    region, plates = problem.region, site.plates
    # It has the concrete that its two middle lines run in.
    lines = site.at + np.array([-1, 1, 0, -1, 1])[:, None] * (site.axes * sides[:, None] / 2)[[0, 0, 0, 1, 1]]
    thickness, fc = region.thickness_at(lines), basis.at(region, lines).fc
    narrowest = min(plates, key=lambda e: e.plate.breadth, default=None)
    breadth, confined = min(thickness, narrowest.plate.breadth if narrowest else np.inf), {}
    if narrowest and breadth < thickness and narrowest.push > 0 and narrowest.source not in local_zones(problem):
        confined = confinement(problem, problem.plates[narrowest.source], basis.code)
        confined = {symbol: min(factor, thickness / breadth) for symbol, factor in confined.items()}
    faces = [face for _, face in site.bearings]
    if confined:
        faces = [replace(face, area=face.area | {"b": min(face.area["b"], breadth)}) for face in faces]
    for e in plates:
        if e.role == "clamped" and e.push > 0:
            faces.append(ZoneFace("back", Place.on(OfForce(e.source)), e.push, {"w": sides[0], "b": breadth}, axis=1))
    faces += site.member_faces(sides, breadth)
    node = site.truss.node_ids[site.node], node_type(site.pulls, PARALLEL), site.is_singular, site.at
    return Zone(*node, site.axes, sides, tuple(faces), fc, confined, region.thickness / thickness, cot2)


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
        area = {"w": force / pressure, "b": breadth}
        faces.append((first, ZoneFace("bearing", Place.on(OfForce(same[0].source)), force, area, axis=1)))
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
