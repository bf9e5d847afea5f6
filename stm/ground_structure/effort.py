"""The work that a search has done. It is counted and not timed, so that a slow machine finds the same truss."""

import math
from dataclasses import dataclass

# What each kind of work counts for. One unit is about a second on one core of a laptop.
SOLVE, PIVOT, PIVOT_ENTRY, DENSE_ENTRY, CANDIDATE = 2e-3, 1.2e-5, 5e-9, 3e-8, 2.5e-5
CHECKED_MEMBER, DETAILED_MEMBER, TRIED_BARS = 1e-3, 6e-3, 2.5e-3  # in the concrete alone; with its bars; a try of those


@dataclass
class Effort:
    """Past its `limit`, no linear program is solved. `scale` multiplies what a search is allowed."""

    limit: float = math.inf
    spent: float = 0.0
    scale: float = 1.0

    @property
    def left(self) -> float:
        return max(self.limit - self.spent, 0.0)
