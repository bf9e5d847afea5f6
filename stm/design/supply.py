"""The steel that a member's own bars and web give to each tie."""

from dataclasses import dataclass

import numpy as np

from stm.design.basis import Bar, Basis, Steel
from stm.design.schedule import bond_of
from stm.design.ties import tributary
from stm.geometry import Array, cross, dot, heading, left, norm
from stm.problem import ALONG_FACE, Problem

ASKEW = 0.03  # the sine of the most that a bar may lean from its tie
OFF_CENTRE = 0.25  # axis distances by which the bars' centroid may miss the tie


@dataclass(frozen=True, eq=False)
class Supply:
    """For each tie: which bars serve it (ties, bars), the web steel in its strip, and how far its steel `spread`s.

    `beyond` (ties, bars, 2) is how far each bar runs on past the tie's start and end, and `flipped` whether the bar
    points the other way.
    """

    serves: Array
    web_area: Array
    web_fy: Array
    spread: Array
    beyond: Array
    flipped: Array


def find_supply(problem: Problem, segments: Array, steel: Steel, strips: Array | None = None) -> Supply:
    """A bar serves the nearest parallel tie whose whole length it spans, as long as the centroid stays on that tie."""
    region, headings = problem.region, heading(segments)
    bars = np.array([bar.segment for bar in steel.bars]).reshape(-1, 2, 2)
    area, length = np.array([bar.area for bar in steel.bars]), norm(segments[:, 1] - segments[:, 0])
    offsets = bars[None] - segments[:, None, :1]
    along, aside = dot(offsets, headings[:, None, None]), dot(offsets, left(headings)[:, None, None])
    beyond = np.stack([-along.min(axis=2), along.max(axis=2) - length[:, None]], axis=2)
    share = (length[:, None] / 2 - along[..., 0]) / np.where(
        np.ptp(along, axis=2) > 0, along[..., 1] - along[..., 0], 1.0
    )
    aside = aside[..., 0] + share * (aside[..., 1] - aside[..., 0])
    reach = np.minimum(region.side_room(segments), max(region.limb, region.axis_distance))
    parallel = (np.abs(cross(headings[:, None], heading(bars))) < ASKEW) & (np.abs(aside) <= reach[:, None])
    serves = parallel & (beyond.min(axis=2) >= -OFF_CENTRE * region.axis_distance)
    for k in range(len(bars)):
        rivals = np.flatnonzero(serves[:, k])
        span = np.sort(dot(segments[rivals], heading(bars[k])), axis=1)
        overlap = np.minimum(span[:, None, 1], span[:, 1]) - np.maximum(span[:, None, 0], span[:, 0]) > 1e-3
        distance = np.abs(aside[rivals, k]) + 1e-9 * rivals
        serves[rivals, k] = ~(overlap & (distance < distance[:, None])).any(axis=1)
    spread = np.zeros(len(segments))
    for tie in np.flatnonzero(serves.any(axis=1)):
        while len(own := np.flatnonzero(serves[tie])):
            centroid = np.average(aside[tie, own], weights=area[own])
            if abs(centroid) <= OFF_CENTRE * region.axis_distance:
                spread[tie] = np.ptp(aside[tie, own])
                break
            serves[tie, own[np.argmax(aside[tie, own] * np.sign(centroid))]] = False
    strips = tributary(problem, segments, headings) if strips is None else strips
    ratio = (np.abs(headings[:, ::-1]) < ASKEW) @ np.array([steel.web.x, steel.web.y])
    # Along a face, the bars stand in the place of the mesh.
    replaced = serves.any(axis=1) & (reach <= ALONG_FACE * region.axis_distance)
    web_area = ratio * 2 * strips * region.thickness * ~replaced
    # A tie is as high as its strip only if the strip's steel is most of it.
    spread = np.maximum(spread, (2 * strips - 2 * region.axis_distance) * (web_area > serves @ area))
    web_fy = np.where(np.abs(headings[:, 1]) < ASKEW, steel.web.fy_x, steel.web.fy_y)
    return Supply(serves, web_area, web_fy, spread, beyond, along[..., 0] > along[..., 1])


def development_lengths(problem: Problem, basis: Basis, bar: Bar) -> Array:
    """For each end of a bar: the length that develops it and the least that the code allows; zero behind a plate."""
    region, cover = problem.region, basis.cover_for(problem.region.axis_distance)
    spacing = (region.thickness - 2 * cover - bar.diameter) / (bar.count - 1) if bar.count > 1 else region.thickness
    room = float(region.room_beside(bar.segment[None], np.array([0.5]))[0, 0])
    bond = bond_of(region, basis, bar.segment, bar.diameter, max(spacing, bar.diameter), room, bar.fy)
    lengths = np.zeros((2, 2))
    for k, end in enumerate(bar.ends):
        continues = any(abs((bar.segment[k] - plate.at) @ plate.inward) < 1 for plate in region.clamped)
        if end != "plate" and not continues:
            # An end that the code does not allow counts as straight.
            rule, least = basis.code.development(bond, end) or basis.code.development(bond, "straight")  # type: ignore[misc]
            lengths[k] = rule.value, least
    return lengths


def developed(supply: Supply, lengths: Array, extensions: Array) -> tuple[Array, Array]:
    """The share of each bar's strength that each tie can use, and the length that the bar has for it at each end.

    Stress builds up evenly over the development length, from the bar's end to where the tie leaves its nodal zone.
    `lengths` is (bars, 2) and `extensions` (ties, 2).
    """
    needed = np.where(supply.flipped[..., None], lengths[:, ::-1], lengths)
    available = np.maximum(supply.beyond + extensions[:, None], 0)
    share = np.where(needed > 0, np.minimum(available / np.maximum(needed, 1e-9), 1), 1.0)
    return share.min(axis=2, initial=1.0) * supply.serves, available
