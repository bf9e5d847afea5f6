"""The outline and the openings in a DXF drawing."""

import logging
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from fem.errors import ModelError
from fem.model import Array, Circle, Point

# $INSUNITS, in millimetres.
UNITS = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 10: 914.4, 14: 100.0}
CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
CHORD_ERROR = 5e-4  # of a curve's own size
DEFAULT_GAP = 2e-4  # of the drawing's size
MOST_CURVES = 50_000


class Drawing:
    """The curves of a drawing's model space, on every visible layer or on one. `unit` is in mm, if the file has one."""

    def __init__(self, path: Path, layer: str | None = None) -> None:
        from ezdxf import recover

        logging.getLogger("ezdxf").setLevel(logging.ERROR)
        try:
            with path.open("rb") as file:
                start = file.read(200_000)
            document = _binary(path) if start.startswith(b"AutoCAD Binary") else recover.readfile(path)[0]
            hidden = {entry.dxf.name.lower() for entry in document.layers if entry.is_off() or entry.is_frozen()}
            found = list(_curves(document.modelspace(), None, 0))
        except ModelError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in the parser
            raise ModelError(f"{path.name} cannot be read as a DXF drawing ({error})") from error
        # ezdxf makes up a header, in metres, for a file that has none.
        self.unit = UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in start else None
        self.layers = sorted({name for name, _, _ in found})
        if layer is not None and layer.lower() not in {name.lower() for name in self.layers}:
            raise ModelError(
                f"{path.name} has no curve on the layer '{layer}'; its layers are {', '.join(self.layers) or 'none'}"
            )
        wanted = [
            row
            for row in found
            if (row[0].lower() == layer.lower() if layer else row[0].lower() not in hidden | {"defpoints"})
        ]
        self.name, self.curves = path.name, [(name, points) for name, points, _ in wanted]
        self.circles = [circle for _, _, circle in wanted if circle]

    def body(self, gap: float | None = None, choice: int | None = None) -> tuple[Polygon, list[Circle]]:
        """The one closed shape, or the `choice` of several counted from 1, and the openings in it that are
        true circles.
        """
        bodies = self._bodies(gap)
        if not bodies:
            raise ModelError(f"{self.name} has no closed outline{self._widest_gap()}")
        if (choice is None and len(bodies) > 1) or (choice or 1) > len(bodies):
            listed = "; ".join(
                f"{k}: from ({b.bounds[0]:.6g}, {b.bounds[1]:.6g}) to ({b.bounds[2]:.6g}, {b.bounds[3]:.6g})"
                for k, b in enumerate(bodies[:8], 1)
            )
            raise ModelError(
                f"{self.name} has {len(bodies)} separate bodies ({listed}). Choose one with geometry.body = 1, "
                f"or a layer with geometry.layer; its layers are {', '.join(self.layers)}"
            )
        body = bodies[(choice or 1) - 1]
        self._require_one_layer(body, choice)
        holes, circles = [], []
        for ring in body.interiors:
            size = np.sqrt(Polygon(ring).area * 4 / np.pi)
            same = [
                c
                for c in self.circles
                if ring.centroid.distance(shapely.Point(c.at)) + abs(c.diameter - size) < 0.01 * size
            ]
            circles += same[:1]
            holes += [] if same else [ring]
        return Polygon(body.exterior, holes), circles

    def _bodies(self, gap: float | None) -> list[Polygon]:
        if not self.curves:
            return []
        size = float(np.linalg.norm(np.ptp(np.vstack([points for _, points in self.curves]), axis=0)))
        self.gap = DEFAULT_GAP * size if gap is None else gap
        lines = shapely.union_all(_closed_up([points for _, points in self.curves], self.gap))
        faces = [f for f in shapely.get_parts(shapely.polygonize(shapely.get_parts(lines))) if f.area > self.gap**2]
        # Faces that touch are one piece, cut by a stray line. A piece inside an odd number of others is an opening.
        pieces = _pieces(faces)
        depth = [sum(other.contains_properly(piece) for other in pieces) for piece in pieces]
        bodies = [
            Polygon(
                piece.exterior,
                [p.exterior for p, d in zip(pieces, depth, strict=True) if d == level + 1 and piece.contains(p)],
            )
            for piece, level in zip(pieces, depth, strict=True)
            if level % 2 == 0 or max(depth) > 1
        ]
        return sorted(bodies, key=lambda body: (-round(body.area, 6), body.bounds))

    def _require_one_layer(self, body: Polygon, choice: int | None) -> None:
        """A frame round a member looks just like a wall with an opening, but for its layer."""

        def layers(ring: shapely.LinearRing) -> set[str]:
            return {
                name
                for name, points in self.curves
                if shapely.dwithin(shapely.points(points), ring, 2 * self.gap + 1e-9).all()
            }

        for ring in body.interiors if choice is None and len({name for name, _ in self.curves}) > 1 else ():
            outer, inner = layers(body.exterior), layers(ring)
            if outer and inner and not outer & inner:
                raise ModelError(
                    f"{self.name} has a shape on the layer '{min(inner)}' inside one on '{min(outer)}'. If it is an "
                    "opening, set geometry.body = 1; if the outer one is a frame, choose with geometry.layer"
                )

    def _widest_gap(self) -> str:
        ends = np.array([points[k] for _, points in self.curves[:2000] for k in (0, -1)]).reshape(-1, 2)
        if len(ends) < 2:
            return ""
        distance = (np.linalg.norm(ends[:, None] - ends, axis=2) + np.diag(np.full(len(ends), np.inf))).min(axis=1)
        k = int(np.argmin(np.where(distance > self.gap, distance, np.inf)))
        return (
            f": an end at ({ends[k, 0]:.6g}, {ends[k, 1]:.6g}) is {distance[k]:.3g} from the next; "
            "geometry.gap closes such gaps"
        )


def _binary(path: Path) -> Any:
    import ezdxf

    return ezdxf.readfile(path)


def _curves(entities: Iterable[Any], layer: str | None, depth: int) -> Iterator[tuple[str, Array, Circle | None]]:
    """Each curve as points in the world's plane, with its layer.

    Entities on layer 0 of a block take the block's layer.
    """
    from ezdxf.path import make_path

    if depth > 16:
        raise ModelError("the drawing has a block that holds itself")
    for entity in entities:
        kind, own = entity.dxftype(), entity.dxf.get("layer", "0")
        own = layer if own == "0" and layer else own
        if kind == "INSERT":
            if entity.mcount > MOST_CURVES:
                raise ModelError(f"a block is repeated more than {MOST_CURVES:,} times; save the member alone")
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _curves(insert.virtual_entities(), own, depth + 1)
        elif kind in CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
            path = make_path(entity)
            if len(path) and (size := float(np.ptp(np.array(path.control_vertices()), axis=0).max())) > 0:
                points = np.array(list(path.flattening(CHORD_ERROR * size)))[:, :2]
                centre: Point = tuple(entity.ocs().to_wcs(entity.dxf.center).vec2) if kind == "CIRCLE" else (0, 0)
                yield own, points, Circle(centre, 2 * entity.dxf.radius) if kind == "CIRCLE" else None


def _closed_up(curves: list[Array], gap: float) -> list[shapely.LineString]:
    """Bring together the ends that lie within `gap` of one another."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    ends = np.array([points[k] for points in curves for k in (0, -1)])
    pairs = KDTree(ends).query_pairs(gap, output_type="ndarray")
    group = connected_components(coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(ends),) * 2), directed=False)[1]
    ends = ends[np.unique(group, return_index=True)[1][group]].reshape(-1, 2, 2)
    return [
        shapely.LineString([first, *points[1:-1], last]) for points, (first, last) in zip(curves, ends, strict=True)
    ]


def _pieces(faces: list[Polygon]) -> list[Polygon]:
    """The filled outline of each group of faces that lie side by side."""
    pieces: list[Polygon] = []
    for face in (Polygon(f.exterior) for f in faces):
        touching = [p for p in pieces if p.exterior.intersection(face.exterior).length > 0]
        pieces = [p for p in pieces if p not in touching] + [Polygon(shapely.union_all([face, *touching]).exterior)]
    return pieces
