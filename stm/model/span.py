"""A stretch of a beam or a wall, as the rules for shear see it."""

from dataclasses import dataclass

from stm.domain.places import Place
from stm.domain.vectors import Array


@dataclass(frozen=True, eq=False)
class Span:
    """The stretch between two nodes with forces on them, clear of the supports.

    `shear` and the effective `depth` are those of its most stressed section, and lie along `across`. `axis` runs
    through it at mid-height, and `thickness` and `fc` are the least along that. `angle` is that of the flattest strut
    that carries shear over all of it, and zero if none does.
    """

    place: Place
    shear: float
    depth: float
    thickness: float
    fc: float
    deep: bool
    across: Array
    axis: Array
    angle: float = 0.0

    @property
    def stress(self) -> float:
        return self.shear / (self.thickness * self.depth)
