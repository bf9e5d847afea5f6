"""The last step: fit a truss exactly, and move its nodes in until its checks pass."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from stm.actions.problem import Problem
from stm.domain.orientation import Orientation
from stm.domain.segments import nearest_on
from stm.domain.tolerances import ON_A_LINE
from stm.domain.vectors import norm
from stm.ground_structure.effort import Effort
from stm.ground_structure.search_settings import (
    AGAINST_PLATES,
    FLAWED,
    IDLE,
    IN_ALL,
    IN_VAIN,
    LARGEST_REPAIR,
    NO_ROOM,
    REPAIR_POWER,
    REPAIR_SURPLUS,
    REPAIRS,
    WITH_PLATES,
    WORTH_A_REPAIR,
    WORTH_HALF_A_STEP,
)
from stm.locate.constraints import Margins
from stm.locate.criteria import Criteria, Ratios
from stm.locate.fit import first_margins, fit
from stm.locate.oriented_problem import OrientedProblem, placed_back
from stm.locate.score import Objective
from stm.locate.simplifying import is_buildable
from stm.truss.connections import tidy
from stm.truss.proof import faults
from stm.truss.truss import Truss


def proved_ratios(problem: Problem, criteria: Criteria, back: Orientation) -> Callable[[Truss], Ratios | None]:
    """For a truss in the standard orientation: its ratios in the problem's own, or None if it is not valid there."""

    def ratios_of(truss: Truss) -> Ratios | None:
        placed = placed_back(problem, back, truss)
        placed = replace(placed, node_ids=("",) * len(truss.points), member_ids=("",) * len(placed.members))
        if any(faults(problem, placed, least_angle=criteria.least_angle)):
            return None
        ratios, kept = criteria.ratios_of(placed), (truss.members[:, None] == placed.members).all(axis=2)
        return replace(ratios, members=kept @ ratios.members)

    return ratios_of


def has_had_enough(effort: Effort, worst: float) -> bool:
    """Whether a search should make do with a truss that has this `worst` ratio."""
    return effort.spent > effort.scale * (IN_ALL if worst > WITH_PLATES else AGAINST_PLATES)


def finish(
    oriented: OrientedProblem, objective: Objective, truss: Truss, ratios_of: Callable[[Truss], Ratios | None]
) -> tuple[Truss, float] | None:
    """Fit a truss exactly, and push its nodes in until its concrete suffices. Returns it with its worst ratio.

    `ratios_of` gives None for a truss that is not valid.
    """
    margins = first_margins(oriented, truss, objective)
    best: tuple[Truss, float] | None = None
    for repair in range(REPAIRS):
        before, asked = truss, margins
        if (fitted := _fitted(oriented, truss, margins)) is None:
            if best is None and (ratios := ratios_of(truss) if is_buildable(oriented, truss) else None):
                best = truss, ratios.worst  # a trial is in balance as it stands
            break
        truss, margins = fitted
        if (ratios := _checked(oriented, truss, ratios_of)) is None:
            break
        if best is None or ratios.worst < best[1] - WORTH_A_REPAIR or best[1] > ratios.worst <= NO_ROOM:
            best = truss, ratios.worst
        if repair and ratios.worst < FLAWED and truss.forces.max() > WORTH_HALF_A_STEP * before.forces.max() > 0:
            return _half_way(oriented, before, asked, truss, ratios_of) or best
        if ratios.worst <= 1 or max(ratios.nodes.max(), ratios.members.max()) <= 1:
            break
        is_no_help = repair >= IN_VAIN and best[0] is not truss and ratios.worst == best[1] > WITH_PLATES
        if is_no_help or has_had_enough(oriented.effort, best[1]):
            break
        margins = _widened(oriented, truss, margins, ratios)
    return best


def _fitted(oriented: OrientedProblem, truss: Truss, margins: Margins) -> tuple[Truss, Margins] | None:
    """The truss, fitted exactly and tidied, with the margins of the nodes and members that it keeps."""
    if (fitted := fit(oriented, truss, margins, fine=True)) is None:
        return None
    truss = tidy(fitted, IDLE * oriented.force_scale, ON_A_LINE)
    node = norm(truss.points[:, None] - fitted.points).argmin(axis=1)
    member = norm(nearest_on(truss.segments.mean(axis=1), fitted.segments)[1]).argmin(axis=1)
    return truss, Margins(margins.clearance[node], margins.stress[member], margins.room[node], margins.apart[node])


def _checked(oriented: OrientedProblem, truss: Truss, ratios_of: Callable[[Truss], Ratios | None]) -> Ratios | None:
    ratios = ratios_of(truss) if is_buildable(oriented, truss) else None
    oriented.effort.spent += ratios.work if ratios else 0.0
    return ratios


def _half_way(
    oriented: OrientedProblem,
    failing: Truss,
    asked: Margins,
    passing: Truss,
    ratios_of: Callable[[Truss], Ratios | None],
) -> tuple[Truss, float] | None:
    """A repair overshoots, and so takes lever arm. This is the truss after half of it, if that passes too."""
    present, gained = (oriented.region.clearance(each.points) for each in (failing, passing))
    gained = gained[norm(failing.points[:, None] - passing.points).argmin(axis=1)]
    room = np.minimum(asked.room, (present + np.minimum(gained, asked.room)) / 2)
    fitted = _fitted(oriented, failing, replace(asked, room=room))
    ratios = fitted and _checked(oriented, fitted[0], ratios_of)
    return (fitted[0], ratios.worst) if fitted and ratios and ratios.worst < FLAWED else None


def _widened(oriented: OrientedProblem, truss: Truss, margins: Margins, ratios: Ratios) -> Margins:
    """More room where a ratio is over 1, as far as the plates and the opposite faces allow."""
    region = oriented.region
    present = region.clearance(truss.points)
    ceiling = np.maximum(present, region.typical_width / 2)
    for e in truss.external:
        if e.role != "clamped":
            ceiling[e.node] = min(ceiling[e.node], region.clearance((e.plate.at + e.far * e.slide)[None])[0])
    ceiling[oriented.is_pinned(truss.points)] = 0
    more = np.where(ratios.nodes > 1, np.minimum(ratios.nodes**REPAIR_POWER * REPAIR_SURPLUS, LARGEST_REPAIR), 0.0)
    nearest = np.sort(norm(truss.points[:, None] - truss.points), axis=1)[:, 1]
    is_crowded = nearest / 2 < present  # neighbours share the concrete between them
    return Margins(
        margins.clearance,
        margins.stress / np.where(ratios.members > 1, REPAIR_SURPLUS * np.minimum(ratios.members, LARGEST_REPAIR), 1),
        np.maximum(np.minimum(present * more, ceiling), margins.room),
        np.maximum(np.where(is_crowded, nearest * more, 0.0), margins.apart),
    )
