"""Ties through the thickness behind each narrow plate, each hooked round a bar of the web steel at both faces."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np

from stm.bars.bars import CrossTies
from stm.bars.pieces import Piece
from stm.bars.purposes import Purpose
from stm.detailing.cage.web_pieces import Fixer
from stm.detailing.shapes import cross_tie
from stm.domain.tolerances import DRAWN, HAIR
from stm.domain.vectors import Array, norm
from stm.model.plane.confinement import Spreading

CLOSEST, STEP = 50.0, 25.0  # mm between ties, and between the places that are tried along a bar
BEST_DEPTH = 1.0  # lever arms behind the plate: where the tension is greatest


def fix_cross_ties(fixer: Fixer, needs: Sequence[Spreading]) -> tuple[CrossTies, ...]:
    """Place cross ties for the most that any load case asks behind each plate, as near to the middle of that tension as
    they go.
    """
    placing, curtains = fixer.placing, fixer.placing.curtains
    axis, size = 1 - curtains.outer, curtains.meshes[curtains.outer].size
    worst = {tuple(each.plate.at): each for each in sorted(needs, key=lambda each: each.tension)}
    hooks, found = placing.basis.code.hooks(size.diameter), list[CrossTies]()
    radius = (hooks.link_mandrel + size.diameter) / 2
    bars = [
        bar for piece in fixer.pieces for bar in _straight_legs(piece, axis) if piece.size == curtains.meshes[axis].size
    ]
    for each in sorted(worst.values(), key=lambda each: (round(each.tension), *each.plate.at)):
        wanted = max(math.ceil(each.tension / (placing.basis.stirrup_stress * size.area)), 2)
        centre, places = each.plate.at + BEST_DEPTH * each.arm * each.plate.inward, dict[tuple[float, ...], None]()
        for bar, way in product(bars, (1.0, -1.0)):
            first, last = (np.sort(bar[:, axis]) - centre[axis]) / STEP
            stations = centre[axis] + STEP * np.arange(math.ceil(first), last)
            points = np.column_stack([stations, np.full(len(stations), bar[0, 1 - axis] - way * radius)])[
                :, :: 1 - 2 * axis
            ]
            places |= dict.fromkeys((*point, way) for point in np.round(points[each.holds(points)], 3).tolist())
        for x, y, way in sorted(places, key=lambda place: (round(math.dist(place[:2], centre)), place)):
            at = np.array([x, y])
            if not wanted or any(norm(row.segment[0] - at) < CLOSEST - DRAWN for row in found):
                continue
            half = placing.thickness_near(np.array([at, at]), radius * 3) / 2 - curtains.cover - size.diameter / 2
            flat = cross_tie(2 * half, radius, hooks.link_tails[135])
            points = np.column_stack([at + np.outer(flat[:, 1] * way, np.eye(2)[1 - axis]), flat[:, 0] - half])
            piece = Piece("Z1", Purpose.CROSS_TIE, size, placing.basis.fy, points, (radius, radius), ("hook", "hook"))
            if fixer.fix([piece], False) is not None:
                found.append(CrossTies(np.array([at, at]), 1, size.diameter, size.area, placing.basis.fy, "Z1"))
                wanted -= 1
    return tuple(found)


def _straight_legs(piece: Piece, axis: int) -> Iterator[Array]:
    """The legs of the web's own bars that run along `axis` at the front face."""
    for leg in pairwise(piece.points if piece.purpose in (Purpose.MESH, Purpose.STIRRUP, Purpose.CARRIER) else ()):
        if leg[0][2] > 0 and np.abs(np.delete(leg[1] - leg[0], axis)).max() < HAIR:
            yield np.array(leg)[:, :2]
