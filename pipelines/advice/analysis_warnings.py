"""Where an analysis is not to be trusted."""

from collections.abc import Iterator, Mapping, Sequence

from pipelines.case.case import Case
from pipelines.case.schema.sections import Section
from pipelines.results.case_result import LoadCaseResult
from stm.actions.problem import Problem
from stm.domain.tolerances import DRAWN
from stm.steel.bars import Steel

LEAST_WEB = 0.001  # under this ratio, one crack can take the whole shear span
SHORT_SPAN = 0.5  # of the depth


def model_warnings(case: Case) -> tuple[str, ...]:
    """What the analysis of this case cannot be trusted with."""
    warnings, sections = list(case.warnings), case.sections
    if any(section.friction is None for section in sections):
        warnings.append(
            "The steel section is bonded to the concrete in the analysis, so concrete can pull on steel; "
            "real contact cannot. `contact = true` lets it lift off and slide."
        )
    if case.model.dimension == 2 and any(s.embedment for s in sections):
        warnings.append(
            "A plane analysis cannot tell an anchored section from a through one; set analysis.dimension = 3."
        )
    return tuple(warnings)


def lesser_shares(case: Case, shares: Sequence[Mapping[int, float]]) -> Iterator[str]:
    """For each section that states a smaller hung share than the analyses of the load cases give."""
    for each in case.actions.forces:
        if each.section and isinstance(each.row, Section) and (stated := each.row.hung_share) is not None:
            found = min(max(own.get(case.sections.index(each.section), 0.0) for own in shares), 1.0)
            if round(stated, 2) < round(found, 2):
                yield f"The hangers of {each.source} lift {stated:.0%}, as stated; the analysis gives {found:.0%}."


def cracked_warnings(case: Case, problem: Problem, steel: Steel, results: list[LoadCaseResult]) -> Iterator[str]:
    across, hinges = problem.across, [s.plate for s in problem.supports if s.fix != "clamped"]
    spans = [
        abs((load.plate.at - hinge.at) @ hinge.along) / problem.region.depth_under(hinge)
        for load in problem.applied
        for hinge in hinges
    ]
    if any(span < SHORT_SPAN for span in spans):
        yield (
            "A load lies within half the depth of a bearing. "
            "Tests of such short spans failed at as little as 60% of this analysis."
        )
    stirrups = any(abs((bar.segment[1] - bar.segment[0]) @ across[::-1]) < DRAWN for bar in steel.bars)
    if (steel.web.y if across[1] else steel.web.x) < LEAST_WEB and not stirrups:
        yield (
            "The member has next to no stirrups. It can fail by one diagonal crack, which a smeared, rotating-crack "
            "analysis does not follow: do not trust this load factor, and use `check`."
        )
    if case.model != case.model.bonded:
        yield "In the cracked analysis the steel section is bonded: only the cracking of the concrete lets go of it."
    if any(any(each.force[2:]) for each in case.actions.forces):
        yield "The cracked analysis is plane, and leaves out the force along the steel beam."
    for result in results:
        if (
            (case.tables.analysis.service or result.for_service)
            and result.verification
            and result.verification.service is None
        ):
            yield f"Under '{result.name}' the member fails below its service load."
