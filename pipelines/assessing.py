"""`check`: the load factor that a member's own steel carries.

A drawn truss needs no finite elements, and loads none.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pipelines import advice
from pipelines.case.case import Case
from pipelines.problems import drawing_of, given_steel, make_basis, make_problem, needs_elastic_reactions
from pipelines.result import LoadCaseResult, Result
from stm.capacity.lattice import bar_lines
from stm.capacity.strongest import FEW_LINES, strongest_truss
from stm.design.basis import Basis, Steel
from stm.design.verdict import Verdict, assess
from stm.drawn import solve_drawing
from stm.errors import NoTrussError
from stm.problem import Problem


def assess_case(case: Case, nominal: bool, progress: Callable[[str], None]) -> Result:
    basis, steel = make_basis(case, nominal), given_steel(case)
    problems = {name: make_problem(case, name) for name in case.load_cases}
    drawings = {name: drawing_of(case, name) for name in problems}
    if any(needs_elastic_reactions(problem) and not drawings[name] for name, problem in problems.items()):
        from pipelines.analysis import plane_reactions, solved

        # Plain concrete, so that adding a bar cannot move the reactions.
        solutions = solved(case, replace(case.model, bars=(), mesh_size=None), progress)[1]
        problems = {s.name: make_problem(case, s.name, plane_reactions(s)) for s in solutions}
    verdicts: dict[str, Verdict | NoTrussError] = {}
    for name, problem in problems.items():
        progress("Searching for the strongest truss" + (f" for '{name}'" if len(problems) > 1 else ""))
        try:
            drawing = drawings[name]
            verdicts[name] = (
                assess(problem, solve_drawing(problem, drawing), basis, steel)
                if drawing
                else strongest_truss(problem, basis, steel)
            )
        except NoTrussError as error:
            verdicts[name] = error
    weak = [
        name
        for name, v in verdicts.items()
        if not drawings[name] and not (isinstance(v, Verdict) and _is_valid(v) and v.load_factor >= 1)
    ]
    if weak and _is_intricate(problems[weak[0]], steel):
        for name, verdict in _as_designed(case, basis, steel, progress):
            found = verdicts[name]
            if name in weak and verdict.load_factor > (
                found.load_factor if isinstance(found, Verdict) and _is_valid(found) else 0
            ):
                verdicts[name] = verdict
    results = []
    for name, outcome in verdicts.items():
        if isinstance(outcome, NoTrussError):
            raise outcome
        results.append(
            LoadCaseResult(name, verdict=outcome, load_factor=outcome.load_factor, governing=outcome.governing.subject)
        )
    checked = [result.verdict for result in results if result.verdict]
    warnings = [*advice.about_the_design(case, basis, checked), *case.warnings]
    if nominal:
        warnings.append(
            "These are nominal strengths, for comparison with a test: no safety factor, and no rule of detailing."
        )
    return Result(case, "check", tuple(results), tuple(dict.fromkeys(warnings)), nominal=nominal)


def _is_valid(verdict: Verdict) -> bool:
    return all(check.ok for check in verdict.checks if check.kind == "angle")


def _is_intricate(problem: Problem, steel: Steel) -> bool:
    """With few lines of bars in a plain outline, a lattice holds every sensible truss."""
    polygon = problem.region.polygon
    return bool(steel.bars) and (
        len(bar_lines(problem, steel)) > FEW_LINES or not np.isclose(polygon.convex_hull.area, polygon.area)
    )


def _as_designed(
    case: Case, basis: Basis, steel: Steel, progress: Callable[[str], None]
) -> Iterator[tuple[str, Verdict]]:
    """The trusses that `run` finds, checked against the given steel. Their nodes are not bound to a lattice."""
    from pipelines.designing import guiding_results, problem_of, trusses_for

    results = guiding_results(case, replace(case.model, bars=()), progress)
    problems = [problem_of(case, result) for result in results]
    with suppress(NoTrussError):
        for problem, trusses in zip(
            problems, trusses_for(case, problems, results, make_basis(case), progress), strict=True
        ):
            yield problem.name, assess(problem, trusses[0], basis, steel)
