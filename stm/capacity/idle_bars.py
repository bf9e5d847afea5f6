"""Why some of a member's bars add nothing to its strongest trusses."""

from collections.abc import Iterator, Sequence

import numpy as np

from stm.bars.rows import ASKEW
from stm.bars.tie_kinds import OFF_CENTRE
from stm.checks.verdict import Verdict
from stm.domain.phrases import Phrase, Quantity, coordinates
from stm.domain.region import ALONG_FACE
from stm.domain.segments import intersections
from stm.domain.tolerances import ACROSS
from stm.domain.vectors import cross
from stm.model.plane.plane_model import PlaneModel

NO_TIE = Phrase("the truss has no tie along them")


def idle_bars(verdicts: Sequence[Verdict]) -> Iterator[tuple[int, Phrase | None]]:
    """Each bar that carries no tie in any load case, with the cause. One in compression needs none."""
    models = [verdict.model for verdict in verdicts]
    counted = np.any([(model.ties.shares > 0).any(axis=0) for model in models], axis=0)
    weakest = min(verdicts, key=lambda verdict: verdict.load_factor).model
    for bar in np.flatnonzero(~counted).tolist():
        if cause := _beside_a_tie(weakest, bar):
            yield bar, cause
        else:
            yield bar, None if _is_compressed(weakest, bar) else _on_a_loose_chord(weakest, bar) or NO_TIE


def _beside_a_tie(model: PlaneModel, bar: int) -> Phrase | None:
    """Of the nearest tie that runs beside the bar for most of the way."""
    ties, truss, axis = model.ties, model.truss, model.concrete.axis_distance
    beyond, aside = ties.tie_steel.beyond[:, bar], np.abs(ties.tie_steel.aside[:, bar])
    beside = np.abs(cross(truss.headings[truss.ties], model.steel.headings[bar])) < ASKEW
    beside &= (aside <= ALONG_FACE * axis) & (-np.minimum(beyond, 0).sum(axis=1) < truss.lengths[truss.ties] / 2)
    if not beside.any():
        return None
    k = int(np.argmin(np.where(beside, aside, np.inf)))
    tie, end = ties.subject(k), int(np.argmin(beyond[k]))
    node = truss.node(ties.nodes[k, end])
    if ties.tie_steel.serves[k, bar]:
        length = Quantity(float(ties.available[k, bar].min()))
        return Phrase("they have {} past {} of the tie {}, which is too little to anchor them", length, node, tie)
    if beyond[k, end] < -OFF_CENTRE * axis:
        return Phrase("they stop {} short of {} of the tie {}", Quantity(float(-beyond[k, end])), node, tie)
    return Phrase("they lie {} from the tie {}, and would put its steel off centre", Quantity(float(aside[k])), tie)


def _on_a_loose_chord(model: PlaneModel, bar: int) -> Phrase | None:
    """A hanger lifts nothing unless the bars at its foot can hold the thrust of a strut there."""
    steel, ends, axis = model.steel, model.ties.ends, model.concrete.axis_distance
    for tip in steel.segments[bar]:
        reach, share = intersections(tip, steel.headings[bar], steel.segments)
        met = (np.abs(steel.headings @ steel.headings[bar]) < ACROSS) & (np.abs(reach) <= ALONG_FACE * axis)
        for chord in np.flatnonzero(met & (share >= 0) & (share <= 1)):
            side = int(share[chord] > 0.5)
            past = float(np.hypot(*(steel.segments[chord, side] - tip - reach[chord] * steel.headings[bar])))
            if past + axis < (least := float(ends.least[chord, side])):
                wording = "at {} the bars '{}' run on for only {}, and need {} to hold a strut"
                return Phrase(wording, coordinates(tip), steel.names[chord], Quantity(past), Quantity(least))
    return None


def _is_compressed(model: PlaneModel, bar: int) -> bool:
    """Whether the elastic stress along it is compression on the whole."""
    if model.field is None:
        return False
    (start, end), (x, y) = model.steel.segments[bar], model.steel.headings[bar]
    return bool((model.field(np.linspace(start, end, 12)[1:-1]) @ [x * x, y * y, 2 * x * y]).mean() < 0)
