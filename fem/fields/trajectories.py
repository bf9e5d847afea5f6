"""Evenly spaced principal stress trajectories (after Jobard and Lefer, 1997)."""

import math
import struct
from collections import deque
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np
import shapely
from shapely import Polygon

from fem.fields.plane import PlaneField
from fem.model.arrays import Array
from fem.model.tensors import plane_principal

TENSION, COMPRESSION = 1, 3
LINES_ACROSS = 24  # a square of the member's area
STEPS_PER_SPACING = 5
SEED_GAP = 0.95  # spacings; a seed lies a whole one from its parent line, and must not count as crowded by it
SHORTEST = 1.5  # spacings; a shorter line is only clutter
# A line ends where its stress is under this share of the member's typical stress.
NEGLIGIBLE = 0.04
SHARPEST_TURN = math.cos(math.radians(30))  # in one step; sharper means an isotropic point

TWO_TENSORS, TENSOR_BYTES = struct.Struct("6d"), 24  # neighbours in a row of the field

Step = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A line along one principal direction, with that principal stress at each point."""

    family: int
    points: Array
    stress: Array


def trace(field: PlaneField, region: Polygon, spacing: float | None = None) -> tuple[Trajectory, ...]:
    """The tension and the compression trajectories of `field` within `region`."""
    spacing = spacing or math.sqrt(region.area) / LINES_ACROSS
    grid = field.points
    inside = shapely.contains_xy(region, *grid.T).T
    largest, smallest, _ = plane_principal(field.values[inside])
    floor = NEGLIGIBLE * float(np.mean(np.maximum(largest, -smallest)))
    lines = []
    for family, strength in ((TENSION, largest), (COMPRESSION, -smallest)):
        tracer = _Tracer(field, inside, family, spacing, floor)
        strongest_first = np.argsort(-strength, kind="stable")[: np.count_nonzero(strength > floor) : 7]
        for line in tracer.fill(grid[inside][strongest_first].tolist()):
            line = line[shapely.contains_xy(region, line[:, 0], line[:, 1])]
            if len(line) > 1:
                lines.append(Trajectory(family, line[:, :2], line[:, 2]))
    return tuple(lines)


class _Tracer:
    """Traces one family. It works on Python floats, which beat numpy on one point at a time."""

    def __init__(self, field: PlaneField, inside: Array, family: int, spacing: float, floor: float) -> None:
        """`inside` says whether each value of the field is in the member."""
        self.values, self.inside = np.asarray(field.values, float).tobytes(), inside.tobytes()
        self.rows, self.columns = inside.shape
        (self.x0, self.y0), (self.dx, self.dy) = field.origin.tolist(), field.step.tolist()
        self.sign, self.spacing, self.floor = 1 if family == TENSION else -1, spacing, floor
        self.near: dict[tuple[float, float], list[complex]] = {}

    def heading(self, x: float, y: float, ux: float, uy: float) -> Step | None:
        """The principal direction nearest (ux, uy) and its stress.

        Directions have no sign, so the tensor is interpolated.
        """
        s, t = (x - self.x0) / self.dx, (y - self.y0) / self.dy
        i, j = math.floor(s), math.floor(t)
        if not (0 <= j < self.rows - 1 and 0 <= i < self.columns - 1):
            return None
        s, t, corner = s - i, t - j, j * self.columns + i
        if not self.inside[corner + (t > 0.5) * self.columns + (s > 0.5)]:
            return None
        low = TWO_TENSORS.unpack_from(self.values, corner * TENSOR_BYTES)
        high = TWO_TENSORS.unpack_from(self.values, (corner + self.columns) * TENSOR_BYTES)
        wa, wb, wc, wd = (1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t
        xx = wa * low[0] + wb * low[3] + wc * high[0] + wd * high[3]
        yy = wa * low[1] + wb * low[4] + wc * high[1] + wd * high[4]
        xy = wa * low[2] + wb * low[5] + wc * high[2] + wd * high[5]
        stress = (xx + yy) / 2 + self.sign * math.hypot((xx - yy) / 2, xy)
        if self.sign * stress <= self.floor:
            return None
        angle = math.atan2(2 * self.sign * xy, self.sign * (xx - yy)) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        return (cos, sin, stress) if cos * ux + sin * uy >= 0 else (-cos, -sin, stress)

    def crowded(self, x: float, y: float, distance: float) -> bool:
        """Whether a line passes within this `distance`, which is no more than the spacing."""
        at = complex(x, y)
        for point in self.near.get((x // self.spacing, y // self.spacing), ()):  # noqa: SIM110
            if abs(point - at) < distance:
                return True
        return False

    def take(self, points: Array) -> None:
        """Each cell knows the points in it and round it, its own first."""
        cells = zip((points // self.spacing).tolist(), (points @ [1, 1j]).tolist(), strict=True)
        for (i, j), rows in groupby(cells, key=lambda row: row[0]):
            own = [point for _, point in rows]
            for di, dj in product((-1, 0, 1), repeat=2):
                near = self.near.setdefault((i + di, j + dj), [])
                at = len(near) if di or dj else 0
                near[at:at] = own

    def follow(self, x: float, y: float, ux: float, uy: float) -> list[Step]:
        """March by the midpoint rule until the line leaves, fades, turns sharply, meets another or closes."""
        line: list[Step] = []
        h = self.spacing / STEPS_PER_SPACING
        for count in range(40 * LINES_ACROSS * STEPS_PER_SPACING):
            here = self.heading(x, y, ux, uy)
            if here is None or here[0] * ux + here[1] * uy < SHARPEST_TURN or self.crowded(x, y, self.spacing / 2):
                break
            line.append((x, y, here[2]))
            middle = self.heading(x + h / 2 * here[0], y + h / 2 * here[1], here[0], here[1])
            if middle is None or (count > 3 and math.hypot(x - line[0][0], y - line[0][1]) < h):
                break
            ux, uy, _ = middle
            x, y = x + h * ux, y + h * uy
        return line

    def fill(self, starts: list[list[float]]) -> list[Array]:
        lines = []
        seeds = deque((x, y) for x, y in starts)
        while seeds:
            x, y = seeds.popleft()
            start = None if self.crowded(x, y, SEED_GAP * self.spacing) else self.heading(x, y, 1.0, 0.0)
            if start is None:
                continue
            line = self.follow(x, y, -start[0], -start[1])[:0:-1] + self.follow(x, y, start[0], start[1])
            if len(line) < SHORTEST * STEPS_PER_SPACING:
                continue
            lines.append(np.array(line))
            self.take(points := lines[-1][:, :2])
            aside = np.diff(points, axis=0)[::3, ::-1] * [-STEPS_PER_SPACING, STEPS_PER_SPACING]
            seeds.extendleft(np.vstack([points[:-1:3] + aside, points[:-1:3] - aside]).tolist())
        return lines
