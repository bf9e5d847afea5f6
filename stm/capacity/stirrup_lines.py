"""Where along the span a truss gathers its stirrups: the places near those of a truss that are worth a try.

An even division suits a plain shear span. Beside hangers, bends and the ends of bars, a tie a little further on can
hold more stirrups, or meet a chord where that is anchored.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from stm.actions.problem import Problem
from stm.bars.rows import ASKEW
from stm.capacity.tie_axes import span_axis
from stm.domain.orientation import DIGITS
from stm.truss.truss import Truss

Places = tuple[float, ...]


def stirrup_places(problem: Problem, truss: Truss) -> Places:
    k = span_axis(problem)
    across = truss.ties[np.abs(truss.headings[truss.ties, k]) < ASKEW]
    return tuple(np.unique(np.round(truss.segments[across, 0, k], DIGITS)).tolist())


def places_near(problem: Problem, places: Places, step: float) -> Iterator[Places]:
    """With one line moved by `step`, or left out, or with one more between two that have room for it."""
    low, high = np.reshape(problem.region.polygon.bounds, (2, 2))[:, span_axis(problem)]
    changed = [(*places[:k], at + way * step, *places[k + 1 :]) for k, at in enumerate(places) for way in (1, -1)]
    changed += [(*places, (a + b) / 2) for a, b in pairwise([low, *places, high]) if b - a > 2 * step]
    changed += [(*places[:k], *places[k + 1 :]) for k in range(len(places))]
    for each in filter(None, changed):
        ordered = np.round(sorted(each), DIGITS)
        if np.diff([low, *ordered, high]).min() >= problem.region.axis_distance:
            yield tuple(ordered.tolist())
