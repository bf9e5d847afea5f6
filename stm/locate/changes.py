"""Small changes that might make a truss simpler."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from stm.domain.segments import nearest_on
from stm.domain.symmetry import mirror_groups
from stm.domain.tolerances import ROUNDING
from stm.domain.vectors import Array, norm
from stm.ground_structure.search_settings import (
    NEAR_A_TIE,
    NEAR_NODES,
    REMOVAL_ODDS,
    SHORTENING_ODDS,
    SLIGHT_STRUT,
    TIE_END,
    UNLIKELY,
)
from stm.locate.oriented_problem import OrientedProblem
from stm.truss.connections import merged, without
from stm.truss.truss import Truss

# How unlikely a change is to succeed, a point that tells it from others, and how to make it.
Option = tuple[float, Array, Callable[[], Truss | None]]


def _most_at_nodes(truss: Truss, members: Array, values: Array) -> Array:
    most = np.full(len(truss.points), ROUNDING)
    np.maximum.at(most, truss.members[members].ravel(), np.repeat(values[members], 2))
    return most


def main_paths(truss: Truss) -> Truss:
    """The truss without the struts that are slight beside another at one of their ends."""
    strongest = _most_at_nodes(truss, truss.struts, -truss.forces)[truss.members[truss.struts]].max(axis=1)
    return without(truss, truss.struts[-truss.forces[truss.struts] < SLIGHT_STRUT * strongest])


def changes(oriented: OrientedProblem, truss: Truss) -> Iterator[tuple[Array, Truss | None]]:
    """Changed trusses, out of balance until fitted, the likeliest first. Mirror images change together."""
    pinned = oriented.is_pinned(truss.points)
    options = [
        *_removals(oriented, truss, pinned),
        *_mergers(oriented, truss, pinned),
        *_shortenings(oriented, truss, pinned),
    ]
    for unlikelihood, place, make in sorted(options, key=lambda option: round(option[0], 2)):
        if unlikelihood <= UNLIKELY:
            yield place, make()


def _with_images(oriented: OrientedProblem, truss: Truss, rows: Array) -> Array | None:
    """Rows of nodes with their mirror images; None if one of those comes first, and so stands for them all."""
    every = oriented.with_images(truss, rows)
    return every if min(map(sorted, every)) == sorted(rows[0]) else None


def _removals(oriented: OrientedProblem, truss: Truss, pinned: Array) -> Iterator[Option]:
    """A lightly loaded member goes."""
    sizes, every = np.abs(truss.forces), np.arange(len(truss.members))
    image = mirror_groups(truss.points, truss.members, truss.forces, oriented.mirrors)[1]
    image, strongest = np.where(image < 0, every, image), _most_at_nodes(truss, every, sizes)
    for member in np.unique(image):
        if not pinned[truss.members[member]].all():
            share = sizes[member] / strongest[truss.members[member]].min()
            place = np.append(truss.segments[member].mean(axis=0), 0)
            yield REMOVAL_ODDS * share, place, partial(without, truss, np.flatnonzero(image == member))


def _mergers(oriented: OrientedProblem, truss: Truss, pinned: Array) -> Iterator[Option]:
    """Two near nodes become one."""
    longest = _most_at_nodes(truss, np.arange(len(truss.members)), truss.lengths)
    closeness = norm(truss.points[:, None] - truss.points) / np.minimum(
        np.maximum(longest[:, None], longest), 2 * oriented.region.typical_width
    )
    joined = np.zeros(closeness.shape, bool)
    joined[tuple(truss.members.T)] = True
    for pair in np.argwhere(np.triu((joined | joined.T | (closeness < NEAR_NODES)) & ~pinned & ~pinned[:, None], 1)):
        if (pairs := _with_images(oriented, truss, pair[None])) is not None:
            yield (
                closeness[tuple(pair)],
                np.append(truss.points[pair].mean(axis=0), oriented.region.size),
                partial(merged, truss, pairs),
            )


def _shortenings(oriented: OrientedProblem, truss: Truss, pinned: Array) -> Iterator[Option]:
    """A tie that passes near a node ends there instead."""
    share, gap = nearest_on(truss.points, truss.segments[truss.ties])
    near = (
        (norm(gap) < oriented.region.typical_width * NEAR_A_TIE)
        & (share > TIE_END)
        & (share < 1 - TIE_END)
        & ~pinned[:, None]
    )
    for node, k in np.argwhere(near):
        for kept, dropped in (truss.members[truss.ties[k]], truss.members[truss.ties[k], ::-1]):
            if (
                not pinned[dropped]
                and (rows := _with_images(oriented, truss, np.array([[kept, dropped, node]]))) is not None
            ):
                place = np.append((truss.points[node] + truss.points[dropped]) / 2, 2 * oriented.region.size)
                yield (
                    SHORTENING_ODDS + 2 * norm(gap[node, k]) / oriented.region.typical_width,
                    place,
                    partial(_shortened, truss, rows),
                )


def _shortened(truss: Truss, rows: Array) -> Truss:
    members, points = truss.members.copy(), truss.points.copy()
    for kept, dropped, node in rows:
        tie = np.flatnonzero((np.sort(truss.members, axis=1) == sorted((kept, dropped))).all(axis=1))
        points[node] -= nearest_on(points[node][None], truss.segments[tie])[1].sum(axis=(0, 1))
        members[tie] = np.where(members[tie] == dropped, node, members[tie])
    return without(replace(truss, points=points, members=members), np.zeros(0, int))
