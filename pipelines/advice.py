"""What the engineer must be told beside the numbers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pipelines.case.case import Case
from stm.design.basis import Basis, Steel, metric_size
from stm.design.record import Check
from stm.design.supply import find_supply
from stm.design.verdict import Design, Verdict
from stm.geometry import cross, heading


def about_the_design(case: Case, basis: Basis, verdicts: Sequence[Verdict]) -> Iterator[str]:
    strengths = [
        basis.fy,
        *(row.fy for row in case.tables.bars if row.fy),
        *(row.fy for row in case.tables.web if row.fy),
    ]
    for fy in strengths:
        yield from basis.code.out_of_range(basis.fc, fy)
    for k, section in enumerate(case.tables.sections):
        if section.connection == "anchored":
            yield (
                f"sections[{k}] is anchored. Its hooks and welds are not checked here, "
                "and hangers must lift its whole load."
            )
        if any(section.force[2:]):
            yield f"The force of sections[{k}] along the steel beam is not in the plane truss, and is not designed for."
    for k, row in enumerate(case.tables.bars):
        if row.diameter is None and row.count is None and not row.anchored:
            yield (
                f"bars[{k}] has only an area, so its bond is that of {case.bars[k].count} "
                f"{metric_size(case.bars[k].diameter).name}."
            )
    for verdict in verdicts:
        prefix = f"Under '{verdict.anatomy.problem.name}': " if len(verdicts) > 1 else ""
        yield from (prefix + note for note in verdict.truss.notes)
        for e in verdict.truss.external:
            if e.role == "load" and e.push < -1e-3 * np.hypot(*e.force):
                yield (
                    f"{e.source} pulls on the concrete. It must be anchored to the tie behind it, "
                    "and that anchorage is not checked."
                )
            if e.role == "reaction" and e.push < -1e-3 * verdict.anatomy.problem.total_load:
                yield f"{prefix}{e.source} lifts off unless it is held down. Its anchorage is not checked."
        yield from (prefix + text for text in _remedies(case, verdict))


def describe(check: Check) -> str:
    return f"{check.subject} {check.kind}{f' ({check.place})' if check.place else ''}"


def _remedies(case: Case, verdict: Verdict) -> Iterator[str]:
    """Every capacity of the concrete grows in step with the thickness, and a bearing's with its width too."""
    failed, units = [check for check in verdict.checks if not check.ok], case.units
    crushed = [c for c in failed if c.unit == "force" and c.kind not in ("tie", "anchorage", "hanger")]

    def rounded_up(length: float) -> str:
        step = 10.0 ** (math.floor(math.log10(length / units.size("length"))) - 2) * units.size("length")
        return units.show(math.ceil(length / step) * step, "length")

    if crushed:
        worst = max(crushed, key=lambda check: check.ratio)
        names = ", ".join(dict.fromkeys(check.subject for check in crushed))
        yield (
            f"The concrete is overloaded at {names}; worst is {describe(worst)}, at {worst.ratio:.2f}. "
            f"A thickness of {rounded_up(case.shape.thickness * worst.ratio)} would do."
        )
    for source, plate in verdict.anatomy.problem.plates.items():
        if ratios := [c.ratio for c in crushed if c.kind == "bearing" and c.place == source]:
            part = "flange" if plate.height else "bearing"
            yield f"The {part} of {source} is overloaded. A width of {rounded_up(plate.width * max(ratios))} would do."
    for check in failed:
        if check.kind == "bar spacing":
            yield (
                f"The bars of {check.subject} do not fit. Make the member thicker, "
                "or axis_distance larger for more layers."
            )
        if check.kind == "angle":
            yield (
                f"{check.place.replace(' to ', ' and ')} meet at {check.capacity:.1f}°, "
                f"under the 25° of {check.clause}: the code does not allow this truss."
            )


def about_the_bars(case: Case, design: Design, given: Steel) -> Iterator[str]:
    """Where the case's own bars fall short, and what the schedule leaves to the engineer."""
    units = case.units
    shortfalls: dict[tuple[int, ...], tuple[float, str]] = {}
    for verdict in design.verdicts if given.bars else ():
        truss = verdict.truss
        supply = find_supply(verdict.anatomy.problem, truss.segments[truss.ties], given)
        for k, tie in enumerate(truss.ties):
            own = np.flatnonzero(supply.serves[k])
            area = sum(given.bars[j].area for j in own) + supply.web_area[k]
            strength = sum(given.bars[j].area * given.bars[j].fy for j in own) + supply.web_area[k] * supply.web_fy[k]
            if strength < verdict.required[tie] * case.steel.fy * (1 - 1e-9):
                what = (
                    " and ".join(f"{given.bars[j].count} {metric_size(given.bars[j].diameter).name}" for j in own)
                    or "steel"
                )
                text = (
                    f"The case's {what} ({units.show(area, 'area')}) is less than the "
                    f"{units.show(verdict.required[tie], 'area')} that the tie {truss.member_ids[tie]} needs."
                )
                key = tuple(own.tolist()) or (-1 - int(tie),)
                shortfalls[key] = max(
                    shortfalls.get(key, (0.0, "")), (round(verdict.required[tie], 3), text), key=lambda row: row[0]
                )
    yield from (text for _, text in shortfalls.values())
    hung = {bars.purpose for bars in design.schedule}
    for load in (load for verdict in design.verdicts for load in verdict.anatomy.problem.loads):
        if load.hung * load.force[1] < 0 and f"hanger at {load.source}" not in hung:
            yield f"There is no room for hangers beside {load.source}, and {load.hung:.0%} of its load needs them."
    if plated := [b.mark for b in design.schedule if not b.closed and any(end.end == "plate" for end in b.anchorages)]:
        yield (
            f"No hook or head fits at an end of {', '.join(plated)}. Weld the bars to an end plate, or loop them; "
            "that detail is not checked."
        )
    for k, a in enumerate(design.schedule):
        for b in design.schedule[:k]:
            along = heading(a.segment)
            gap = (
                np.abs(cross(along, b.segment - a.segment[0])).max() - (a.arrangement.spread + b.arrangement.spread) / 2
            )
            lap = min((a.segment @ along).max(), (b.segment @ along).max()) - max(
                (a.segment @ along).min(), (b.segment @ along).min()
            )
            if lap > 0 and gap < (a.arrangement.size.diameter + b.arrangement.size.diameter) / 2 + 25:
                yield f"{b.mark} and {a.mark} lie side by side; see that their bars can be placed together."
