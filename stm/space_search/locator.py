"""Find the truss of a solid: try the ways in which its loads can enter, on grids that get finer until one serves."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from stm.actions.space_problem import SpaceProblem
from stm.checks.check import Check
from stm.checks.concrete.before_bars import usual_concrete_checks
from stm.checks.kinds import Kind
from stm.codes.basis import Basis
from stm.domain.solid import MemberKind
from stm.domain.vectors import Array
from stm.errors import NoTrussError, TrussError
from stm.ground_structure.search_settings import DEFAULT_SIMPLICITY, MINOR_MEMBER, OVERLOAD
from stm.model.space.zones import is_a_footing
from stm.space_search import settings
from stm.space_search.bottles import with_bottles
from stm.space_search.grid import SpaceField, candidates, unit_costs
from stm.space_search.least_cost import LeastCostInSpace
from stm.space_search.load_nodes import NodePlacing, is_a_wall_on_a_slab, place_load_nodes, worth_splitting
from stm.truss.drawing import Drawing
from stm.truss.proof import BALANCE, LEAST_ANGLE
from stm.truss.space.drawn import OWN_REACTIONS, solve_in_space
from stm.truss.space.proof import have_cover
from stm.truss.space.reactions import elastic_reactions
from stm.truss.truss import Truss

NO_LINES = np.zeros((0, 2, 3))


@dataclass(frozen=True, eq=False)
class Found:
    """A valid truss, the checks of its concrete, and how it was found."""

    truss: Truss
    checks: tuple[Check, ...]
    score: float
    how: NodePlacing
    stage: int
    strict: bool

    @property
    def rank(self) -> tuple[bool, float]:
        worst = max(check.ratio for check in self.checks)
        return worst > 1, round(self.score + OVERLOAD * math.log(max(worst, 1.0)), 9)


def node_placings(problem: SpaceProblem) -> list[list[NodePlacing]]:
    """The usual ones, and those to fall back on. Nodes lie on the ties' level from the start if any plate is pulled."""
    solid, faces = problem.solid, [(load.plate, load.resultant) for load in problem.loads if load.bed is None]
    rows = zip(problem.supports, elastic_reactions(problem), strict=True)
    pulled = any(row[:3] @ plate.inward < 0 for plate, row in [*faces, *((s.plate, row) for s, row in rows)])
    faces = [(plate, row) for plate, row in faces if not is_a_wall_on_a_slab(problem, plate)]
    worth = {
        int(np.argmax(np.abs(plate.axes[k])))
        for plate, _ in faces
        for k in (0, 1)
        if worth_splitting(problem, plate, k)
    }
    every = {int(np.argmax(np.abs(way))) for plate, _ in faces for way in plate.axes}
    subsets = [frozenset(axes) for count in (3, 2, 1, 0) for axes in combinations(sorted(every), count)]
    usual = [NodePlacing(axes) for axes in subsets if axes == worth or (axes < worth and solid.kind is MemberKind.SLAB)]
    usual = [replace(how, depth=1.0) for how in usual] if pulled else usual
    others = [how for axes in subsets if (how := NodePlacing(axes, 1.0)) not in usual]
    return [[*(replace(how, coarse=True) for how in own if is_a_footing(problem)), *own] for own in (usual, others)]


@dataclass(frozen=True, eq=False)
class Locator:
    """`simplicity` weighs the number of members against the steel. `shared` are the ties of other load cases."""

    problem: SpaceProblem
    basis: Basis
    field: SpaceField | None
    simplicity: float = 1.0
    shared: Array | None = None

    @property
    def least_angle(self) -> float:
        return max(LEAST_ANGLE, self.basis.code.least_degrees(0.0))

    def trusses(self) -> list[Truss]:
        """The best first. Raises `NoTrussError` if there is none."""
        (usual, others), found = node_placings(self.problem), list[Found]()
        first = (0, 1, 2) if self.problem.solid.kind is MemberKind.BEAM else (0, 1)
        rounds: list[tuple[list[NodePlacing], tuple[int, ...], bool]] = [(usual, first, True), (others, first, True)]
        rounds += [([*usual[:1], *others], (k,), True) for k in range(len(first), settings.STAGES)]
        for ways, stages, strict in [*rounds, ([*usual, *others], (1, 2), False)]:
            new = self._on_grids(ways, stages, strict)
            unlike = {round(each.score, 9): each for each in reversed(new)}
            for k, (_, each) in enumerate(sorted(unlike.items())):
                passed = min((other.score for other in found if not other.rank[0]), default=math.inf)
                found.append(self._deep_enough(each) if k < settings.DEEPENED and each.score < passed else each)
            if found and (not min(each.rank for each in found)[0] or ways is others or stages != first):
                break
        if not found:
            raise NoTrussError(
                f"no truss was found for '{self.problem.name}' that keeps {self.least_angle:g}° between struts and "
                "ties. The member may be "
                "too shallow for its spans, or a plate too near a face: make it deeper, or draw a truss"
            )
        return _distinct(sorted(found, key=lambda each: each.rank))

    def one_of(self, trusses: Sequence[Truss]) -> Truss | None:
        """The first truss of another load case that serves this one too, with its reactions and its kinds of member."""
        for other in trusses:
            with suppress(TrussError):
                truss = solve_in_space(self.problem, Drawing.of(other))
                alike = (truss.forces * other.forces > 0).all() and OWN_REACTIONS not in truss.notes
                pressed = all(e.push >= 0 for e in truss.external if e.share and e.role != "weight")
                if alike and pressed and all(check.ok for check in self._checks(truss)):
                    return replace(truss, notes=())
        return None

    def _on_grids(self, ways: Sequence[NodePlacing], stages: Sequence[int], strict: bool) -> list[Found]:
        """A finer grid is tried for the placings that lead on the coarser, and for those that have no truss yet."""
        found = list[Found]()
        for stage in stages:
            ranked = list(dict.fromkeys(each.how for each in sorted(found, key=lambda each: round(each.score, 9))))
            tried = (self._best(how, stage, strict) for how in ways if how not in ranked[settings.REFINED :])
            found += filter(None, tried)
        return found

    def _best(self, how: NodePlacing, stage: int, strict: bool) -> Found | None:
        return min(self._valid(how, stage, strict), key=lambda each: round(each.score, 9), default=None)

    def _valid(self, how: NodePlacing, stage: int, strict: bool) -> Iterator[Found]:
        """The best truss of one ground structure that is still valid when it is solved as a drawn one."""
        problem, lines = self.problem, NO_LINES if self.shared is None else self.shared
        try:
            grid = candidates(problem, place_load_nodes(problem, self.basis, how), stage, self.field, lines)
        except TrussError:
            return
        weight = DEFAULT_SIMPLICITY * self.simplicity
        handicap = settings.UNSPLIT * len(node_placings(problem)[0][0].split - how.split)

        def score(truss: Truss) -> float:
            sizes = np.abs(truss.forces)
            cost = unit_costs(problem, truss.segments, np.sign(truss.forces), self.field, lines) * truss.lengths @ sizes
            return (
                handicap
                + math.log(cost)
                + weight * math.log(len(sizes) + np.count_nonzero(sizes < MINOR_MEMBER * sizes.max()))
            )

        for trial in (
            sorted(
                LeastCostInSpace(problem, grid, self.least_angle, strict).trusses(weight),
                key=lambda t: round(score(t), 9),
            )
            if grid
            else ()
        ):
            with suppress(TrussError):
                trial = with_bottles(problem, trial)
                truss = solve_in_space(problem, Drawing.of(trial))
                same = (
                    OWN_REACTIONS not in truss.notes
                    and np.abs(truss.forces - trial.forces).max() <= BALANCE * problem.total_load
                )
                if same and (truss.forces * trial.forces > 0).all() and self._keeps_the_rules(truss):
                    yield Found(replace(truss, notes=()), self._checks(truss), score(truss), how, stage, strict)
                    return

    def _keeps_the_rules(self, truss: Truss) -> bool:
        covered = have_cover(self.problem, truss.segments[truss.ties]).all()
        return bool(covered and truss.strut_tie_angles.min(initial=90.0) >= self.least_angle)

    def _checks(self, truss: Truss) -> tuple[Check, ...]:
        return tuple(usual_concrete_checks(self.problem, self.basis, truss))

    def _deep_enough(self, found: Found) -> Found:
        """The nodes of the loads go deeper, and the ties so get more force, only as far as their stress needs."""
        solid, best, worst = self.problem.solid, found, math.inf
        deepest = max(settings.DEEPEST_NODE * solid.depth / solid.axis_distance, 1.0)
        for _ in range(settings.DEPTH_ROUNDS):
            worst, before = _at_the_loads(found), worst
            if worst <= 1 or worst > before * settings.EASED or found.how.depth >= deepest:
                break
            depth = min(_depth_of(self.problem, found) * float(np.clip(worst * 1.02, *settings.DEEPER)), deepest)
            if (deeper := self._best(replace(found.how, depth=depth), found.stage, found.strict)) is None:
                break
            found, best = deeper, min(best, deeper, key=lambda each: each.rank)
        return best


def _at_the_loads(found: Found) -> float:
    """The worst ratio of the faces and the struts at the nodes of loads."""
    nodes = {found.truss.node(e.node) for e in found.truss.external if e.role == "load" and e.share}
    own = (check for check in found.checks if check.subject in nodes or any(map(check.place.names, nodes)))
    return max((check.ratio for check in own if check.kind is not Kind.BEARING), default=0.0)


def _depth_of(problem: SpaceProblem, found: Found) -> float:
    """The depth of the shallowest node of a load, in axis distances."""
    own = [e for e in found.truss.external if e.role == "load" and e.share]
    depths = [problem.plates[e.source].local(found.truss.points[e.node])[2] / problem.solid.axis_distance for e in own]
    return max(min(depths, default=0.0), found.how.depth)


def _distinct(ranked: Sequence[Found]) -> list[Truss]:
    trusses: dict[tuple[int, float], Truss] = {}
    for each in ranked:
        trusses.setdefault((len(each.truss.members), float(f"{each.truss.tie_work:.3g}")), each.truss)
    return list(trusses.values())
