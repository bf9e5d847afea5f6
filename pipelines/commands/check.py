"""`check`: the load factor that a member's own steel carries."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pipelines.advice.analysis_warnings import model_warnings, nominal_warnings
from pipelines.advice.design_warnings import about_the_design, bars_in_flanges, bars_that_do_not_count
from pipelines.advice.not_checked import not_checked
from pipelines.case.case import Case
from pipelines.commands.own_rules import with_cracked_analysis
from pipelines.commands.problems import drawn_for, drawn_truss, given_steel, make_basis, make_problem
from pipelines.commands.progress import Progress
from pipelines.results.case_result import CaseResult, LoadCaseResult
from stm.actions.problem import Problem
from stm.bars.bars import Steel
from stm.capacity.prestress import factor_with_prestress
from stm.capacity.strongest import is_intricate, strongest_truss
from stm.checks.cracked.own_rules import without_own_rules
from stm.checks.kinds import Kind
from stm.checks.verdict import Verdict, assess, with_the_member
from stm.codes.basis import Basis
from stm.domain.stress_field import StressField
from stm.domain.vectors import sine
from stm.errors import NoTrussError
from stm.model.plane.plane_model import reinforce
from stm.truss.drawn import solve_drawing
from stm.truss.proof import LEAST_ANGLE
from stm.truss.truss import Truss


def assess_case(case: Case, nominal: bool, progress: Progress) -> CaseResult:
    basis, steel = make_basis(case, nominal), given_steel(case)
    verdicts, warnings = assessments(case, nominal, progress)
    verdicts, set_aside = with_cracked_analysis(case, verdicts, progress)
    problems = [verdict.model.problem for verdict in verdicts]
    results = [
        LoadCaseResult(
            name, verdict=found, load_factor=factor_with_prestress(found), governing=found.governing.subject.name
        )
        for name, found in zip((problem.name for problem in problems), verdicts, strict=True)
    ]
    warnings += [*about_the_design(case, verdicts), *bars_in_flanges(problems[0], basis, steel)]
    warnings += [*bars_that_do_not_count(case, verdicts), *set_aside, *case.warnings]
    if nominal:
        warnings += nominal_warnings(problems)
    omitted = not_checked(case.units, verdicts)
    return CaseResult(case, "check", tuple(results), tuple(warnings), nominal=nominal, not_checked=omitted)


def assessments(case: Case, nominal: bool, progress: Progress) -> tuple[list[Verdict], list[str]]:
    """Each load case's drawn truss, or its strongest, against the case's steel; and the warnings of its field."""
    basis, steel = make_basis(case, nominal), given_steel(case)
    problems = [make_problem(case, name) for name in case.design_cases]
    fields: list[StressField | None] = [None] * len(problems)
    warnings: list[str] = []
    gives = any(s.stiffness or s.side_stiffness or s.lifts or s.subgrade for s in case.model.supports)
    if gives or not all(
        not p.redundancy and (drawn := drawn_for(case, p, solve_drawing)) and _is_plain(p, drawn) for p in problems
    ):
        from pipelines.commands.reference_fields import reference_fields

        reference = reference_fields(case, progress)
        problems, fields = reference.problems, [result.stress for result in reference.results]
        warnings = [*reference.warnings, *(model_warnings(case) if reference.mesh else ())]
    elif case.model.mesh_size:
        warnings = ["analysis.mesh_size is not used: this drawn truss is checked without a stress field."]
    # A drawn truss finds its own reactions, unless the case states some or they depend on springs and gaps.
    problems = [
        replace(p, supports=tuple(replace(s, elastic=None) for s in p.supports))
        if drawn_truss(case, p.name) and not (gives or p.name in case.repeats or any(s.stated for s in p.supports))
        else p
        for p in problems
    ]
    drawings = [drawn_for(case, problem, solve_drawing) for problem in problems]
    outcomes: list[Verdict | NoTrussError] = []
    for problem, drawing, field in zip(problems, drawings, fields, strict=True):
        progress("Searching for the strongest truss" + (f" for '{problem.name}'" if len(problems) > 1 else ""))
        try:
            outcomes.append(
                assess(reinforce(problem, drawing, basis, steel, field))
                if drawing
                else strongest_truss(problem, basis, steel, field)
            )
        except NoTrussError as error:
            outcomes.append(error)
    weak = [k for k, found in enumerate(outcomes) if not drawings[k] and _merit(found) < (True, True, 1.0)]
    if weak and is_intricate(problems[weak[0]], steel):
        for k, verdict in enumerate(as_designed(case, problems, fields, basis, steel, progress)):
            if k in weak and _merit(verdict) > _merit(outcomes[k]):
                outcomes[k] = verdict
    verdicts = []
    for outcome in outcomes:
        if isinstance(outcome, NoTrussError):
            raise outcome
        verdicts.append(with_the_member(outcome))
    return verdicts, warnings


def _is_plain(problem: Problem, truss: Truss) -> bool:
    """Whether a stress field could add nothing to the checks, so that no finite elements need be loaded.

    That is so in a convex member with no steel section, whose struts go from plate to plate and turn each force aside.
    """
    if problem.region.parts or problem.tendons or problem.cuts:
        return False
    if len(problem.region.notches[0]) or problem.flanges or len({e.node for e in truss.external}) < len(truss.points):
        return False
    for e in truss.external:
        members, away = truss.joints[e.node]
        if (np.abs(away[truss.forces[members] < 0] @ e.plate.along) < sine(LEAST_ANGLE)).any():
            return False
    return True


def _merit(outcome: Verdict | NoTrussError) -> tuple[bool, bool, float]:
    """A truss that the code allows comes first, then one that passes, and then the stronger."""
    if isinstance(outcome, NoTrussError):
        return False, False, -1.0
    outcome = without_own_rules(outcome)
    return all(check.ok for check in outcome.checks if check.kind is Kind.ANGLE), outcome.ok, outcome.load_factor


def as_designed(
    case: Case,
    problems: Sequence[Problem],
    fields: Sequence[StressField | None],
    basis: Basis,
    steel: Steel,
    progress: Progress,
) -> Iterator[Verdict]:
    """The trusses that `run` finds, checked against the given steel. Their nodes are not bound to that grid."""
    from pipelines.commands.run import trusses_for

    with suppress(NoTrussError):
        found = trusses_for(case, problems, fields, make_basis(case), progress)
        for problem, field, trusses in zip(problems, fields, found, strict=True):
            yield assess(reinforce(problem, trusses[0], basis, steel, field))
