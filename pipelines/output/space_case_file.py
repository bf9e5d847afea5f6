"""A design in space as a case file again, with its bars."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pipelines.case.case import SpaceCase
from pipelines.output.case_files import in_lengths, with_trusses
from stm.domain.tolerances import HAIR
from stm.truss.truss import resultant_of

if TYPE_CHECKING:
    from stm.bars.bars import Bar
    from stm.design.space_cages import SpaceDesign


def with_bars_in_space(case: SpaceCase, design: "SpaceDesign") -> dict[str, Any]:
    """With its trusses, the reactions that they were designed for, and each straight leg of the cage."""
    data = with_trusses(case, {verdict.model.problem.name: verdict for verdict in design.verdicts})
    data["bars"] = [_row(case, run) for group in design.groups for run in _runs(group.bars)]
    data["detailing"] = data.get("detailing", {}) | {"cover": in_lengths(case, design.cage.cover)}
    if isinstance(case.tables.detailing.sizes, tuple):  # nothing is left to choose
        data["detailing"]["sizes"] = design.steel.basis.sizes
    if any(verdict.model.problem.redundancy for verdict in design.verdicts):
        data["reactions"] = []
        for verdict in design.verdicts:
            for k, support in enumerate(verdict.model.problem.supports):
                found = resultant_of(verdict.truss, support.source, support.plate.at) * support.holds + 0.0
                row = {"support": k, "force": [float(f"{f:.10g}") for f in found[:3] / case.units.size("force")]}
                row |= {"moment": [f"{m / 1e6:.10g} kN*m" for m in found[3:]]} if support.is_clamped else {}
                data["reactions"].append(
                    row
                    | (
                        {"case": verdict.model.problem.name}
                        if max(len(case.load_cases), len(design.verdicts)) > 1
                        else {}
                    )
                )
    return data


def _runs(bars: Sequence["Bar"]) -> Iterator[list["Bar"]]:
    """Of like bars, each the same step from the one before."""
    alike: dict[object, list[Bar]] = {}
    for bar in bars:
        alike.setdefault((*np.round(bar.segment[1] - bar.segment[0], 3), bar.ends), []).append(bar)
    for own in alike.values():
        run: list[Bar] = []
        for bar in own:
            if (
                len(run) > 1
                and np.abs(bar.segment - run[-1].segment - run[1].segment + run[0].segment).max() > HAIR / 100
            ):
                yield run
                run = []
            run.append(bar)
        yield run


def _row(case: SpaceCase, run: Sequence["Bar"]) -> dict[str, Any]:
    first, (start, end) = run[0], in_lengths(case, (run[0].segment + run[-1].segment) / 2)
    row = {
        "name": first.name,
        "from": start,
        "to": end,
        "count": len(run),
        "diameter": in_lengths(case, first.diameter),
    }
    row |= {"area": float(f"{len(run) * first.area / case.units.size('area'):.9g}"), "ends": [*first.ends]}
    return row | ({"step": in_lengths(case, run[1].segment[0] - first.segment[0])} if len(run) > 1 else {})
