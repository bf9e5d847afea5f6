"""The stress fields that trusses are located in and checked against, each with its load case's problem."""

from dataclasses import dataclass, replace

from fem.meshing.mesh import Mesh
from pipelines.advice.analysis_warnings import lesser_shares
from pipelines.case.case import Case
from pipelines.commands.elastic import elastic_results, plane_reactions, solved
from pipelines.commands.problems import make_problem, needs_elastic_reactions
from pipelines.commands.progress import Progress
from pipelines.results.case_result import LoadCaseResult
from stm.actions.problem import Problem


@dataclass(frozen=True, eq=False)
class ReferenceFields:
    """By load case. With another solver's field there is no `mesh`."""

    results: list[LoadCaseResult]
    problems: list[Problem]
    mesh: Mesh | None = None
    warnings: tuple[str, ...] = ()


def reference_fields(case: Case, progress: Progress) -> ReferenceFields:
    """From the file that the case names, or else from plain concrete on the case's mesh.

    It has no bars, so that those which are designed for a field do not change it when they are checked.
    """
    model = replace(case.model, bars=())
    if case.tables.analysis.field is None:
        mesh, results = elastic_results(case, case.design_cases, progress, model, traced=False)
        solutions = [result.solution for result in results if result.solution]
        bonded = (
            solutions if model == model.bonded else solved(case, case.design_cases, model.bonded, progress, mesh)[1]
        )
        shares = [
            {k: max(share, other.hung_shares[k]) for k, share in own.hung_shares.items()}
            for own, other in zip(solutions, bonded, strict=True)
        ]
        problems = [
            make_problem(case, s.name, plane_reactions(s), hung, s.lifted)
            for s, hung in zip(solutions, shares, strict=True)
        ]
        return ReferenceFields(results, problems, mesh, tuple(lesser_shares(case, shares)))
    from pipelines.commands.imported_field import read_field

    progress("Reading the stress field")
    (name,) = case.design_cases
    problem, warnings = make_problem(case, name), []
    if needs_elastic_reactions(problem) or any(support.lifts for support in case.tables.supports):
        (solution,) = solved(case, [name], model, progress)[1]
        problem = make_problem(case, name, plane_reactions(solution), lifted=solution.lifted)
        warnings = [
            "The redundant reactions come from Strutline's own elastic analysis; "
            "[[reactions]] can give the other solver's."
        ]
    field, doubts = read_field(case, problem)
    return ReferenceFields([LoadCaseResult(name, stress=field)], [problem], None, (*warnings, *doubts))
