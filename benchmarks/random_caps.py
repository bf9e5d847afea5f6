"""Seeded pile caps: two to nine piles, moments, uplift, and columns off centre.

    python benchmarks/random_caps.py [--count 100] [--first 0] [--code NAME ...] [--out DIR]

Each truss and each cage is tested by rules that share no code with the product. `check` must agree with `run` on the
written case, and must fail it once the bars of its heaviest tie are halved. Contact sheets show the trusses.
With `--code`, the caps take those codes in turn, in place of their own.
"""

import argparse
import json
import math
import os
import sys
import tempfile
import time
import tomllib
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import shapely
from matplotlib.figure import Figure

import pipelines
import stm
from pipelines.figures.in_space import plot_solid, plot_truss_in_space, projections

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.space_faults import cage_faults_in_space, truss_faults

CODES = "EN 1992-1-1", "ACI 318-19", "AASHTO LRFD", "ACI 318-14"
ROOT = math.sqrt(0.5)
RISE = math.sqrt(0.75)
# In pile spacings.
LAYOUTS = [
    [(-0.5, 0), (0.5, 0)],
    [(-0.5, -RISE / 3), (0.5, -RISE / 3), (0, 2 * RISE / 3)],
    [(x, y) for x in (-0.5, 0.5) for y in (-0.5, 0.5)],
    [(0, 0), *((x, y) for x in (-ROOT, ROOT) for y in (-ROOT, ROOT))],
    [(x, y) for x in (-1, 0, 1) for y in (-0.5, 0.5)],
    [(-1, 0), (0, 0), (1, 0), *((x, y) for x in (-0.5, 0.5) for y in (-RISE, RISE))],
    [*((x, y) for x in (-1, 0, 1) for y in (-RISE, RISE)), (-0.5, 0), (0.5, 0)],
    [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)],
]
KINDS = "centred", "off centre", "moments", "uplift", "two columns", "lifting", "combinations"
ON_A_SHEET = 20


def random_cap(seed):
    rng, layout, kind = np.random.default_rng(seed), np.array(LAYOUTS[seed % len(LAYOUTS)]), KINDS[seed % len(KINDS)]
    diameter = int(rng.choice([350, 450, 600, 750, 900]))
    spacing, edge = round(diameter * rng.uniform(2.5, 3.2), -1), diameter / 2 + int(rng.choice([150, 200, 250]))
    piles, in_line = np.round(layout * spacing), np.array([1, len(layout) > 2])
    reach = float(np.linalg.norm(piles, axis=1).max())
    depth = round(max(reach * rng.uniform(0.6, 1.0) + 150, 1.3 * diameter, 650), -1)
    hull = shapely.MultiPoint(piles).buffer(edge, cap_style="square").convex_hull
    plan = hull if len(piles) in (3, 7) and rng.random() < 0.7 else hull.envelope
    fc = int(rng.choice([25, 30, 35, 40]))
    load = round(len(piles) * math.pi * diameter**2 / 4 * rng.uniform(2.0, 4.5) / 1000)
    side = math.sqrt(1000 * load / (fc * rng.uniform(0.2, 0.33))) * (1.25 if kind in ("moments", "combinations") else 1)
    size = np.round(side * np.array([1, 1 / 1.2]) ** rng.choice([-1, 0, 1]), -1)
    size = np.minimum(size, np.ptp(np.reshape(plan.bounds, (2, 2)), axis=0) - 200)
    at = np.round(
        rng.uniform(-0.22, 0.22, 2)
        * spacing
        * in_line
        * (kind in ("off centre", "combinations") or (kind == "moments" and seed % 2))
    )
    column = {"at": [*at.tolist(), depth], "size": size.tolist(), "force": [0, 0, -load]}
    supports = [{"at": [*pile, 0], "diameter": diameter, "fix": "z"} for pile in piles.tolist()]
    tables = {
        "title": f"{seed}: {len(piles)} piles, {kind}",
        "code": CODES[int(rng.integers(len(CODES)))],
        "units": {"moment": "kN*m"},
        "concrete": {"fc": fc},
        "geometry": {
            "outline": np.round(plan.exterior.coords[:-1]).tolist(),
            "z": [0, depth],
            "axis_distance": int(rng.choice([100, 125, 150])),
        },
        "supports": supports,
    }
    tables["steel"] = {"fy": 500 if tables["code"].startswith("EN") else 420}
    if len(piles) > 4 and rng.random() < 0.7:
        for support in supports:
            support["stiffness"] = round(diameter * 0.8)

    def moments(lever):
        angle = rng.choice([0, np.pi / 2, rng.uniform(0, 2 * np.pi)]) if in_line.all() else 0.0
        return [round(lever * math.sin(angle) / 1000), round(lever * math.cos(angle) / 1000), 0]

    if kind in ("centred", "off centre"):
        tables["loads"] = [column]
    elif kind == "moments":
        tables["cuts"] = [column | {"moment": moments(load * size.min() * rng.uniform(0.1, 0.4))}]
    elif kind in ("uplift", "lifting"):
        light = round(load * (rng.uniform(-0.1, 0.2) if kind == "uplift" else 0.3))
        lever = (
            min(0.2 * load * reach, 0.3 * load * size.min())
            if kind == "uplift"
            else light * reach * rng.uniform(0.2, 0.45)
        )
        tables["cuts"] = [column | {"force": [0, 0, -light], "moment": moments(lever)}]
        for support in supports if kind == "lifting" else ():
            support["lifts"] = True
    elif kind == "two columns":
        apart = max(0.4 * np.ptp(piles[:, 0]) * rng.uniform(0.6, 1.0), 0.4 * size[0] + 30)
        halves = {"size": np.round(size * 0.7, -1).tolist()}
        y = float(piles[:, 1].min() / 2 * (len(piles) == 3))
        tables["loads"] = [
            halves | {"at": [round(way * apart), round(y), depth], "force": [0, 0, -round(load * share)]}
            for way, share in ((-1, 0.5), (1, rng.uniform(0.3, 0.5)))
        ]
    else:
        wind = moments(load * size.min() * 0.15)
        tables["cuts"] = [
            column | {"force": [0, 0, -round(load / 1.4)], "case": "D"},
            column | {"force": [0, 0, 0], "moment": wind, "case": "W"},
        ]
        factors = {"1.4D": {"D": 1.4}, "1.2D+W": {"D": 1.2, "W": 1.0}, "0.9D-W": {"D": 0.9, "W": -1.0}}
        tables["combinations"] = [{"name": name, "factors": own} for name, own in factors.items()]
    return tables


def outcomes_of(tables, result):
    """Those in capitals are disagreements."""
    document = result.to_dict()
    if wrong := truss_faults(tables, document):
        return [f"INVALID TRUSS: {wrong[0]}"]
    with tempfile.TemporaryDirectory() as folder:
        result.write(folder, figures=False)
        design = tomllib.loads(Path(folder, "reinforced.toml").read_text(encoding="utf-8"))
        cage = json.loads(Path(folder, "cage.json").read_text(encoding="utf-8"))
    failed = [c for found in document["load_cases"] for c in found["checks"] if not c["ok"]]
    outcomes = ["valid truss", f"fails: {max(failed, key=lambda c: c['ratio'])['kind']}" if failed else "passes"]
    outcomes += [f"FAULTY CAGE: {wrong[0]}"] if (wrong := cage_faults_in_space(tables, cage)) else []
    outcomes += ["OVER FOUR SIZES"] * (len({bar["diameter"] for bar in cage["bars"]}) > 4)
    outcomes += ["CHECK DISAGREES"] * (pipelines.check(pipelines.make_case(design)).ok != result.ok)
    if ties := [bars for bars in document["bars"] if bars["purpose"] == "tie" and result.ok]:
        heaviest = max(ties, key=lambda bars: bars["area_required"])
        marks = {bars["mark"] for bars in ties}  # all of them, since a band beside the heaviest may share its force
        for bar in (bar for bar in design["bars"] if bar["name"] in marks or bar["name"][0] == "W"):
            share = (
                0.5 * heaviest["area_required"] / heaviest["area"] if bar["name"][0] == "B" else 0.05
            )  # a beam's mesh is heavy
            bar |= {"area": bar["area"] * share, "diameter": bar["diameter"] * math.sqrt(share)}
        kinds = {
            c.kind
            for found in pipelines.check(pipelines.make_case(design)).load_cases
            for c in found.verdict.checks
            if not c.ok
        }
        outcomes.append("halved: caught" if "tie" in kinds else "FALSE PASS: halved")
    return outcomes


def trial(seed, codes):
    tables, start, truss = random_cap(seed), time.perf_counter(), None
    tables |= {"code": codes[seed % len(codes)]} if codes else {}
    try:
        result = pipelines.run(pipelines.make_case(tables))
        seconds, truss = (
            time.perf_counter() - start,
            max((f.verdict.truss for f in result.load_cases), key=lambda t: len(t.members)),
        )
        outcomes = outcomes_of(tables, result)
    except stm.NoTrussError:
        seconds, outcomes = time.perf_counter() - start, ["no truss"]
    except Exception:
        seconds, outcomes = 0.0, [f"CRASH: {traceback.format_exc(limit=-3)}"]
    return tables, outcomes, seconds, truss


def contact_sheet(path, trials):
    figure = Figure((20, 16), layout="constrained")
    axes = figure.subplots(5, 8).reshape(-1, 2)
    for pair, (tables, outcomes, _, truss) in zip(axes, trials, strict=False):
        case = pipelines.make_case(tables)
        for ax, view in zip(pair, projections(case), strict=False):
            plot_solid(ax, case, view)
            if truss is not None:
                plot_truss_in_space(ax, case, view, truss)
        pair[0].set_title(tables["title"], size=10)
        pair[1].set_title(
            f"{0 if truss is None else len(truss.members)}; {outcomes[min(1, len(outcomes) - 1)][:24]}", size=10
        )
    for ax in axes.ravel():
        ax.set_axis_off()
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--code", action="append", default=[])
    parser.add_argument("--out", type=Path, default=Path("results/random-caps"))
    options, counts, trials = parser.parse_args(), Counter(), []
    os.environ["OMP_NUM_THREADS"] = "1"
    options.out.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for tables, outcomes, seconds, truss in pool.map(
            partial(trial, codes=options.code), range(options.first, options.first + options.count)
        ):
            trials.append((tables, outcomes, seconds, truss))
            counts.update(outcome.partition(":")[0] if outcome[:4].isupper() else outcome for outcome in outcomes)
            print(
                f"{tables['title']}: {0 if truss is None else len(truss.members)} members, "
                f"{seconds:.1f} s; {'; '.join(outcomes)}",
                flush=True,
            )
    for k in range(0, len(trials), ON_A_SHEET):
        contact_sheet(options.out / f"sheet-{k // ON_A_SHEET + 1}.png", trials[k : k + ON_A_SHEET])
    for outcome, count in sorted(counts.items()):
        print(f"{count:5} {outcome}")
    sizes, times = [len(truss.members) for *_, truss in trials if truss is not None], [row[2] for row in trials]
    print(
        f"members: median {np.median(sizes):g}, most {max(sizes)}; seconds: median "
        f"{np.median(times):.1f}, most {max(times):.1f}"
    )


if __name__ == "__main__":
    main()
