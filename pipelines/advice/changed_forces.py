"""What was changed in a case's forces, and which supports the member has left."""

from collections.abc import Iterator

from pipelines.advice.phrases import opening
from pipelines.errors import listed
from pipelines.results.case_result import CaseResult


def about_the_forces(result: CaseResult) -> Iterator[str]:
    case, names = result.case, [found.name for found in result.load_cases]
    for found in result.load_cases:
        prefix, balance = opening(found.name, names), case.balances[case.original(found.name)]
        if balance.share and found.name not in case.repeats:
            yield (
                f"{prefix} forces are out of balance by {balance.in_words(case.units)}. That is taken for rounding, "
                f"and the {'cuts' if case.tables.cuts else 'loads'} are changed to take it up."
            )
        solution = found.solution or (found.verification and found.verification.response.elastic)
        lifted = [f"supports[{k}]" for k in solution.lifted] if solution else []
        if found.verdict:
            held = {support.source for support in found.verdict.sized.problem.supports}
            lifted = [source for k in range(len(case.tables.supports)) if (source := f"supports[{k}]") not in held]
        if lifted:
            yield f"{prefix} member lifts off {listed(lifted)}."
    plates = [*((s.breadth, s.at) for s in case.tables.supports), *((f.breadth, f.at) for f in case.actions.on_faces)]
    narrow = any(breadth and breadth < case.shape.thickness_at(at) for breadth, at in plates)
    if narrow and result.command == "analyze" and case.model.dimension == 2:
        yield "A plane analysis spreads each plate over the whole thickness; analysis.dimension = 3 has its breadth."
