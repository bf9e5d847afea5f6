"""`run`: locate a truss in each load case's field, and design them together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fem.mesh import Mesh
from fem.model import Model
from pipelines import advice
from pipelines.analysis import Progress, elastic_results, model_warnings, plane_reactions, solved, trajectories
from pipelines.case.case import Case
from pipelines.problems import drawing_of, given_steel, make_basis, make_problem, needs_elastic_reactions
from pipelines.result import LoadCaseResult, Result
from stm.design.basis import Basis
from stm.design.verdict import design_bars
from stm.drawn import solve_drawing
from stm.fidelity import deviations, tension_cuts
from stm.finding import find_trusses
from stm.layout.locator import Search
from stm.problem import Problem
from stm.truss import Truss


def problem_of(case: Case, result: LoadCaseResult) -> Problem:
    solution = result.solution
    return (
        make_problem(case, result.name, plane_reactions(solution), solution.hung_shares)
        if solution
        else make_problem(case, result.name)
    )


def trusses_for(
    case: Case, problems: Sequence[Problem], results: Sequence[LoadCaseResult], basis: Basis, progress: Progress
) -> list[list[Truss]]:
    """The best trusses of each load case. The heaviest goes first, and the others are drawn towards its ties."""
    search, found, lines = Search(**case.tables.search.model_dump()), {}, np.zeros((0, 2, 2))
    for problem, result in sorted(zip(problems, results, strict=True), key=lambda pair: -round(pair[0].total_load, 3)):
        progress("Locating struts and ties" + (f" for '{problem.name}'" if len(problems) > 1 else ""))
        assert result.stress is not None
        if (drawing := drawing_of(case, problem.name)) is not None:
            found[problem.name] = [solve_drawing(problem, drawing)]
        else:
            found[problem.name] = find_trusses(problem, result.stress, basis, search, lines)
        truss = found[problem.name][0]
        lines = np.concatenate([lines, truss.segments[truss.ties]])
    return [found[problem.name] for problem in problems]


def guiding_results(case: Case, model: Model, progress: Progress) -> list[LoadCaseResult]:
    """The fields that trusses are located in. They come from the default mesh, whatever mesh the case asks to see.

    Choosing between near-equal trusses is a discrete step, which the last digits of a field can tip. This way the
    truss belongs to the member alone.
    """
    return elastic_results(case, progress, replace(model, mesh_size=None), traced=False)[1]


class _Fields(NamedTuple):
    mesh: Mesh | None
    shown: list[LoadCaseResult]
    guides: list[LoadCaseResult]
    problems: list[Problem]
    warnings: list[str]


def _fields(case: Case, progress: Progress) -> _Fields:
    """Each load case's stress field and its problem: from our own analysis, or from the file that the case names."""
    if case.tables.analysis.field is None:
        mesh, results = elastic_results(case, progress)
        guides = results if case.model.mesh_size is None else guiding_results(case, case.model, progress)
        return _Fields(mesh, results, guides, [problem_of(case, guide) for guide in guides], [])
    from pipelines.foreign_field import balance_warnings, read_field

    progress("Reading the stress field")
    field, (name,) = read_field(case), case.load_cases
    problem, warnings = make_problem(case, name), []
    if needs_elastic_reactions(problem):
        problem = make_problem(case, name, plane_reactions(solved(case, case.model, progress)[1][0]))
        warnings = [
            "The redundant reactions come from Strutline's own elastic analysis; "
            "[[reactions]] can give the other solver's."
        ]
    result = LoadCaseResult(name, stress=field, trajectories=trajectories(case, field))
    return _Fields(None, [result], [result], [problem], warnings + balance_warnings(problem, field))


def design_case(case: Case, progress: Progress) -> Result:
    basis, given = make_basis(case), given_steel(case)
    mesh, results, guides, problems, warnings = _fields(case, progress)
    trusses = trusses_for(case, problems, guides, basis, progress)
    progress("Designing")
    designed = design_bars(
        problems, [best for best, *_ in trusses], basis, [guide.stress for guide in guides], given.web
    )
    for k, (problem, result, verdict) in enumerate(zip(problems, results, designed.verdicts, strict=True)):
        assert result.stress is not None
        others = [
            design_bars([problem], [truss], basis, [guides[k].stress], given.web).verdicts[0]
            for truss in trusses[k][1:]
        ]
        results[k] = replace(
            result,
            verdict=verdict,
            alternatives=tuple(
                sorted([verdict, *others], key=lambda v: v.strain_energy(case.model.steel.E, case.model.concrete.E))
            )
            * (case.tables.search.alternatives > 1),
            deviations=deviations(result.stress, verdict.truss),
            tension_covered=tension_cuts(result.stress, problem.region).covered(verdict.truss),
        )
    warnings += [
        *advice.about_the_bars(case, designed, given),
        *advice.about_the_design(case, basis, designed.verdicts),
        *(model_warnings(case) if mesh else case.warnings),
    ]
    return Result(case, "run", tuple(results), tuple(dict.fromkeys(warnings)), mesh, designed)
