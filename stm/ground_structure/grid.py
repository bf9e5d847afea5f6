"""A grid of lines along x and y, whose crossings are candidate nodes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np

from stm.domain.orientation import DIGITS
from stm.domain.segments import meeting
from stm.domain.tolerances import OVERLONG
from stm.domain.vectors import Array, heading, left, norm

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Grid:
    """`lines[k]` are the coordinates of its lines on axis k."""

    lines: Sequence[Sequence[float] | Array]

    @property
    def nodes(self) -> Array:
        return np.stack(np.meshgrid(*self.lines, indexing="ij"), axis=-1).reshape(-1, len(self.lines))

    def nodes_on(
        self, segments: Array, *, also: Array | None = None, beyond: Array | float = 0.0, sine: float = 0.0
    ) -> Array:
        """Where its lines, and those through the segments `also`, meet plane `segments` at this `sine` or more.

        Each segment is carried on `beyond` its ends, by that share of its length.
        """
        also = np.zeros((0, 2, 2)) if also is None else also
        origins = np.vstack([*(np.outer(lines, np.eye(2)[k]) for k, lines in enumerate(self.lines)), also[:, 0]])
        steps = np.vstack([np.repeat(np.eye(2)[::-1], [len(lines) for lines in self.lines], axis=0), heading(also)])
        share, steep = meeting(origins, steps, segments)[1], np.abs(steps @ left(heading(segments)).T) >= sine
        line, k = np.nonzero(steep & (share >= -beyond) & (share <= 1 + beyond))
        return segments[k, 0] + share[line, k, None] * (segments[k, 1] - segments[k, 0])


def coarsened(make: Callable[[float], tuple[Array, T]], most: float, factors: Iterable[float]) -> tuple[Array, T]:
    """The first nodes that are few enough, as `make` spaces its lines by each of the `factors` in turn; or the last."""
    for factor in factors:
        made = make(factor)
        if len(made[0]) <= most:
            break
    return made


def merge_lines(groups: Sequence[Iterable[float]], tolerances: Sequence[float]) -> list[float]:
    """Keep the lines of each group that are further than its tolerance from those kept before; outermost first."""
    kept: list[float] = []
    for group, tolerance in zip(groups, tolerances, strict=True):
        values = {round(float(value), DIGITS) for value in group}
        for size in sorted({abs(value) for value in values}, reverse=True):
            # A line and its mirror image are judged together.
            kept += [v for v in {-size, size} & values if all(abs(v - other) > tolerance for other in kept)]
    return sorted(kept)


def fill_gaps(lines: Sequence[float], gap: float) -> Array:
    parts = [np.linspace(a, b, max(int(np.ceil((b - a) / gap - OVERLONG)), 1) + 1)[1:] for a, b in pairwise(lines)]
    return np.concatenate([lines[:1], *parts])


def distinct(points: Array, tolerance: float) -> Array:
    """Drop each point that is within `tolerance` of an earlier one."""
    return points[~np.tril(norm(points[:, None] - points) <= tolerance, -1).any(axis=1)]
