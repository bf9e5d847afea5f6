"""Laboratory tests of deep beams or of walls against `check --nominal` or `verify --nominal`.

    python benchmarks/laboratory.py TESTS.csv [--command verify] [--code NAME ...] [--half first] [--out DIR]

The CSV has one test a row, in mm, MPa and kN, with its `series`, and V, the shear at failure.

A simply supported beam has h, d, b, a, fc, rho, fy, rho_v, fyv, rho_h, fyh, plate_load and plate_support. It is
modelled with two loads V, each `a` from its support and max(2 · plate_load, h/2) apart, overhangs of
max(plate_support, 2(h - d)), and anchored bars.

A cantilever wall has height, length, t, end_length, end_t, fc, rho_v, fyv, rho_h, fyh, rho_end, fy_end, and the axial
load N. It is clamped at its base and loaded along its top, where a heavy bar stands for the loading beam. Each end
zone is a region with one bar at its middle. The load factor scales N with V.

The series, in alphabetical order, fall in turn into a first half and a second. Develop on the first alone.
"""

import argparse
import csv
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import pipelines
from stm.codes.registry import CODES

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.specimens import BEAM, WALL, is_wall, specimen_case

HALVES = "first", "second"


def read_tests(path: Path) -> list[dict]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        tests = list(csv.DictReader(file))
    series = sorted({test["series"] for test in tests})
    numbers = WALL if is_wall(tests[0]) else BEAM
    return [
        {**test, **{key: float(test[key]) for key in numbers}, "half": HALVES[series.index(test["series"]) % 2]}
        for test in tests
    ]


def predict(job: tuple[dict, str, str]) -> dict:
    test, command, code = job
    start = time.perf_counter()
    try:
        case = pipelines.make_case(specimen_case(test, code))
        (found,) = getattr(pipelines, command)(case, nominal=True).load_cases
    except (pipelines.CaseError, RuntimeError) as error:
        return {**test, "ratio": np.nan, "governing": str(error), "flat": False, "seconds": time.perf_counter() - start}
    verdict = found.verdict
    return {
        **test,
        "ratio": 1 / found.load_factor,
        "governing": f"{verdict.governing.kind} {verdict.governing.place!s}" if verdict else found.governing,
        "flat": bool(verdict) and any(check.kind == "angle" and not check.ok for check in verdict.checks),
        "seconds": time.perf_counter() - start,
    }


def bearing(beam: dict) -> float:
    """The pressure under the shorter plate at failure, over f'c."""
    return 1000 * beam["V"] / (min(beam["plate_load"], beam["plate_support"]) * beam["b"] * beam["fc"])


def groups(walls: bool) -> dict[str, Callable[[dict], bool]]:
    beams = {
        "with stirrups": lambda row: row["rho_v"] > 0,
        "without stirrups": lambda row: row["rho_v"] == 0,
        "bearing up to 0.85 f'c": lambda row: bearing(row) <= 0.85,
    }
    halves = {f"{half} half": lambda row, half=half: row["half"] == half for half in HALVES}
    return {"all": bool, **halves, **({} if walls else beams), "no truss meets the angle": lambda row: row["flat"]}


def inputs(walls: bool) -> dict[str, Callable[[dict], float]]:
    """What the errors are plotted against."""
    shared = {
        "f'c, MPa": lambda row: row["fc"],
        "vertical web steel, ρ fy / f'c": lambda row: row["rho_v"] * row["fyv"] / row["fc"],
        "horizontal web steel, ρ fy / f'c": lambda row: row["rho_h"] * row["fyh"] / row["fc"],
    }
    if walls:
        return {
            "height / length": lambda row: row["height"] / row["length"],
            "length, mm": lambda row: row["length"],
            "N / (t L f'c)": lambda row: 1000 * row["N"] / (row["t"] * row["length"] * row["fc"]),
            "end zone's thickness / web's": lambda row: row["end_t"] / row["t"],
            "end zone's steel, ρ fy / f'c": lambda row: row["rho_end"] * row["fy_end"] / row["fc"],
            **shared,
        }
    return {
        "a / d": lambda row: row["a"] / row["d"],
        "d, mm": lambda row: row["d"],
        "shorter plate / d": lambda row: min(row["plate_load"], row["plate_support"]) / row["d"],
        "b / d": lambda row: row["b"] / row["d"],
        "tie, ρ fy / f'c": lambda row: row["rho"] * row["fy"] / row["fc"],
        **shared,
    }


def statistics(label: str, rows: list[dict]) -> str:
    ratios = np.array([row["ratio"] for row in rows])
    known = ratios[np.isfinite(ratios)]
    if len(known) < 2:
        return f"| {label} | {len(known)} of {len(ratios)} | | | | |"
    return (
        f"| {label} | {len(known)} of {len(ratios)} | {known.mean():.2f} | {known.std(ddof=1) / known.mean():.3f} "
        f"| {(known < 1).mean():.1%} | {known.min():.2f} |"
    )


def scatter(rows: list[dict], title: str, path: Path) -> None:
    """Test over prediction against each input."""
    from matplotlib.figure import Figure

    figure, against = Figure((12, 5.6), layout="constrained"), inputs(is_wall(rows[0]))
    for ax, (label, value) in zip(figure.subplots(2, 4, sharey=True).flat, against.items(), strict=True):
        for half, marker, colour in zip(HALVES, "ox", ("#2166ac", "#b2182b"), strict=True):
            chosen = [row for row in rows if row["half"] == half]
            points = [value(row) for row in chosen], [row["ratio"] for row in chosen]
            ax.plot(*points, marker, color=colour, ms=3, alpha=0.7, label=f"{half} half of the series")
        ax.axhline(1, color="k", lw=0.8)
        ax.set(xlabel=label)
    ax.set(ylim=(0, None))
    figure.supylabel("test / prediction", size="medium")
    figure.legend(*ax.get_legend_handles_labels(), title=title, loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tests", type=Path)
    parser.add_argument("--command", choices=("check", "verify"), default="check")
    parser.add_argument("--code", action="append", choices=CODES, help="default: all for check, the first for verify")
    parser.add_argument("--half", choices=HALVES, help="take this half of the series only")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth row only")
    parser.add_argument("--out", type=Path, default=Path("results/laboratory"))
    options = parser.parse_args()
    tests = [test for test in read_tests(options.tests) if options.half in (None, test["half"])][:: options.every]
    options.out.mkdir(parents=True, exist_ok=True)
    os.environ["OMP_NUM_THREADS"] = "1"
    print("| tests | answered | mean | CoV | under 1.0 | least |\n|---|---|---|---|---|---|")
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for code in options.code or list(CODES)[: None if options.command == "check" else 1]:
            rows = list(pool.map(predict, [(test, options.command, code) for test in tests]))
            for label, holds in groups(is_wall(tests[0])).items():
                if chosen := [row for row in rows if holds(row)]:
                    print(statistics(f"{code}, {label}", chosen), flush=True)
            name = f"{options.tests.stem} {options.command} {code.replace(':', ' ')}"
            with (options.out / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
            scatter(rows, f"{options.command} --nominal, {code}", options.out / f"{name}.png")


if __name__ == "__main__":
    main()
