"""Warnings on a member that is loaded in space, and what it relies on that lies outside it."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from pipelines.advice.phrases import NOMINAL, describe, opening
from pipelines.case.case import SpaceCase
from pipelines.errors import listed
from pipelines.results.case_result import SpaceResult
from stm.domain.tolerances import DRAWN, NO_PULL
from stm.domain.vectors import norm

if TYPE_CHECKING:
    from stm.space.checks.steel import SpaceSteel
    from stm.space.checks.verdict import SpaceVerdict

SLIDING = 0.25  # of the push on a plate: a force along it that friction alone should not be trusted with
AS_A_PLANE_CASE = "Give it as a plane case, whose `run` designs the steel for that."
REMEDIES = {
    "buckling": "Make it thicker, or give `buckling.effective_length` if it is held sideways more closely.",
    "second-order moment": "It needs a larger section, or `buckling.effective_length` if it is held more closely.",
    "joint shear": "The joint needs a larger column or a deeper beam.",
    "lateral bracing": "Make it thicker, or give `buckling.brace_spacing` if it is held sideways more closely.",
    "axial limit": "It needs a larger section, stronger concrete, or more bars along it.",
    "breadth": "It is thin, and its web steel is found only along x and y. Turn it so, or give it as a plane case.",
    "arching": f"The concrete behind the plate is too shallow to arch, and would bend. {AS_A_PLANE_CASE}",
    "anchor reinforcement": "Bars must run from the plate to its nodes, and be anchored at both ends.",
    "pile embedment": "The bars must lie above the head of the pile: make axis_distance larger.",
    **dict.fromkeys(("corbel tie", "least corbel steel", "corbel links"), f"It is a corbel. {AS_A_PLANE_CASE}"),
}


def about_the_forces_in_space(result: SpaceResult) -> Iterator[str]:
    case, names = result.case, [found.name for found in result.load_cases]
    for found in result.load_cases:
        prefix, balance = opening(found.name, names), case.forces[case.original(found.name)]
        if balance.share and found.name not in case.repeats:
            yield (
                f"{prefix} supports do not hold {balance.in_words(case.units)}. That is taken for rounding, and the "
                f"{'cuts' if case.space.cuts else 'loads'} are changed to take it up."
            )
        if (solution := found.solution) is not None and solution.lifted:
            yield f"{prefix} member lifts off {listed(f'supports[{k}]' for k in solution.lifted)}."


def warnings_in_space(case: SpaceCase, verdicts: Sequence["SpaceVerdict"]) -> tuple[str, ...]:
    basis = verdicts[0].steel.basis
    warnings = [*case.warnings, *filter(None, [NOMINAL, basis.code.nominal_caution] if basis.code.nominal else [])]
    for fc in (case.concrete.fc, *(region.fc for region in case.tables.regions if region.fc)):
        for fy in (basis.fy, *(row.fy for row in case.space.bars if row.fy)):
            warnings += basis.code.out_of_range(fc, fy)
    for verdict in verdicts:
        prefix, truss = f"Under '{verdict.problem.name}': " if len(verdicts) > 1 else "", verdict.truss
        warnings += [prefix + text for text in (*truss.notes, *_remedies(verdict))]
        if marked := [truss.member_ids[tie] for tie in truss.ties if truss.member_ids[tie] in truss.cracked]:
            warnings.append(f"tension_zone is not used for {listed(marked)}: it is for struts, and that is in tension.")
    return tuple(dict.fromkeys(warnings))


def long_bars(steel: "SpaceSteel") -> Iterator[str]:
    if long := [rod.name for rod in steel.rods if math.dist(*rod.segment) > steel.basis.stock + DRAWN]:
        yield f"A stock bar is shorter than {listed(long)}. Each counts as continuous: couple it, or lap it in full."


def _remedies(verdict: "SpaceVerdict") -> Iterator[str]:
    failed = sorted((check for check in verdict.checks if not check.ok), key=lambda check: -check.ratio)
    if crushed := [check for check in failed if "A" in check.rule.terms]:
        yield (
            f"The concrete is overloaded at {listed(check.subject for check in crushed)}; worst is "
            f"{describe(crushed[0])}, "
            f"at {crushed[0].ratio:.2f}. It needs larger plates, more depth, or stronger concrete."
        )
    if punched := [check for check in failed if check.kind in ("punching", "punching at the face")]:
        yield (
            f"{listed(check.subject for check in punched)} would punch through; worst is {describe(punched[0])}, at "
            f"{punched[0].ratio:.2f}. It needs more depth, larger plates, or stronger concrete. Links are not counted."
        )
    if sheared := [check for check in failed if check.kind == "one-way shear"]:
        yield (
            f"One-way shear is too high {listed(check.place for check in sheared)}, at {sheared[0].ratio:.2f}. "
            "It needs links, more depth, or more bars in the mat."
        )
    for check in {check.kind: check for check in reversed(failed) if check.kind in REMEDIES}.values():
        yield f"{describe(check)} fails, at {check.ratio:.2f}. {REMEDIES[check.kind]}"
    if any(check.subject == "web" and check.unit != "force" for check in failed):
        yield "The web steel falls short. If its forces lie in a plane, a plane case gives a better cage."
    held = {check.subject for check in failed if check.kind == "tie"}
    if short := [check.subject for check in failed if check.kind == "anchorage" and check.subject not in held]:
        yield (
            f"The bars of {listed(short)} are not anchored. They need more concrete beyond their nodes, "
            "or smaller sizes."
        )


def not_checked_in_space(case: SpaceCase, verdicts: Sequence["SpaceVerdict"]) -> tuple[str, ...]:
    return tuple(_plates(case, verdicts))


def _plates(case: SpaceCase, verdicts: Sequence["SpaceVerdict"]) -> Iterator[str]:
    goes_on = {f"supports[{k}]" for k, row in enumerate(case.space.supports) if row.fix == "clamped"}
    goes_on |= {load.source for verdict in verdicts for load in verdict.problem.loads if load.is_cut}
    with_bars, sliding = dict[str, float](), dict[str, float]()
    for verdict in verdicts:
        least = NO_PULL * verdict.problem.total_load
        for source, pad in verdict.problem.pads.items():
            own = [e for e in verdict.truss.external if e.source == source]
            force = sum((e.force for e in own), np.zeros(3))
            if (pull := -sum(e.push for e in own if e.push < 0 and not e.share)) > least:
                with_bars[source] = max(with_bars.get(source, 0.0), pull)
            shear = float(norm(pad.axes @ force))
            if shear > max(SLIDING * (force @ pad.inward), least) and source not in goes_on:
                sliding[source] = max(sliding.get(source, 0.0), shear)
    if with_bars:
        yield (
            f"Bars pull up to {case.units.show(max(with_bars.values()), 'force')} through "
            f"{listed(with_bars)}. They are "
            "anchored in this member; what holds them beyond it, such as a pile in tension, is not checked."
        )
    if sliding:
        most = case.units.show(max(sliding.values()), "force")
        yield (
            f"Up to {most} acts along the plate of {listed(sliding)}. The truss takes it from there; the pile, the "
            "bearing or the anchors that bring it are not checked."
        )
