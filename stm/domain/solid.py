"""The concrete of a member in space: prisms along z, side by side."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
import shapely

from stm.domain.polygons import box_of
from stm.domain.tolerances import HAIR, ON_A_LINE, ROUNDING, SEAM
from stm.domain.vectors import Array, dot, heading, left, legs_of, norm, unit

ALONG_A_LINE = np.linspace(0, 1, 25)[:, None]  # where a line is tested against steps in the z faces
PEDESTAL = 0.75  # of the member's sides in plan: the most that a pedestal has


class MemberKind(StrEnum):
    """A slab, such as a footing or a pile cap, spans both ways. A beam or a wall spans one way, and a block neither."""

    SLAB = "slab"
    BEAM = "beam"
    BLOCK = "block"


@dataclass(frozen=True, eq=False)
class Prism:
    area: shapely.Geometry
    low: float
    high: float
    fc: float | None = None


@dataclass(frozen=True, eq=False)
class Solid:
    """It meets the protocol `Concrete`. Weight acts against the axis `up`, and the loads mainly along `across`.

    Its `kind` and its `span_axis`, if it has just one, follow from its plates.
    """

    prisms: tuple[Prism, ...]
    axis_distance: float
    up: int = 2
    across: int = 2
    kind: MemberKind = MemberKind.SLAB
    span_axis: int | None = None

    @cached_property
    def plan(self) -> shapely.Geometry:
        plan = self.section(-np.inf, np.inf, np.inf)
        shapely.prepare(plan)
        return plan

    @cached_property
    def box(self) -> Array:
        levels = min(p.low for p in self.prisms), max(p.high for p in self.prisms)
        return np.column_stack([box_of(self.plan), levels])

    @cached_property
    def sides(self) -> Array:
        return self.box[1] - self.box[0]

    @property
    def size(self) -> float:
        return float(norm(self.sides))

    @cached_property
    def depth(self) -> float:
        """Its size along `across`, without any pedestals: parts that are higher than the member is wide, and small in
        plan.
        """
        tall = [prism for prism in self.prisms if prism.high - prism.low >= self.sides[:2].min()]
        small = all((np.ptp(box_of(p.area), axis=0) <= PEDESTAL * self.sides[:2]).all() for p in tall)
        if self.across == 2 and small and 0 < len(tall) < len(self.prisms):
            return max(prism.high - prism.low for prism in self.prisms if prism not in tall)
        return float(self.sides[self.across])

    @cached_property
    def lateral(self) -> list[int]:
        """The two other axes than `across`. The last is that of its span, or else the longer."""
        axes = (axis for axis in range(3) if axis != self.across)
        return sorted(axes, key=lambda axis: (axis == self.span_axis, round(float(self.sides[axis]), 3)))

    @cached_property
    def is_stepped(self) -> bool:
        return len({(prism.low, prism.high) for prism in self.prisms}) > 1

    @cached_property
    def corners(self) -> Array:
        """x, y, z, and the concrete's own strength or 0."""
        rows = [
            (x, y, z, prism.fc or 0.0)
            for prism in self.prisms
            for x, y in shapely.get_coordinates(prism.area.simplify(ON_A_LINE))
            for z in (prism.low, prism.high)
        ]
        return np.unique(rows, axis=0)

    @cached_property
    def _volumes(self) -> list[float]:
        return [prism.area.area * (prism.high - prism.low) for prism in self.prisms]

    @property
    def volume(self) -> float:
        return sum(self._volumes)

    @cached_property
    def centroid(self) -> Array:
        centres = [(*prism.area.centroid.coords[0], (prism.low + prism.high) / 2) for prism in self.prisms]
        return np.average(centres, 0, self._volumes)

    @cached_property
    def _grown(self) -> list[shapely.Geometry]:
        grown = [prism.area.buffer(ON_A_LINE, join_style="mitre") for prism in self.prisms]
        shapely.prepare(grown)
        return grown

    def section(self, low: float, high: float, slack: float = 0.0) -> shapely.Geometry:
        """The concrete, in plan, that runs from z = `low` to `high`, but for `slack` at each end."""
        areas = [p.area for p in self.prisms if slack == np.inf or (p.low - slack <= low and high <= p.high + slack)]
        if len(areas) == 1:
            return areas[0]
        seam = SEAM * max((area.length for area in areas), default=0.0)
        joined = shapely.union_all([area.buffer(seam, join_style="mitre") for area in areas])
        return joined.buffer(-seam, join_style="mitre").simplify(seam)

    def cut(self, axis: int, level: float) -> shapely.Geometry:
        """The concrete in the plane across an axis at this level, with the two other axes in their order."""
        if axis == 2:
            return self.section(level, level)
        ends = self.box[:, :2].copy()
        ends[:, axis] = level
        boxes = [
            shapely.box(chord.bounds[1 - axis], p.low, chord.bounds[3 - axis], p.high).buffer(HAIR, join_style="mitre")
            for p in self.prisms
            for chord in shapely.get_parts(p.area.intersection(shapely.LineString(ends)))
            if chord.length
        ]
        return shapely.union_all(boxes).buffer(-HAIR, join_style="mitre").simplify(HAIR)

    def _within(self, points: Array) -> Array:
        """For each prism, whether each point lies in it."""
        x, y, z = points[..., 0], points[..., 1], points[..., 2]
        return np.array(
            [
                shapely.contains_xy(area, x, y) & (p.low - ON_A_LINE <= z) & (z <= p.high + ON_A_LINE)
                for p, area in zip(self.prisms, self._grown, strict=True)
            ]
        )

    def inside(self, points: Array) -> Array:
        return np.logical_or.reduce(self._within(points))

    def strength(self, points: Array, fc: float) -> float:
        """The strength of the weakest concrete at these points, where the member's own is `fc`."""
        return min(
            (p.fc or fc for p, has in zip(self.prisms, self._within(points), strict=True) if has.any()), default=fc
        )

    def clearance(self, points: Array) -> Array:
        """Each point's distance from the nearest face; negative outside."""
        flat, z = shapely.points(points[..., :2]), points[..., 2]
        found = shapely.distance(self.plan.boundary, flat)
        for prism in self.prisms:
            beside = shapely.distance(prism.area, flat) if self.is_stepped else 0.0
            found = np.minimum(found, np.hypot(beside, np.minimum(prism.high - z, z - prism.low).clip(0)))
        return np.where(self.inside(points), found, -1.0)

    def least_clearance(self, segments: Array) -> Array:
        if not len(segments):
            return np.zeros(0)
        along = ALONG_A_LINE if self.is_stepped else ALONG_A_LINE[[0, -1]]
        points, back = np.unique(
            (segments[:, :1] + along * np.diff(segments, axis=1)).reshape(-1, 3), axis=0, return_inverse=True
        )
        found = self.clearance(points)[back].reshape(len(segments), -1).min(axis=1)
        if self.plan.convex_hull.area <= self.plan.area * (1 + SEAM):
            return found
        lines = shapely.linestrings(segments[..., :2] + [[0, 0], [ROUNDING, 0]])
        within = shapely.covers(self.plan.buffer(ON_A_LINE, join_style="mitre"), lines)
        return np.where(within, np.minimum(found, shapely.distance(self.plan.boundary, lines)), -1.0)

    def contains(self, segments: Array) -> Array:
        return self.least_clearance(segments) >= 0

    def admits(self, segments: Array, margin: float) -> Array:
        return self.least_clearance(segments) >= max(margin - HAIR, 0.0)

    @cached_property
    def _faces(self) -> tuple[Array, Array]:
        """The normal of the plane of each face of each prism, and that plane's distance from the origin along it."""
        rings = shapely.get_rings(shapely.get_parts(self._grown))
        edges = np.concatenate([legs_of(shapely.get_coordinates(ring)) for ring in rings])
        across = left(heading(edges))
        levels = [z for prism in self.prisms for z in (prism.low - ON_A_LINE, prism.high + ON_A_LINE)]
        normals = np.vstack([np.pad(across, [(0, 0), (0, 1)]), np.tile([0.0, 0.0, 1.0], (len(levels), 1))])
        return normals, np.append(dot(across, edges[:, 0]), levels)

    def room(self, points: Array, ways: Array) -> Array:
        """How far each point is from a face, along its unit vector of `ways`."""
        normals, distances = self._faces
        with np.errstate(divide="ignore", invalid="ignore"):
            meets = (distances - points @ normals.T) / (ways @ normals.T)
        if self._is_convex:
            found = np.where(meets > 0, meets, self.size).min(axis=-1) * self.inside(points)
        else:  # the ray leaves at the first plane that has no concrete between it and the next
            ends = np.sort(np.where((meets > 0) & (meets < self.size), meets, 0.0), axis=-1)
            starts = np.concatenate([np.zeros_like(ends[..., :1]), ends], axis=-1)
            lengths = np.diff(starts, axis=-1, append=starts[..., -1:] + 1.0)
            middles = points[..., None, :] + (starts + lengths / 2)[..., None] * ways[..., None, :]
            found = np.where(self.inside(middles) | (lengths == 0), self.size, starts).min(axis=-1)
        return np.round(found - ON_A_LINE / 2, 1) + 0.0

    @cached_property
    def _is_convex(self) -> bool:
        return len(self.prisms) == 1 and self.plan.convex_hull.area <= self.plan.area * (1 + ROUNDING)

    def half_widths(self, points: Array, ways: Array) -> Array:
        """The lesser of the room forwards and back."""
        points, ways = np.broadcast_arrays(points, ways)
        return self.room(points, np.array([ways, -ways])).min(axis=0)

    def frames(self, ways: Array) -> Array:
        """Two unit vectors at right angles to each of `ways`: one that is also square to `across`, and the other."""
        aside = np.cross(ways, np.eye(3)[self.across])
        aside = np.where(norm(aside)[..., None] > ON_A_LINE, unit(aside), np.eye(3)[self.lateral[0]])
        return np.stack([aside, np.cross(aside, ways)], axis=-2)

    def side_room(self, segments: Array) -> Array:
        return self.half_widths(segments.mean(axis=1)[:, None], self.frames(heading(segments))).min(axis=1)

    def thickness_at(self, points: Array) -> float:
        """The least thickness at these points, along the first of its `lateral` axes."""
        way = np.eye(3)[self.lateral[0]]
        return float((self.room(points, way) + self.room(points, -way)).min())
