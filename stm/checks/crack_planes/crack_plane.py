"""A plane where a crack can open, with the force that steel must carry across it, and the bars that would."""

from dataclasses import dataclass

import numpy as np

from stm.bars.bar_lines import BarLine, LineEnd
from stm.bars.purposes import Purpose
from stm.checks.kinds import Kind
from stm.codes.rule import Resistance, Rule
from stm.domain.places import Place, Subject
from stm.domain.region import Region
from stm.domain.vectors import Array, both_ways, left


@dataclass(frozen=True, eq=False)
class CrackPlane:
    """A `force` across a `segment`, for steel that is developed `margins` beyond it on its left and its right.

    With a `least` area it is a rule of detailing, and does not grow with the load. Web steel has no place in a `gap` of
    the segment. `bars` would carry it; a design adds them unless others already give `own` of their area. The
    `concrete` may carry it in the steel's place, and the steel may have only a `share_of_a_tie`'s stress. Where
    `closed_only` bars count, so may those that are `bent_up`.
    """

    subject: Subject
    kind: Kind
    place: Place
    clause: str
    segment: Array
    force: float
    bars: BarLine
    own: float = 1.0
    least: Rule | None = None
    margins: tuple[float, float] = (0.0, 0.0)
    gap: float = 0.0
    closed_only: bool = False
    bent_up: bool = False
    longitudinal: bool = False
    concrete: Resistance | None = None
    share_of_a_tie: float = 1.0

    @property
    def needs_steel(self) -> bool:
        return self.concrete is None or self.force > self.concrete.value


def bars_across(region: Region, at: Array, crack: Array, area: float, length: float, purpose: Purpose) -> BarLine:
    """Bars at right angles to a crack.

    They develop from the crack, and reach at least half its length each way.
    """
    ways, axis = both_ways(left(crack)), region.axis_distance
    reach = np.clip(region.bare.reach(np.array([at, at]), ways) - 2 * axis, 1.0, max(length / 2, axis))
    return BarLine(at + reach[:, None] * ways, area, ends=(LineEnd(reach[0]), LineEnd(reach[1])), purpose=purpose)
