"""The bars that serve each tie in space: those in its band, as far as they are anchored beyond its nodes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stm.actions.space_problem import SpacePlate, SpaceProblem
from stm.domain.solid import MemberKind
from stm.domain.tolerances import ACROSS, DRAWN, ROUNDING, SAME_WAY, SQUARE_ON, TINY
from stm.domain.vectors import Array, heading, norm
from stm.model.space.bursting import Bursting
from stm.model.space.steel import AnchoredEnd, SpaceSteel
from stm.truss.proof import LEAST_ANGLE
from stm.truss.truss import Truss

BESIDE = np.array([0.02, 0.5, 0.98])[:, None]  # of a tie's length
SHARINGS, LEAST_CLAIM = 12, 0.05  # rounds; and the most that a tie's claim on shared bars falls in one
LAYERS = 4  # a band reaches its lever arm over this towards the other chord


@dataclass(frozen=True, eq=False)
class Band:
    """Where the bars of a tie may lie: within `reach` of it along each of two `axes`.

    The second axis points to the compression that the tie works against, `lever` away, if there is one. A band that
    comes through a `plate` has its first end there. At each end, the flattest strut that leans over it has one of the
    `cotangents` to it.
    """

    segment: Array
    axes: Array
    reach: Array
    lever: float = np.inf
    plate: SpacePlate | None = None
    cotangents: tuple[float, float] = (0.0, 0.0)

    @property
    def way(self) -> Array:
        return heading(self.segment)

    def offsets(self, segments: Array) -> Array:
        """The offsets from it of these lines, where they pass its middle."""
        ways, middle = heading(segments), self.segment.mean(axis=0)
        along = ((middle - segments[:, 0]) * ways).sum(axis=1, keepdims=True)
        return (segments[:, 0] + along * ways - middle) @ self.axes.T


def band_of(problem: SpaceProblem, segment: Array, lever: float) -> Band:
    """A band over a pile is as wide as a spread of 45° from its edges makes it (EN 1992-1-1, 9.8.1)."""
    solid, way, distance = problem.solid, heading(segment), problem.solid.axis_distance
    for plate in problem.plates.values():
        for line in (segment, segment[::-1]):
            if (
                heading(line) @ plate.inward > SQUARE_ON
                and abs((local := plate.local(line[0]))[2]) <= DRAWN
                and plate.covers(line[0])
            ):
                k = int(np.argmax(np.abs(local[:2]) / plate.sides))
                axes = np.array([plate.axes[1 - k], plate.axes[k] * (-1 if local[k] > 0 else 1)])
                reach = np.full(2, plate.diameter / 2) if plate.diameter else plate.sides[[1 - k, k]] / 2
                return Band(line, axes, reach, 2 * abs(local[k]) if abs(local[k]) > DRAWN else np.inf, plate)
    axes, middle = solid.frames(way), segment.mean(axis=0)
    piles = list(problem.hinges.values()) or list(problem.plates.values())
    pile = min(piles, key=lambda plate: round(float(norm(np.cross(plate.at - middle, way)))))
    half = (
        max(
            pile.diameter / 2 or pile.reach(axes[0]),
            solid.thickness_at(middle) / 2 if solid.kind is MemberKind.BEAM else 0.0,
        )
        + distance
    )
    if abs(way[solid.across]) > SAME_WAY:
        return Band(segment, axes, np.maximum([half, 0.0], max(lever / 2, distance)))
    axes[1] *= 1 if solid.room(middle, axes[1]) >= solid.room(middle, -axes[1]) else -1
    return Band(segment, axes, np.array([half, max(lever / LAYERS, 2 * distance)]), lever)


def bands_of(problem: SpaceProblem, truss: Truss) -> list[Band]:
    """Each tie's lever arm is the greatest rise of the struts at its nodes."""
    rises = np.abs(np.diff(truss.segments[..., problem.solid.across], axis=1))[:, 0]
    rises, least, bands = np.where(truss.forces < 0, rises, 0.0), problem.solid.depth / LAYERS, []
    for tie in truss.ties:
        lever = max(least, *(rises[truss.joints[node][0]].max() for node in truss.members[tie]))
        band = band_of(problem, truss.segments[tie], lever)
        first, last = (_cotangent(truss, node, tie) for node in truss.members[tie])
        bands.append(band if band.plate else replace(band, cotangents=(first, last)))
    return bands


def _cotangent(truss: Truss, node: int, tie: int) -> float:
    members, away = truss.joints[node]
    cosines = (away[truss.forces[members] < 0] @ away[members == tie][0]).clip(0, math.cos(math.radians(LEAST_ANGLE)))
    return float((cosines / np.sqrt(1 - cosines**2)).max(initial=0.0))


def serving(bands: Sequence[Band], forces: Array, steel: SpaceSteel) -> Array:
    """The share of each bar that each band has.

    Bands that overlap share their bars so that their ties are stressed alike.
    """
    holds, slack = np.zeros((len(bands), len(steel.bars)), bool), steel.solid.axis_distance
    for k, band in enumerate(bands if steel.bars else ()):
        stations, (first, last) = np.sort(steel.segments @ band.way, axis=1), band.segment @ band.way
        within = (np.abs(band.offsets(steel.segments)) <= band.reach + DRAWN).all(axis=1)
        long = (stations[:, 0] <= first + (DRAWN if band.plate else slack)) & (stations[:, 1] >= last - slack)
        holds[k] = (np.abs(steel.headings @ band.way) > SQUARE_ON) & within & long
    # For each band, those that lie beside its start, its middle and its end. It has what it can have at all three.
    stations = np.reshape(
        [band.segment[0] + BESIDE * (band.segment[1] - band.segment[0]) for band in bands], (-1, 3, 3)
    )
    rivals = np.reshape(
        [np.prod((band.segment - stations[:, :, None]) @ band.way, axis=2) <= 0 for band in bands],
        (len(bands), len(bands), 3),
    )
    own, weights = holds[:, holds.any(axis=0)], np.array(forces, float)
    shares, areas = np.zeros(holds.shape), steel.areas[holds.any(axis=0)]
    for _ in range(SHARINGS if own.size else 0):
        claims = own * weights[:, None]
        parts = claims / np.maximum(np.einsum("jks,jb->ksb", rivals, claims).max(axis=1), TINY)
        shares[:, holds.any(axis=0)], has = parts, parts @ areas
        stresses = np.where(has > 0, forces / np.maximum(has, TINY), 0.0)
        weights = weights * np.clip(stresses / stresses.max(), LEAST_CLAIM, 1.0)
    return np.round(shares, 4)


def anchorages(problem: SpaceProblem, band: Band, steel: SpaceSteel, bars: Array) -> list[AnchoredEnd]:
    """The poorer end of each bar.

    Anchorage starts at the inner edge of a plate or, as in the plane, where the tie leaves the strut over that edge if
    the code allows. At a smeared node it starts at the tie's middle; but the straight end of a hanger, which hands all
    of its force to a chord, develops only from there.
    """
    starts, is_a_hanger = [], not is_longitudinal(problem, band)
    soil = [load.plate for load in problem.loads if load.bed is not None]  # whose nodes are smeared
    for at, way, cotangent in zip(band.segment, (-band.way, band.way), band.cotangents, strict=True):
        plates = [
            p
            for p in problem.plates.values()
            if p.covers(at) and abs(way @ p.inward) < ACROSS and _is_near(problem, p, at) and p not in soil
        ]
        supports = [
            s.plate.at @ way for s in problem.supports if abs((s.plate.at - at) @ band.axes[0]) <= band.reach[0]
        ]
        at_end_support = (
            any(s.plate in plates for s in problem.supports)
            and max(supports, default=0.0) <= plates[0].at @ way + DRAWN
        )
        inside = half = math.dist(*band.segment) / 2
        zone = half + problem.solid.axis_distance
        if plates:
            edge = max(plates[0].reach(way) + float((at - plates[0].at) @ way), 0.0)
            depth = min(float(plates[0].local(at)[2]), problem.solid.axis_distance)
            extension = 0.0 if steel.basis.code.anchors_from_the_nodes_edge else depth * cotangent
            inside = min(edge + extension, half)
            zone = 2 * plates[0].reach(way) + inside - min(edge, half)
        starts.append((at, way, inside, at_end_support, zone))

    def anchored(k: int, at: Array, way: Array, inside: float, at_end_support: bool, zone: float) -> AnchoredEnd:
        if is_a_hanger and steel.bars[k].ends[int(steel.headings[k] @ way > 0)] == "straight":
            inside, zone = min(inside, problem.solid.axis_distance), min(zone, 2 * problem.solid.axis_distance)
        return steel.beyond(k, way, at - way * inside, at_end_support, zone)

    def merit(end: AnchoredEnd) -> tuple[float, bool, float]:
        return end.share, end.development.rule is None, end.available - end.development.length

    return [min((anchored(k, *start) for start in starts), key=merit) for k in bars.tolist()]


def _is_near(problem: SpaceProblem, plate: SpacePlate, at: Array) -> bool:
    return bool(plate.local(at)[2] < problem.solid.depth / 2)


def is_longitudinal(problem: SpaceProblem, band: Band) -> bool:
    return band.plate is not None or abs(band.way[problem.solid.across]) < SAME_WAY


def bursting_areas(zones: Sequence[Bursting], steel: SpaceSteel) -> Array:
    """The area of each bar, for each zone: as far as it is developed beyond the plate's quarter points.

    Zones share what they overlap.
    """
    areas = np.zeros((len(zones), len(steel.bars)))
    for row, zone in zip(areas, zones, strict=True):
        quarter = zone.way * zone.plate.sides[zone.axis] / 4
        for k in np.flatnonzero(zone.holds(steel.segments)).tolist() if steel.bars else ():
            ends = (steel.beyond(k, way * zone.way, zone.plate.at + way * quarter, False) for way in (1, -1))
            row[k] = steel.areas[k] * min(end.share for end in ends)
    wants = (areas > 0) * np.array([zone.tension for zone in zones]).reshape(-1, 1)
    return areas * wants / np.maximum(wants.sum(axis=0), ROUNDING)


def banded_ties(problem: SpaceProblem, truss: Truss, zones: list[Bursting]) -> dict[int, Band]:
    """The bands of the ties that are not those of a bursting zone, by member."""
    spread = {tie for zone in zones for tie in zone.ties}
    return {
        tie: band for tie, band in zip(truss.ties.tolist(), bands_of(problem, truss), strict=True) if tie not in spread
    }
