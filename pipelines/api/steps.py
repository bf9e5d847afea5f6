"""The commands, as functions from a case to a result. Each refuses bad input first, and then loads what it needs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from fem.errors import ModelError, SolverError
from pipelines.advice.changed_forces import about_the_forces
from pipelines.advice.unused_keys import unused_keys
from pipelines.api.result import Result
from pipelines.case.case import Case, SpaceCase
from pipelines.case.reader import read_case
from pipelines.case.requirements import (
    lacks_a_plane_load,
    require_designable,
    require_loaded,
    require_meshable,
    require_new_steel,
    require_plane,
)
from pipelines.commands.observer import NOBODY, Observer
from pipelines.commands.progress import Progress, silent
from pipelines.errors import CaseError
from pipelines.results.case_result import AnyResult, CaseResult
from stm.errors import NoTrussError, TrussError

Source = Case | str | os.PathLike[str]


@contextmanager
def _on(source: Source) -> Iterator[Case]:
    """The case; a failure within gets its file's name."""
    case = source if isinstance(source, Case) else read_case(source)
    try:
        yield case
    except (ModelError, TrussError) as error:
        raise CaseError(f"{case.source}: {case.units.message(error)}") from error
    except (SolverError, NoTrussError) as error:
        raise type(error)(f"{case.source}: {case.units.message(error)}") from error


def _finished(found: AnyResult) -> Result:
    warnings = (*found.warnings, *about_the_forces(found), *unused_keys(found.case, found.command))
    return Result(**vars(replace(found, warnings=tuple(dict.fromkeys(warnings)))))


def _designable(case: Case, for_service: bool = False) -> Case:
    """The case, with its own weight, if that would be the only load in its plane."""
    require_designable(case, for_service)
    if not lacks_a_plane_load(case):
        return case
    weighed = case.with_values({"analysis.self_weight": True})
    if lacks_a_plane_load(weighed) or case.actions.weight or case.tables.combinations:
        raise case.error("sections", "a load case has no force in the member's plane; give it the self-weight at least")
    note = "A load case has only a force along a steel beam, so the member's own weight is added, unfactored."
    return replace(weighed, warnings=(*weighed.warnings, note))


def mesh(case: Source, *, progress: Progress = silent) -> Result:
    """Mesh the member. The case needs only its geometry."""
    with _on(case) as case:
        require_meshable(case)
        from pipelines.commands.elastic import meshed

        return _finished(CaseResult(case, "mesh", (), case.warnings, meshed(case, case.model, progress)))


def analyze(case: Source, *, progress: Progress = silent) -> Result:
    """Mesh, solve and trace."""
    with _on(case) as case:
        require_loaded(case)
        require_meshable(case)
        if isinstance(case, SpaceCase):
            from pipelines.commands.space.elastic import analyze_in_space

            return _finished(analyze_in_space(case, progress))
        from pipelines.advice.analysis_warnings import model_warnings
        from pipelines.commands.elastic import elastic_results

        mesh, results = elastic_results(case, case.load_cases, progress)
        return _finished(CaseResult(case, "analyze", tuple(results), model_warnings(case), mesh))


def run(case: Source, *, progress: Progress = silent) -> Result:
    """Mesh, solve, trace, locate the struts and ties, and design them."""
    return watched_run(case, progress, NOBODY)


def ready_to_run(case: Source) -> Case:
    """The case as `run` takes it. Raises `CaseError` for whatever is refused before meshing."""
    with _on(case) as case:
        require_meshable(case := _designable(case))
        require_new_steel(case)
        return case


def watched_run(case: Source, progress: Progress, observer: Observer) -> Result:
    with _on(ready_to_run(case)) as case:
        if isinstance(case, SpaceCase):
            from pipelines.commands.space.run import run_in_space

            return _finished(run_in_space(case, progress, observer))
        from pipelines.commands.run import design_case
        from pipelines.commands.tried_sizes import with_tried_sizes

        return _finished(with_tried_sizes(design_case(case, progress, observer), progress))


def check(case: Source, *, nominal: bool = False, progress: Progress = silent) -> Result:
    """The load factor that the case's bars and web steel carry. `nominal` sets every safety factor to 1."""
    with _on(case) as case:
        case = _designable(case)
        if isinstance(case, SpaceCase):
            if not case.space.bars:
                raise case.error("bars", "there is no steel to check; give [[bars]], or let `run` design them")
            from pipelines.commands.space.check import check_in_space

            return _finished(check_in_space(case, nominal, progress))
        if not case.tables.bars and not case.tables.web:
            raise case.error("bars", "there is no steel to check; give [[bars]] or [[web]], or let `run` design them")
        from pipelines.commands.check import assess_case

        return _finished(assess_case(case, nominal, progress))


def verify(case: Source, *, nominal: bool = False, progress: Progress = silent) -> Result:
    """A cracked analysis to failure, of the case's bars or else of the designed ones. `nominal` follows a test."""
    with _on(case) as case:
        require_plane(case)
        case = _designable(case, for_service=bool(case.tables.bars))
        require_meshable(case)
        if not case.tables.bars:
            require_new_steel(case)
        from pipelines.commands.verify import verify_case

        return _finished(verify_case(case, nominal, progress))
