"""The load factor of a prestressed member, whose prestress does not grow with its loads."""

import math
from dataclasses import replace

from stm.actions.problem import Cut, Problem
from stm.capacity.strongest import strongest_truss
from stm.checks.verdict import Verdict, with_the_member
from stm.errors import NoTrussError

TRIALS = 4
CLOSE = 0.02  # the share by which the last two trials may differ


def factor_with_prestress(verdict: Verdict) -> float:
    """The highest factor on the loads alone at which a truss was found to pass; `verdict` is that at a factor of 1.

    Between two factors that pass, every one does. A load case with no prestress, or with nothing else, has the
    verdict's own factor.
    """
    model, problem = verdict.model, verdict.model.problem
    is_loaded = problem.applied or problem.unit_weight or any(_loads_on(cut) for cut in problem.cuts)
    if not (problem.tendons and is_loaded):
        return verdict.load_factor
    trial, found = 1.0, verdict.load_factor
    passes, fails = (1.0, math.inf) if found >= 1 else (0.0, 1.0)
    for _ in range(TRIALS):
        trial = trial * found if passes < trial * found < fails else (passes + min(fails, 2 * trial)) / 2
        try:
            strongest = strongest_truss(_with_loads_times(problem, trial), model.basis, model.steel)
            found = with_the_member(strongest).load_factor
        except NoTrussError:
            found = 0.0
        passes, fails = (trial, fails) if found >= 1 else (passes, trial)
        if fails < passes * (1 + CLOSE) or 1 <= found < 1 + CLOSE:
            break
    return passes


def _loads_on(cut: Cut) -> list[str]:
    return [source for source, part in cut.parts.items() if not source.startswith("tendons") and part.any()]


def _with_loads_times(problem: Problem, factor: float) -> Problem:
    """Redundant reactions grow with the loads. Any that balance them are as good for a lower bound."""
    return replace(
        problem,
        loads=tuple(load if load.jacking else replace(load, force=factor * load.force) for load in problem.loads),
        supports=tuple(s if s.elastic is None else replace(s, elastic=factor * s.elastic) for s in problem.supports),
        unit_weight=factor * problem.unit_weight,
        cuts=tuple(
            replace(cut, parts=dict(cut.parts) | {source: factor * cut.parts[source] for source in _loads_on(cut)})
            for cut in problem.cuts
        ),
    )
