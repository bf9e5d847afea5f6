"""Whether a solid works as a slab, a beam or a block, by the ways in which its forces must travel."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stm.actions.space_problem import SpacePlate
from stm.domain.plan import plan_of
from stm.domain.polygons import width_of
from stm.domain.solid import MemberKind, Solid
from stm.domain.tolerances import DRAWN, SAME_WAY

SPAN = 0.5  # of the depth: forces that are closer together act as one
STOCKY = 3.0  # a block is at most so many times as long as it is wide
BROAD = 0.5  # of the depth: the least width in which concrete surrounds a strut


def with_its_kind(
    solid: Solid, supports: Sequence[SpacePlate], loads: Sequence[SpacePlate], stated: MemberKind | None = None
) -> Solid:
    """The solid with the kind that the plates of all load cases give it. A `stated` kind is taken as it is."""
    plates = [*supports, *loads]
    spans = _spans(solid, supports)
    if len(spans) == 2 and solid.across == 2 and width_of(plan_of(solid).area) < BROAD * solid.depth:
        spans = spans[1:]  # a skew wall, whose supports lie in one row
    if len(spans) == 2:
        return replace(solid, kind=stated or MemberKind.SLAB)
    if not spans:
        spans = _overhangs(solid, supports, loads) if supports else _spans(solid, loads)
        kind = _kind_by_spreading(solid)
        if len(spans) != 1 or (_has_a_bed(solid, plates) and (kind is MemberKind.SLAB or not supports)):
            return replace(solid, kind=stated or kind)
    solid = replace(solid, span_axis=spans[0])
    return replace(solid, kind=stated or _kind_of_a_span(solid, plates))


def _spans(solid: Solid, plates: Sequence[SpacePlate]) -> list[int]:
    """The axes along which these plates lie apart."""
    places = np.reshape([plate.at for plate in plates], (-1, 3))
    return [axis for axis in solid.lateral if plates and np.ptp(places[:, axis]) >= SPAN * solid.depth]


def _overhangs(solid: Solid, supports: Sequence[SpacePlate], loads: Sequence[SpacePlate]) -> list[int]:
    """The axes along which a load lies beyond every support, as on a corbel or a cantilever."""

    def is_beyond(load: SpacePlate, axis: int) -> bool:
        return all(abs(load.at - each.at)[axis] > each.reach(np.eye(3)[axis]) + DRAWN for each in supports)

    return [axis for axis in solid.lateral if any(is_beyond(load, axis) for load in loads)]


def _kind_of_a_span(solid: Solid, plates: Sequence[SpacePlate]) -> MemberKind:
    """A member with one span is a beam however wide it is, until a force cannot spread over that width at 45°.

    Web steel is found only along the axes, so a skew member that is broad enough to do without it is a slab.
    """
    plan, across = plan_of(solid), np.eye(3)[solid.lateral[0]]
    if solid.across == 2 and plan.is_skew:
        return MemberKind.SLAB if width_of(plan.area) >= BROAD * solid.depth else MemberKind.BEAM
    beside = (solid.thickness_at(p.at + DRAWN * p.inward) - (p.diameter or 2 * p.reach(across)) for p in plates)
    return MemberKind.SLAB if max(beside) > 2 * solid.depth + DRAWN else MemberKind.BEAM


def _kind_by_spreading(solid: Solid) -> MemberKind:
    """A force needs as much depth as the width that it spreads over (Saint-Venant). With less, the member bends."""
    outline = plan_of(solid).outline
    width, length = width_of(outline), round(outline.area / width_of(outline))
    if width > solid.depth + DRAWN:
        return MemberKind.SLAB
    return MemberKind.BLOCK if length <= min(solid.depth, STOCKY * width) + DRAWN else MemberKind.BEAM


def _has_a_bed(solid: Solid, plates: Sequence[SpacePlate]) -> bool:
    """Whether soil, or a load like it, covers most of a face."""
    area = plan_of(solid).area.area
    faces = ([plate for plate in plates if plate.inward[solid.across] * way > SAME_WAY] for way in (-1, 1))
    return any(sum(plate.sides.prod() for plate in face) >= area / 2 for face in faces)
