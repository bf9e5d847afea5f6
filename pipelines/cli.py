"""The `strutline` command. It loads nothing heavy until the arguments and the case are known to be sound."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import NoReturn, TextIO

from pipelines.errors import (
    BAD_INPUT,
    CHECK_FAILS,
    DONE,
    INTERRUPTED,
    NO_MODEL,
    CaseError,
    exit_status,
    failure_message,
)
from pipelines.output.terminal_progress import showing_progress
from pipelines.reproduction.assumptions import Assumptions

BETWEEN_COLLECTIONS = 100_000  # new objects. A run makes millions and few cycles; Python's 700 would cost it a tenth
STEPS = {
    "run": "mesh, solve, trace, locate struts and ties, design them",
    "mesh": "write the mesh; needs only [geometry]",
    "analyze": "mesh, solve and trace; no truss",
    "check": "the load factor that the case's bars carry",
    "verify": "cracked analysis to failure, of the case's bars or else of the designed ones",
}
EPILOG = """Start with: strutline run hybrid-node, or strutline edit
Exit status: 0 every check passes, 1 a check fails, 2 bad input, 3 no model found or no convergence."""


class Parser(argparse.ArgumentParser):
    def print_help(self, file: object = None) -> None:
        _say(self.format_help(), end="")

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def make_parser() -> Parser:
    parser = Parser(
        prog="strutline",
        description="Find, check and prove strut-and-tie models.",
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(
        name: str, text: str, action: Callable[[argparse.Namespace], int], *, case: bool = False, writes: bool = True
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=text, description=text[0].upper() + text[1:] + ".", allow_abbrev=False)
        sub.set_defaults(action=action)
        if case:
            sub.add_argument("case", metavar="CASE", help="a case file, or the name of a built-in example")
        if writes:
            sub.add_argument("--out", type=Path, metavar="DIR", help="where to write (default: under results/)")
            sub.add_argument("--no-figures", action="store_true", help="skip the pictures and the report")
            sub.add_argument(
                "--figure-format",
                type=str.lower,
                choices=("png", "svg", "pdf"),
                default="png",
                help="write the figures in this format too",
            )
        if name in ("check", "verify", "sweep"):
            sub.add_argument("--nominal", action="store_true", help="set every safety factor to 1, as for a test")
        return sub

    steps = {name: command(name, text, _step, case=True) for name, text in STEPS.items()}
    steps["analyze"].add_argument("--inp", action="store_true", help="also write model.inp, for Abaqus and CalculiX")
    steps["run"].add_argument("--ifc", action="store_true", help="also write cage.ifc; needs strutline[ifc]")
    paper = command("paper", "reproduce the figures and tables of Mieles and Larrúa (2019)", _paper)
    for each in fields(Assumptions):
        usual = each.default if isinstance(each.default, str) else f"{each.default:.5g}"
        text = f"{each.metadata['meaning']} (assumed: {usual})"
        paper.add_argument(f"--{each.name.replace('_', '-')}", type=type(each.default), metavar="VALUE", help=text)
    sweep = command("sweep", "run many variants of a case, one row each in sweep.csv", _sweep, case=True)
    sweep.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=V1,V2,...",
        help="values of a key such as concrete.fc or loads[0].width, or code=all; repeat it for a product",
    )
    sweep.add_argument("--rows", type=Path, metavar="FILE", help="a table of variants, with keys as its header")
    sweep.add_argument("--sheet", metavar="NAME", help="the sheet of that workbook, if several could be meant")
    sweep.add_argument(
        "--command",
        dest="step",
        choices=("run", "check", "verify"),
        default="run",
        help="what to do with each (default: run)",
    )
    sweep.add_argument("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    sweep.add_argument(
        "--timeout",
        type=float,
        default=600.0,
        metavar="SECONDS",
        help="give up on a variant after this long (default: 600)",
    )
    command("examples", "list the built-in examples, or print one to start from", _examples, writes=False).add_argument(
        "name", nargs="?", metavar="NAME"
    )
    command("view", "open a result in a 3D window", _view, writes=False).add_argument(
        "folder", type=Path, metavar="DIR"
    )
    edit = command("edit", "draw a member in the browser, and see and steer its truss", _edit, writes=False)
    edit.add_argument("case", nargs="?", metavar="CASE", help="a case file, old or new, or the name of an example")
    edit.add_argument("--port", type=int, metavar="N", help="listen on this port of 127.0.0.1 (0: any free one)")
    edit.add_argument("--no-browser", action="store_true", help="only print the page's address")
    return parser


def _say(text: str, stream: TextIO | None = None, end: str = "\n") -> None:
    """A reader that has gone away does not change the exit status."""
    stream = stream or sys.stdout
    try:
        print(text, end=end, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _note(text: str) -> None:
    _say(text, sys.stderr)


def _folder(options: argparse.Namespace, name: str) -> Path:
    from pipelines.output.staging import require_writable

    require_writable(folder := options.out or Path("results", name))
    return folder


def _step(options: argparse.Namespace) -> int:
    from pipelines.api import steps
    from pipelines.case.reader import read_case
    from stm.errors import NoTrussError

    with showing_progress(_note) as progress:
        case = read_case(options.case)
        folder = _folder(options, Path(options.case).stem)
        if ifc := getattr(options, "ifc", False):
            from pipelines.output.ifc import require_ifcopenshell

            require_ifcopenshell()
        flags = {"nominal": options.nominal} if "nominal" in options else {}
        files = {
            "figures": not options.no_figures,
            "figure_format": options.figure_format,
            "inp": getattr(options, "inp", False),
        }
        try:
            result = getattr(steps, options.command)(case, progress=progress, **flags)
        except NoTrussError as error:
            if options.command != "run":
                raise
            steps.analyze(case, progress=progress).write(folder, **files)
            raise NoTrussError(f"{error}. Its elastic field is written to {folder}") from error
        progress("Writing")
        result.write(folder, **files, ifc=ifc)
    report = folder / "report.html"
    _say(
        f"{result}\nWritten to "
        f"{folder}{f'; start with {report}' if not options.no_figures and options.command != 'mesh' else ''}"
    )
    return DONE if result.ok else CHECK_FAILS


def _paper(options: argparse.Namespace) -> int:
    from pipelines.reproduction.paper import paper

    folder = _folder(options, "paper")
    with showing_progress(_note) as progress:
        known = {each.name: value for each in fields(Assumptions) if (value := getattr(options, each.name)) is not None}
        text = paper(
            folder, figures=not options.no_figures, figure_format=options.figure_format, progress=progress, known=known
        )
    _say(f"{text}\nWritten to {folder}")
    return DONE


def _sweep(options: argparse.Namespace) -> int:
    from pipelines.sweeps.runner import sweep
    from pipelines.sweeps.side_by_side import side_by_side
    from pipelines.sweeps.variants import parse_settings

    folder = _folder(options, Path(options.case).stem)
    with showing_progress(_note) as progress:
        rows = sweep(
            options.case,
            parse_settings(options.set),
            rows=options.rows,
            sheet=options.sheet,
            command=options.step,
            nominal=options.nominal,
            out=folder,
            workers=options.workers,
            scheduler=options.scheduler,
            timeout=options.timeout,
            figures=not options.no_figures,
            figure_format=options.figure_format,
            progress=lambda done, total: progress(f"Variants: {done} of {total} are done"),
        )
    statuses = [row["status"] for row in rows]
    for line in side_by_side(rows):
        _say(line)
    _say(
        f"{len(rows)} variants: {', '.join(f'{statuses.count(s)} {s}' for s in dict.fromkeys(statuses))}\nWritten "
        f"to {folder / 'sweep.csv'}"
    )
    return DONE if set(statuses) == {"ok"} else CHECK_FAILS


def _examples(options: argparse.Namespace) -> int:
    import tomllib

    from pipelines.errors import suggestion
    from pipelines.examples import example_files

    texts = {name: path.read_text(encoding="utf-8") for name, path in example_files().items()}
    if options.name is None:
        _say("\n".join(f"{name:20}{tomllib.loads(text)['title']}" for name, text in texts.items()))
    elif options.name.lower() in texts:
        _say(texts[options.name.lower()], end="")
    else:
        raise CaseError(f"there is no example '{options.name}'{suggestion(options.name, texts)}")
    return DONE


def _view(options: argparse.Namespace) -> int:
    from pipelines.figures.window import view

    view(options.folder)
    return DONE


def _edit(options: argparse.Namespace) -> int:
    from pipelines.editor.server import serve_editor

    serve_editor(options.case, options.port, not options.no_browser, _say, _note)
    return DONE


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console that lacks ⌀ must not stop a run
    parser = make_parser()
    options = parser.parse_args(arguments)
    if options.version:
        from importlib.metadata import version

        _say(f"strutline {version('strutline')}")
        return DONE
    if options.command is None:
        parser.print_help()
        return BAD_INPUT
    # Strutline runs threads of its own. Those of the BLAS would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(BETWEEN_COLLECTIONS)
    terminate = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return options.action(options)
    except KeyboardInterrupt:
        _note("strutline: interrupted; earlier results are as they were")
        return INTERRUPTED
    except Exception as error:
        status = exit_status(error)
        if status is None and os.environ.get("STRUTLINE_DEBUG"):
            raise
        _note(f"strutline: {failure_message(error)}")
        return status or NO_MODEL
    finally:
        signal.signal(signal.SIGTERM, terminate)
