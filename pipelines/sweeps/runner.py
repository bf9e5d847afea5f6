"""Run the variants, and gather their rows."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from fem.cores import core_count
from pipelines.case.case import Case, plain
from pipelines.case.reader import read_case
from pipelines.errors import CaseError
from pipelines.output.csv_files import write_csv
from pipelines.output.staging import our_files, require_writable, staged
from pipelines.sweeps import journal
from pipelines.sweeps.variants import COLUMNS, Variant, data_of, make_variants, settings_of
from pipelines.workers import pools
from pipelines.workers.worker import Outcome

LONGEST_TIMEOUT = 1e7  # seconds; the system's timers take no more


def sweep(
    case: Case | str | os.PathLike[str],
    values: Mapping[str, Iterable[Any]] | None = None,
    *,
    rows: str | os.PathLike[str] | Sequence[Mapping[str, Any]] | None = None,
    sheet: str | None = None,
    command: str = "run",
    nominal: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    timeout: float = 600.0,
    figures: bool = True,
    figure_format: str = "png",
    progress: Callable[[int, int], None] | None = None,
) -> list[dict[str, Any]]:
    """Put each variant through `command`, and return one row for each: its values, its `status`, and its figures.

    The variants are the product of `values`, for each of `rows`, which is a list, a CSV file, or a workbook with
    such a `sheet`. With `out`, the rows are written there too, and a sweep that was interrupted goes on where it
    stopped.
    """
    case = case if isinstance(case, Case) else read_case(case)
    _require_sensible(command, nominal, workers, timeout)
    table = Path(rows) if isinstance(rows, str | os.PathLike) else rows
    variants = plain(make_variants(case, values or {}, table, sheet))
    common = {"folder": str(case.folder), "source": case.source, "command": command, "nominal": nominal}
    cases, notes = zip(*(data_of(case, variant) for variant in variants), strict=True)
    jobs = [common | {"data": data} for data in cases]
    folder, outcomes = None if out is None else Path(out), {}
    keys = [journal.fingerprint(job) for job in jobs] if folder else []
    if folder is not None:
        require_writable(folder)
        if (folder / "sweep.csv").exists() and "sweep.csv" not in our_files(folder):
            raise CaseError(
                f"{folder / 'sweep.csv'}: this file is not Strutline's, and would be overwritten; choose another --out"
            )
        known = journal.recall(folder)
        outcomes = {index: known[key] for index, key in enumerate(keys) if key in known}
    waiting = {index: job for index, job in enumerate(jobs) if index not in outcomes}
    pool = (
        pools.on_dask(waiting, scheduler, timeout)
        if scheduler
        else pools.on_this_machine(waiting, workers or core_count(), timeout)
    )
    report = progress or (lambda done, total: None)
    report(len(outcomes), len(jobs))
    try:
        with closing(pool):
            for index, outcome in pool:
                outcomes[index] = outcome
                if folder is not None:
                    journal.record(folder, keys[index], outcome)
                report(len(outcomes), len(jobs))
    finally:
        found = [
            variants[k] | dict.fromkeys(COLUMNS) | outcomes[k] | {"message": notes[k] + outcomes[k].get("message", "")}
            for k in sorted(outcomes)
        ]
        # Part of a table never takes the place of an earlier one; the journal has its rows.
        if folder is not None and found and (len(found) == len(jobs) or not (folder / "sweep.csv").exists()):
            inputs = (case.folder / Path(case.source).name, *([table] if isinstance(table, Path) else []))
            _write(
                folder, inputs, variants, found, command, figure_format if figures and len(found) == len(jobs) else None
            )
    return found


def _require_sensible(command: str, nominal: bool, workers: int | None, timeout: float) -> None:
    if command not in ("run", "check", "verify"):
        raise CaseError(f"--command: '{command}' is not run, check or verify")
    if nominal and command == "run":
        raise CaseError("--nominal goes with --command check or verify; a design always has its safety factors")
    if workers is not None and not 1 <= workers <= 1024:
        raise CaseError("--workers must be from 1 to 1024")
    if not 0 < timeout < LONGEST_TIMEOUT:
        raise CaseError("--timeout must be a positive number of seconds")


def _write(
    folder: Path,
    inputs: tuple[Path, ...],
    variants: list[Variant],
    rows: list[Outcome],
    command: str,
    figure_format: str | None,
) -> None:
    keys = list(dict.fromkeys(key for variant in variants for key in variant))
    cells = [
        {key: json.dumps(value) if isinstance(value, list | dict) else value for key, value in row.items()}
        for row in rows
    ]
    with staged(folder, inputs, replaces="sweep.*") as stage:
        write_csv(stage / "sweep.csv", cells, [*keys, *COLUMNS])
        if figure_format:
            from pipelines.sweeps.plot import plot_sweep

            plot_sweep(stage / "sweep", rows, list(settings_of(dict.fromkeys(keys))), command, figure_format)
