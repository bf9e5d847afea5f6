"""Find the best few trusses for one load case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from stm.actions.load_nodes import find_load_nodes, load_node_notes
from stm.actions.problem import Problem
from stm.actions.reactions import find_clamps
from stm.actions.sections import as_cracked_sections
from stm.actions.shares import PULLED_REACH
from stm.domain.orientation import Orientation
from stm.domain.phrases import Phrase
from stm.domain.region import ALONG_FACE
from stm.domain.stress_field import StressField
from stm.domain.vectors import Array, norm
from stm.errors import NoTrussError
from stm.ground_structure.effort import Effort
from stm.ground_structure.search_settings import (
    CLOSE_SCORE,
    FINISHED,
    FIRST_FIT,
    FITTING,
    FLAWED,
    FOR_ALTERNATIVES,
    NO_ROOM,
    ONE_STRATEGY,
    OVERLOAD,
    WITH_PLATES,
)
from stm.locate.bursting_trusses import BurstingTruss, bursting_trusses
from stm.locate.candidates import candidates
from stm.locate.criteria import Criteria
from stm.locate.curved_panels import curved_candidates
from stm.locate.finishing import finish, has_had_enough, proved_ratios
from stm.locate.obstruction import obstruction
from stm.locate.oriented_problem import OrientedProblem, Way, orient_problem, placed_back
from stm.locate.panels import panel_candidates
from stm.locate.pool import CandidateTruss, differs, drafted, simplified
from stm.locate.score import Objective
from stm.locate.strategies import Strategy, strategies
from stm.truss.truss import Truss

NOT_AS_SECTIONS = (
    "No truss that passes has its ties at the bars of each cut or clamped face, and its struts at the stress block. "
    "This one meets them elsewhere, so see that what lies beyond can take its forces there."
)


SOME_INCLINED = "No valid truss has all its ties horizontal, vertical or along a face, so some are inclined."


@dataclass(frozen=True)
class Search:
    """`simplicity` trades members against steel: 1 by default, less for less steel, more for fewer members.

    `effort` scales the work after which the search gives up. With less `patience`, it sooner makes do with what it has.
    """

    simplicity: float = 1.0
    inclined_ties: bool = False
    alternatives: int = 1
    max_candidates: int = 400_000
    effort: float = 1.0
    patience: float = 1.0


@dataclass(frozen=True, eq=False)
class Located:
    """A valid truss, with the `worst` ratio of its checks."""

    truss: Truss
    worst: float

    @property
    def way(self) -> Way:
        """How it meets the cuts and the clamped faces."""
        return "anywhere" if NOT_AS_SECTIONS in self.truss.notes else "as sections"


@dataclass(frozen=True, eq=False)
class _Found:
    """A `truss` in the standard orientation, which is `placed` in the problem's own."""

    truss: Truss
    placed: Truss
    worst: float
    score: float
    oriented: OrientedProblem

    @property
    def passes(self) -> bool:
        return self.worst <= 1

    @property
    def is_overloaded(self) -> bool:
        return not self.passes and self.worst != WITH_PLATES

    @property
    def rank(self) -> tuple[int, float]:
        return {WITH_PLATES: 1, FLAWED: 2, NO_ROOM: 3}.get(self.worst, 0 if self.passes else 4), self.score


def locate(
    problem: Problem,
    field: StressField,
    criteria: Criteria,
    search: Search | None = None,
    tie_lines: Array | None = None,
) -> list[Located]:
    """Valid trusses for `problem`, the best first. `tie_lines` are segments that have steel already."""
    search, lines = search or Search(), np.zeros((0, 2, 2)) if tie_lines is None else tie_lines
    locator = _Locator(problem, field, criteria, search, lines)
    for strategy in strategies(problem, criteria, search.alternatives == 1, search.inclined_ties):
        if locator.wants(strategy):
            locator.look(strategy)
    if not locator.found:
        raise NoTrussError(
            Phrase(
                "no valid truss was found for the load case '{}'. {}; or draw the truss with [[nodes]] and [[members]]",
                problem.name,
                obstruction(problem, field),
            )
        )
    return [Located(row.placed, row.worst) for row in _with_bursting_if_simple(locator.found)[: search.alternatives]]


class _Locator:
    """The search for one load case, with the trusses that it has `found` so far, the best first."""

    def __init__(self, problem: Problem, field: StressField, criteria: Criteria, search: Search, lines: Array) -> None:
        self.problem, self.field, self.criteria, self.search, self.lines = problem, field, criteria, search, lines
        self.load_nodes = find_load_nodes(problem)
        self.objective, self.effort, self.found = (
            Objective.of(criteria, search.simplicity),
            Effort(scale=search.effort * search.patience),
            list[_Found](),
        )

    def wants(self, strategy: Strategy) -> bool:
        """A truss with bursting ties ends no search, since it leads only if it is about as simple as one without."""
        plain = [row for row in self.found if not len(row.oriented.pinned)]
        if not plain:
            return not self.found or strategy.while_ != "none found"
        best = self.found[0]
        if any(row.passes for row in self.found) or self.criteria.cannot_pass(best.placed):
            return False
        if best.oriented.way == "along curves" and best.worst <= NO_ROOM:
            return False  # no other has radial ties, which short bars can only anchor with plates
        needed = {"none passes": True, "overloaded": best.is_overloaded, "none found": False}[strategy.while_]
        return needed and (strategy.released or not has_had_enough(self.effort, best.worst))

    def look(self, strategy: Strategy) -> None:
        criteria = replace(self.criteria, least_angle=strategy.angle or self.criteria.least_angle)
        if (posed := self._posed(strategy, criteria)) is None:
            return
        (oriented, back, bursts), effort, search = posed, self.effort, self.search
        if strategy.released:  # a long member's last resort, which has an allowance of its own
            effort.spent = 0.0
        effort.limit = effort.spent + search.effort * ONE_STRATEGY
        ratios_of, own = proved_ratios(self.problem, criteria, back), list[_Found]()
        for tried, candidate in enumerate(self._candidates(oriented, bursts, strategy)):
            worst = min((row.worst for row in own), default=np.inf)
            if own and (tried >= FINISHED + search.alternatives or (worst > 1 and has_had_enough(effort, worst))):
                break
            passing = sorted(row.score for row in own if row.worst < FLAWED)[search.alternatives - 1 :]
            if passing and (candidate.is_raw or passing[0] < candidate.score(oriented, self.objective) + CLOSE_SCORE):
                break
            if any(not row.passes and not differs(oriented, candidate.truss, row.truss) for row in own):
                continue
            if (finished := finish(oriented, self.objective, candidate.truss, ratios_of)) is not None:
                truss, worst = finished
                value = replace(candidate, truss=truss).score(oriented, self.objective) + OVERLOAD * np.log(
                    max(worst, 1)
                )
                placed = replace(placed_back(self.problem, back, truss).named(), notes=self._notes(strategy))
                own.append(_Found(truss, placed, worst, value, oriented))
        if strategy.way == "anywhere" and self.found:  # it must be worth what it gives up
            own = [row for row in own if row.passes or row.worst == WITH_PLATES < self.found[0].worst]
        if strategy.tied_at_the_faces:
            own = [row for row in own if self._is_tied_at_the_faces(row.placed)]
        ranked, self.found = sorted(self.found + own, key=lambda row: row.rank), []
        for row in ranked:
            if all(differs(oriented, row.placed, other.placed) for other in self.found):
                self.found.append(row)

    def _is_tied_at_the_faces(self, truss: Truss) -> bool:
        problem, load_nodes = self.problem, self.load_nodes
        forces, _ = as_cracked_sections(
            problem, load_nodes, find_clamps(problem, load_nodes), self.criteria.strut_stress, False
        )
        ends, near = truss.segments[truss.ties].reshape(-1, 2), ALONG_FACE * problem.region.axis_distance
        return all((norm(ends - e.start) < near).any() for e in forces if e.push < 0)

    def _posed(
        self, strategy: Strategy, criteria: Criteria
    ) -> tuple[OrientedProblem, Orientation, list[BurstingTruss]] | None:
        """None if the strategy has nothing of its own to try."""
        problem, axis = self.problem, self.problem.region.axis_distance
        if strategy.depth != 1:
            problem = replace(problem, region=replace(problem.region, axis_distance=strategy.depth * axis))
        if problem.region.shrunk(problem.region.axis_distance).is_empty:
            return None
        # A pulled plate's anchors grow no longer as the ties move in.
        load_nodes = tuple(
            replace(e, far=max(e.near, min(e.far, PULLED_REACH * axis))) if e.push < 0 else e
            for e in (self.load_nodes if problem is self.problem else find_load_nodes(problem))
        )
        posing = problem, load_nodes, self.field, self.lines, strategy.inclined
        oriented, back = orient_problem(*posing, self.effort, criteria, strategy.way)
        if strategy.way == "anywhere" and len(oriented.clamps) == len(
            orient_problem(*posing, self.effort, criteria)[0].clamps
        ):
            return None
        if not strategy.bursting:
            return replace(oriented, way="as sections") if strategy.released else oriented, back, []
        bursts = bursting_trusses(oriented.region, oriented.load_nodes, oriented.field)
        return (replace(oriented, pinned=np.vstack([each.points for each in bursts])), back, bursts) if bursts else None

    def _candidates(
        self, oriented: OrientedProblem, bursts: Sequence[BurstingTruss], strategy: Strategy
    ) -> list[CandidateTruss]:
        """Roughly fitted trusses, the best first, and last the trials themselves."""
        search, objective, effort = self.search, self.objective, self.effort
        weightings = [replace(each, joint=each.joint * search.simplicity) for each in strategy.weightings]
        weightings += FOR_ALTERNATIVES if search.alternatives > 1 else ()
        limit, left = effort.limit, effort.left
        effort.limit = limit - (1 - FIRST_FIT) * left
        if strategy.way == "in panels":
            structure = panel_candidates(oriented)
        elif strategy.way == "along curves":
            structure = curved_candidates(oriented)
        else:
            structure = candidates(oriented, bursts, strategy.fineness, search.max_candidates)
        raw = drafted(oriented, structure, bursts, weightings, objective, search.effort)
        effort.limit = limit - (1 - FITTING) * left
        # Panels are as simple as they get, and any change would make them irregular.
        best, rest = (
            (raw, [])
            if oriented.in_panels
            else (
                simplified(oriented, objective, raw, search.alternatives),
                [replace(each, is_raw=True) for each in raw],
            )
        )
        effort.limit = limit
        return [
            each for group in (best, rest) for each in sorted(group, key=lambda each: each.score(oriented, objective))
        ]

    def _notes(self, strategy: Strategy) -> tuple[str, ...]:
        notes = load_node_notes(self.problem.region, self.load_nodes)
        if strategy.way == "anywhere":
            notes += (NOT_AS_SECTIONS,)
        return (*notes, SOME_INCLINED) if strategy.while_ == "none found" and strategy.inclined else notes


def _with_bursting_if_simple(found: list[_Found]) -> list[_Found]:
    """A truss with bursting ties costs more and is truer, so it leads unless it needs many more members."""
    for row in found:
        pinned = len(row.oriented.pinned)
        if row.passes and pinned and len(row.truss.members) <= len(found[0].truss.members) + 2 * pinned:
            return [row, *(other for other in found if other is not row)]
    return found
