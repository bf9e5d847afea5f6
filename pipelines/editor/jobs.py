"""The editor's long work, in a process of its own. It takes one job at a time, and answers with events."""

import os
import pickle
import queue
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from fem.child_process import private_output
from fem.fields.plane import PlaneField
from pipelines.advice.assumptions import assumptions
from pipelines.api import steps
from pipelines.api.result import Result
from pipelines.case.case import Case, SpaceCase, make_case
from pipelines.case.requirements import require_plane
from pipelines.case.schema.tables import Geometry
from pipelines.case.shape import make_shape
from pipelines.commands.elastic import trajectories
from pipelines.commands.observer import Observer
from pipelines.commands.problems import drawn_truss, make_basis
from pipelines.commands.steering import Steering
from pipelines.editor import scene
from pipelines.editor.children import Job, Message
from pipelines.editor.downloads import Copy
from pipelines.editor.quantities import units_of, validated
from pipelines.editor.review import fault
from pipelines.errors import BadKey, CaseError, exit_status, failure_message
from pipelines.figures.callouts import mass_callout
from pipelines.output.case_files import shape_keys, with_bars, with_trusses
from pipelines.output.files import inputs_of
from pipelines.output.space_case_file import with_bars_in_space
from pipelines.results.case_result import AnyLoadCase
from stm.bars.bars import STEEL_DENSITY
from stm.checks.verdict import is_plane
from stm.design.before_bars import EarlierBars
from stm.errors import TrussError
from stm.truss.truss import Truss

T = TypeVar("T")
MOST_ALTERNATIVES = 5
DESIGNED = "The case has no bars of its own, so these are the bars that `run` designs for it."


class Keeper(Observer):
    """Takes up the analyses that the server has `kept`, and notes those that are newly `solved`."""

    def __init__(self, kept: Mapping[str, bytes]) -> None:
        self.kept, self.solved = kept, dict[str, Any]()

    def analysis(self, name: str, solve: Callable[[], T]) -> T:
        if name in self.kept:
            return pickle.loads(self.kept[name])
        self.solved[name] = found = solve()
        return found


class Watcher(Keeper):
    """Sends each stage of a run to the page, and its analyses to the server to keep."""

    def __init__(self, job: Job, send: Callable[[Message], None]) -> None:
        super().__init__(job.kept)
        self.job, self.send, self.steering = job, send, dict[str, Steering]()

    def progress(self, text: str) -> None:
        self.send(("event", {"progress": text}))

    def fields(self, case: Case, problems: Sequence[Any], results: Sequence[AnyLoadCase]) -> None:
        """Only the load case that is being looked at is traced this early."""
        self.case, basis = case, make_basis(case)
        shown = next((found for found in results if found.name == self.job.load_case), results[0])
        lines = trajectories(case, shown.stress) if isinstance(shown.stress, PlaneField) else shown.trajectories
        field = scene.field_scene(case.units, shown.stress, lines)
        rows = [scene.named(case, found.name) | ({"field": field} if found is shown else {}) for found in results]
        self.send(("event", {"loadCases": rows}))
        self.steering = {p.name: Steering(p, basis, found.stress) for p, found in zip(problems, results, strict=True)}
        self._hand_over(replace_steering="steering" not in self.job.kept)

    def trusses(self, found: Sequence[Truss]) -> None:
        rows = [
            {"name": name, "truss": scene.truss_scene(self.case, name, steering.checked(truss))}
            for (name, steering), truss in zip(self.steering.items(), found, strict=True)
        ]
        self.send(("event", {"loadCases": rows}))

    def invalid_trusses(self) -> dict[str, str]:
        """By load case, what is wrong with the truss that is drawn for it."""
        drawn = {name: drawn_truss(self.case, name) for name in self.steering if name not in self.case.repeats}
        trials = {name: self.steering[name].tried(drawing) for name, drawing in drawn.items() if drawing}
        return {name: self.case.units.worded(trial.fault) for name, trial in trials.items() if trial.fault}

    def designed(self, result: Result) -> None:
        for found in result.load_cases:
            if is_plane(found.verdict):
                self.steering[found.name] = replace(
                    self.steering[found.name], earlier=EarlierBars.of(found.verdict.model)
                )
        self._hand_over(replace_steering=True)

    def _hand_over(self, replace_steering: bool) -> None:
        if replace_steering:  # with the case as it stands alone, so that no drawing is read again for each drag
            self.solved["steering"] = with_trusses(self.case, {}), self.steering
        while self.solved:
            name, found = self.solved.popitem()
            self.send(("keep", (name, pickle.dumps(found))))
        self.send(("event", {"steerable": True}))


class Jobs:
    """Each method is a kind of job. The last design is remembered, so that its files need no second search."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self.send, self.last = send, dict[str, Result]()

    def do(self, job: Job) -> None:
        watcher = Watcher(job, self.send)
        try:
            event = getattr(self, job.kind)(job, watcher)
        except Exception as error:
            if exit_status(error) is None and os.environ.get("STRUTLINE_DEBUG"):
                traceback.print_exc()
            event = {"fault": fault(failure_message(error), job.source)}
            if isinstance(error.__cause__, TrussError):
                event["invalid"] = {name: fault(text, "") for name, text in watcher.invalid_trusses().items()}
        self.send(("end", event))

    def run(self, job: Job, watcher: Watcher) -> scene.Scene:
        self.last = {}
        return scene.result_scene(self._design(job, watcher))

    def files(self, job: Job, watcher: Watcher) -> scene.Scene:
        return self._written(job, watcher, self._design(job, watcher))

    def check(self, job: Job, watcher: Watcher) -> scene.Scene:
        case = _case(job)
        if case.space.bars if isinstance(case, SpaceCase) else case.tables.bars or case.tables.web:
            return self._written(job, watcher, steps.check(case, progress=watcher.progress))
        designed = self._design(job, watcher)
        reinforced: Callable[[Any, Any], Any] = with_bars_in_space if isinstance(case, SpaceCase) else with_bars
        result = steps.check(_case(job, reinforced(designed.case, designed.design)), progress=watcher.progress)
        # The case with those bars states as given what the design had assumed, such as its cover.
        assumed = [text for text in assumptions(designed) if text not in assumptions(result)]
        result = replace(result, warnings=(DESIGNED, *assumed, *result.warnings))
        return self._written(job, watcher, result) | {"cage": scene.cage_scene(designed)}

    def verify(self, job: Job, watcher: Watcher) -> scene.Scene:
        require_plane(case := _case(job))
        return self._written(job, watcher, steps.verify(case, progress=watcher.progress))

    def alternatives(self, job: Job, watcher: Watcher) -> scene.Scene:
        data = {key: table for key, table in job.data.items() if key not in ("nodes", "members")}
        case = _case(job, data).with_values({"search.alternatives": MOST_ALTERNATIVES})
        result = steps.watched_run(case, watcher.progress, Keeper(job.kept))
        moduli = case.model.steel.E, case.model.concrete.E
        return {
            "alternatives": {
                found.name: [
                    {
                        "truss": scene.checked_truss(result.case, found.name, verdict),
                        "energy": case.units.show(verdict.strain_energy(*moduli), "moment"),
                        "steel": mass_callout(
                            verdict.sizes.required @ verdict.truss.lengths * STEEL_DENSITY, case.units
                        ),
                        "ok": verdict.ok,
                    }
                    for verdict in found.alternatives
                ]
                for found in result.load_cases
            }
        }

    def drawing(self, job: Job, watcher: Watcher) -> scene.Scene:
        """`data` has the units, and the keys of `[geometry]` that say how a drawing is read."""
        watcher.progress("Reading the drawing")
        units = units_of(job.data)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, job.source).write_bytes(job.upload)
            try:
                read = make_shape(
                    validated(Geometry, job.data["geometry"] | {"dxf": job.source}, units), units, Path(folder)
                )
            except BadKey as error:
                raise CaseError(str(error).replace(folder + os.sep, "")) from None
        return {"shape": shape_keys(units, read.shape), "notes": [read.account, *read.warnings]}

    def _design(self, job: Job, watcher: Watcher) -> Result:
        if job.key not in self.last:
            self.last = {job.key: steps.watched_run(_case(job), watcher.progress, watcher)}
            watcher.designed(self.last[job.key])
        return self.last[job.key]

    def _written(self, job: Job, watcher: Watcher, result: Result) -> scene.Scene:
        watcher.progress("Writing the report and the drawings")
        copy = Copy(result.command, result.write(job.private), job.out, inputs_of(_case(job)))
        copy.publish()
        self.send(("copy", copy))
        return scene.result_scene(result) | {"files": copy.listing()}


def _case(job: Job, data: dict[str, Any] | None = None) -> Case:
    return make_case(job.data if data is None else data, folder=job.folder, source=job.source)


def serve() -> None:
    answers, jobs = os.fdopen(private_output(), "wb"), queue.Queue[Job]()

    def send(message: Message) -> None:
        pickle.dump(message, answers)
        answers.flush()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the editor is gone, even if a job is under way

    threading.Thread(target=listen, daemon=True).start()
    for module in ("gmsh", "pipelines.commands.run", "pipelines.commands.space.run"):
        try:
            import_module(module)
        except (ImportError, OSError):  # the job that needs it says what to install
            continue
    work = Jobs(send)
    try:
        while True:
            signal.signal(signal.SIGTERM, signal.default_int_handler)  # files that are half written are then removed
            work.do(jobs.get())
    finally:
        os._exit(1)
