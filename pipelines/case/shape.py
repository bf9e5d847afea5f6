"""The concrete's shape from a case's `[geometry]`, or from the drawing that it names."""

import math
import re
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from fem.errors import ModelError
from fem.model import Circle, Point, Shape
from pipelines.case.schema import Geometry
from pipelines.case.units import Units

SIZES = 10.0, 5e5  # mm; outside these, an outline is in other units than it claims
MOST_DXF_BYTES = 200_000_000
THINNEST_WALL = 1e-4  # of the member's size, between an opening and its neighbour


class Fault(ValueError):
    """Bad input at one key."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(f"{key}: {cause}")


def beside(folder: Path, name: str, key: str) -> Path:
    """A file that a case names, relative to the case's own folder."""
    for path in (folder / name, folder / name.replace("\\", "/")):
        try:
            if path.is_file():
                return path
        except OSError:
            continue
    raise Fault(key, f"there is no file {folder / name}")


def make_shape(geometry: Geometry, units: Units, folder: Path) -> tuple[Shape, list[str]]:
    """The shape, and any warning about how it was read."""
    warnings: list[str] = []
    if geometry.dxf is not None:
        if geometry.outline or geometry.openings or geometry.circles:
            raise Fault(
                "geometry.dxf", "a drawing takes the place of outline, openings and circles; give one or the other"
            )
        outline, openings, circles = _from_drawing(
            geometry, units, beside(folder, geometry.dxf, "geometry.dxf"), warnings
        )
    elif geometry.outline is None:
        raise Fault("geometry.outline", "is missing; give it, or geometry.dxf")
    else:
        outline, openings = geometry.outline, geometry.openings
        circles = tuple(Circle(c.at, c.diameter) for c in geometry.circles)
    outline = _ring(outline, "geometry.outline", units)
    size = float(np.ptp(outline, axis=0).max())
    if not SIZES[0] <= size <= SIZES[1]:
        raise Fault(
            "geometry.outline",
            f"the member is {units.show(size, 'length')} long; is it in other units? Set [units] length",
        )
    openings = tuple(_ring(ring, f"geometry.openings[{k}]", units) for k, ring in enumerate(openings))
    holes = [Polygon(ring) for ring in openings] + [circle.polygon for circle in circles]
    keys = [f"geometry.openings[{k}]" for k in range(len(openings))] + [
        f"geometry.circles[{k}]" for k in range(len(circles))
    ]
    inner = Polygon(outline).buffer(-THINNEST_WALL * size)
    if inner.is_empty:
        raise Fault("geometry.outline", "encloses no area")
    shapely.prepare(inner)
    for key, hole in zip(keys, holes, strict=True):
        if not inner.contains(hole):
            raise Fault(key, "is not wholly inside the outline; draw a notch as part of the outline")
    for a, b in shapely.STRtree(holes).query(holes, "dwithin", THINNEST_WALL * size).T if holes else ():
        if a > b:
            raise Fault(keys[a], f"touches or overlaps {keys[b]}; draw them as one opening")
    return Shape(outline, geometry.thickness or 1.0, openings, circles), warnings


def _ring(points: tuple[Point, ...], key: str, units: Units) -> tuple[Point, ...]:
    """Without repeated points, such as a last one that closes it."""
    tolerance = 1e-7 * float(np.ptp(points, axis=0).max())
    kept = tuple(p for p, q in zip(points, (*points[1:], points[0]), strict=True) if math.dist(p, q) > tolerance)
    if len(kept) < 3 or shapely.MultiPoint(kept).convex_hull.area == 0:
        raise Fault(key, "encloses no area")
    if not (polygon := Polygon(kept)).is_valid:
        at = re.findall(r"[-+.\de]+(?=[ \]])", shapely.is_valid_reason(polygon).partition("[")[2])
        raise Fault(key, "crosses itself" + (f" at {units.point([float(v) for v in at])}" if len(at) == 2 else ""))
    return kept


def _from_drawing(
    geometry: Geometry, units: Units, path: Path, warnings: list[str]
) -> tuple[tuple[Point, ...], tuple[tuple[Point, ...], ...], tuple[Circle, ...]]:
    from fem.dxf import Drawing

    if path.stat().st_size > MOST_DXF_BYTES:
        raise Fault(
            "geometry.dxf",
            f"the drawing is larger than the limit of {MOST_DXF_BYTES // 10**6} MB; save the member alone",
        )
    try:
        drawing = Drawing(path, geometry.layer)
        unit = geometry.dxf_unit or drawing.unit or units.size("length")
        extent = (
            float(np.ptp(np.vstack([points for _, points in drawing.curves]), axis=0).max()) if drawing.curves else 0.0
        )
        if (
            extent
            and not geometry.dxf_unit
            and not SIZES[0] <= extent * unit <= SIZES[1]
            and unit != units.size("length")
        ):
            warnings.append(
                f"By the unit in its header, {path.name} would be {extent * unit / 1000:.4g} m long, so it is read in "
                f"{units.length}. Set geometry.dxf_unit to say which is right."
            )
            unit = units.size("length")
        body, circles = drawing.body(geometry.gap and geometry.gap / unit, geometry.body)
    except ModelError as error:
        raise Fault("geometry.dxf", str(error)) from error

    def scaled(ring: shapely.LinearRing) -> tuple[Point, ...]:
        return tuple((round(x * unit, 6), round(y * unit, 6)) for x, y in ring.coords)

    round_openings = tuple(Circle((c.at[0] * unit, c.at[1] * unit), c.diameter * unit) for c in circles)
    return scaled(body.exterior), tuple(map(scaled, body.interiors)), round_openings
