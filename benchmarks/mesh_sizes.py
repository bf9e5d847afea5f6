"""Whether the truss depends on the mesh: seeded random members, with their mesh size as it is, halved and doubled.

    python benchmarks/mesh_sizes.py [--count 100] [--first 0]

A member is stable if both other trusses have its struts and ties, each with its ends within a tenth of the member's
typical width, and a largest tie force within 2%.
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import pipelines
from fem.meshing.sizing import mesh_size

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.members import random_case

NEAR, SAME_FORCE = 0.1, 0.02


def difference(one, other, width):
    """In words; nothing if the two are the same truss."""
    if (len(one.struts), len(one.ties)) != (len(other.struts), len(other.ties)):
        return f"{len(one.members)} members become {len(other.members)}"
    gaps = np.min(
        [np.linalg.norm(one.segments[:, None] - other.segments[:, ::way], axis=-1).max(axis=-1) for way in (1, -1)],
        axis=0,
    )
    gaps[np.outer(one.forces, other.forces) < 0] = np.inf
    if (furthest := max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) / width) > NEAR:
        return f"a member moves by {furthest:.2f} widths"
    change = other.forces.max() / one.forces.max() - 1 if len(one.ties) else 0.0
    return f"the main tie changes by {change:.1%}" if abs(change) > SAME_FORCE else ""


def differences(seed):
    case = pipelines.make_case(random_case(seed))
    own, *others = (
        [found.verdict.truss for found in pipelines.run(each).load_cases]
        for each in (
            case,
            *(case.with_values({"analysis.mesh_size": f"{k * mesh_size(case.model)} mm"}) for k in (0.5, 2)),
        )
    )
    found = (
        f"{name}: {text}"
        for name, trusses in zip(("halved", "doubled"), others, strict=True)
        for pair in zip(own, trusses, strict=True)
        if (text := difference(*pair, case.shape.typical_width))
    )
    return f"{seed} ({case.title}): {text}" if (text := "; ".join(found)) else ""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--first", type=int, default=0)
    options, stable = parser.parse_args(), 0
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for text in pool.map(differences, range(options.first, options.first + options.count)):
            stable += not text
            print(text, end="\n" * bool(text), flush=True)
    print(f"{stable} of {options.count} are stable")
