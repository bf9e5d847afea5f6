"""A member whose concrete is overloaded is designed again with larger sizes, so that the advice is known to hold."""

from dataclasses import replace

from fem.errors import ModelError, SolverError
from pipelines.advice.larger_sizes import THICKNESS, larger_sizes
from pipelines.case.case import Case
from pipelines.commands.progress import Progress, silent
from pipelines.commands.run import design_case
from pipelines.errors import CaseError, listed
from pipelines.results.case_result import CaseResult
from stm.errors import NoTrussError, TrussError

TRIALS = 2  # the second mends what the first leaves
TRIAL_EFFORT = 0.3  # a size that only a long search can make pass is poor advice


def with_tried_sizes(found: CaseResult, progress: Progress) -> CaseResult:
    case, tried, sizes = found.case, found, dict[str, float]()
    for trial in range(TRIALS):
        if tried.design is None or not (more := larger_sizes(tried.case, tried.design.verdicts, not trial)):
            break
        progress("Trying larger sizes")
        sizes |= more
        values = {key: size / case.units.size("length") for key, size in sizes.items()}
        try:
            effort = {"search.effort": TRIAL_EFFORT * case.tables.search.effort}
            tried = design_case(case.with_values(values | effort), silent, trial_of=tried.design)
        except (CaseError, ModelError, NoTrussError, SolverError, TrussError):  # such as a plate that leaves its face
            sizes = {key: size for key, size in sizes.items() if key not in more}
            continue
        assert tried.design is not None
        if all(check.ok or not check.is_on_concrete for each in tried.design.verdicts for check in each.checks):
            advice = f"{_worded(case, sizes)} would do{'' if tried.ok else ' for the concrete'}: that was tried."
            return replace(found, warnings=(*found.warnings, advice[0].upper() + advice[1:]))
    return found


def _worded(case: Case, sizes: dict[str, float]) -> str:
    parts = []
    for key, size in sorted(sizes.items()):
        owner, what = key.split(".")
        parts.append(f"a {what} of {case.units.show(size, 'length')}{'' if key == THICKNESS else f' for {owner}'}")
    return listed(parts)
