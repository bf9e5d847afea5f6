"""Strutline's own rules of strength fail a member only where its cracked analysis agrees."""

from collections.abc import Sequence
from dataclasses import replace

from fem.errors import SolverError
from pipelines.advice.phrases import describe
from pipelines.case.case import Case
from pipelines.commands.progress import Progress
from stm.checks.cracked.limits import cracked_check
from stm.checks.cracked.own_rules import is_an_own_rule, without_own_rules
from stm.checks.verdict import Verdict
from stm.domain.places import Place


def with_cracked_analysis(
    case: Case, verdicts: Sequence[Verdict], progress: Progress
) -> tuple[list[Verdict], list[str]]:
    """If such rules alone fail the member, each load case that they fail gets that analysis in their place.

    The warnings say what the rules had found.
    """
    if all(verdict.ok for verdict in verdicts) or not all(without_own_rules(verdict).ok for verdict in verdicts):
        return list(verdicts), []
    from pipelines.commands.cracked import CrackedMember

    member, found, warnings = CrackedMember(case, verdicts[0].model.steel, progress, True), list(verdicts), []
    for k, verdict in enumerate(verdicts):
        if verdict.ok:
            continue
        problem, rule = verdict.model.problem, max(filter(is_an_own_rule, verdict.checks), key=lambda c: c.ratio)
        opening = f"Under '{problem.name}': " if len(verdicts) > 1 else ""
        opening += (
            f"Strutline's own rule for the {describe(rule, case.units)} is not met, with a ratio of {rule.ratio:.2f}."
        )
        try:
            loaded = member.load(problem.name, nominal=False)
        except SolverError:
            warnings.append(f"{opening} It stands, since the cracked analysis lost equilibrium before any peak.")
            continue
        factor, kept = loaded.response.peak.factor, without_own_rules(verdict)
        check = cracked_check(
            rule.subject, rule.kind, Place("{}, by cracked analysis", rule.place), problem.total_load, factor
        )
        found[k] = replace(kept, checks=(*kept.checks, check))
        warnings.append(f"{opening} The cracked analysis decides, with a load factor of {factor:.3f}: {loaded.cause}.")
    return found, warnings
