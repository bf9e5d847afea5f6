"""What this member relies on, and lies outside it as the case describes it. Each sentence stands where it applies."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipelines.case.case import Case
from pipelines.errors import listed
from stm.actions.problem import Problem
from stm.checks.verdict import Verdict
from stm.codes.basis import Basis
from stm.components.columns import find_columns, is_a_stub
from stm.domain.tolerances import NO_PULL
from stm.domain.vectors import norm
from stm.steel.anchorage import Ends, find_ends
from stm.steel.bars import Steel

SLIDING = 0.25  # of the push on a plate: a force along it that friction alone should not be trusted with


def not_checked(
    case: Case,
    basis: Basis,
    steel: Steel,
    problems: Sequence[Problem],
    verdicts: Sequence[Verdict] = (),
) -> tuple[str, ...]:
    """Without `verdicts`, only what does not depend on a truss."""
    sentences = [*_fixings(case, problems, verdicts), *_steel_beams(case), *_tendons(case)]
    if verdicts and not basis.code.nominal:
        ends = find_ends(problems[0], basis, steel)
        sentences += [*_ends(case, steel, ends, verdicts), *_stubs(case, verdicts)]
    return tuple(dict.fromkeys(sentences))


def _fixings(case: Case, problems: Sequence[Problem], verdicts: Sequence[Verdict]) -> Iterator[str]:
    """The bolts, studs or piles that hand a force to the concrete, where bearing alone cannot."""
    forces = [(load.source, load.plate, load.force) for p in problems for load in p.applied if not load.plate.height]
    for verdict in verdicts:
        problem = verdict.sized.problem
        for support in (s for s in problem.supports if s.fix != "clamped"):
            force = sum((e.force for e in verdict.truss.external if e.source == support.source), np.zeros(2))
            if norm(force) > NO_PULL * problem.total_load:
                forces.append((support.source, support.plate, force))
    pulls = [(source, -f @ plate.inward) for source, plate, f in forces if f @ plate.inward < -NO_PULL * norm(f)]
    if pulls:
        most = case.units.show(float(max(pull for _, pull in pulls)), "force")
        yield (
            f"The bolts, rods or piles that pull up to {most} on {listed(source for source, _ in pulls)} are no part "
            "of the case, and their own strength is not checked."
        )
    shears = [
        (s, abs(f @ p.along)) for s, p, f in forces if abs(f @ p.along) > SLIDING * max(f @ p.inward, NO_PULL * norm(f))
    ]
    if shears:
        most = case.units.show(float(max(shear for _, shear in shears)), "force")
        yield (
            f"The studs, keys or piles that take up to {most} along {listed(source for source, _ in shears)} are no "
            "part of the case, and their own strength is not checked."
        )


def _steel_beams(case: Case) -> Iterator[str]:
    loaded = [each for each in case.actions.forces if each.section and each.size]
    if loaded:
        yield f"The span of the steel beam beyond the member is not checked, at {listed(f.source for f in loaded)}."
    if anchored := [each.source for each in loaded if each.section and each.section.embedment]:
        yield f"The hooks and welds that anchor {listed(anchored)} are no part of the case, and are not checked."
    if along := [each.source for each in loaded if any(each.force[2:])]:
        yield (
            f"The force of {listed(along)} along the steel beam bears on plates that must be welded between its "
            "flanges, at both faces. These plates are not checked, nor that the supports hold the member sideways and "
            "from tipping."
        )


def _tendons(case: Case) -> Iterator[str]:
    if case.tables.tendons:
        yield "The tendons' anchor heads and plates are their maker's, and are not checked. No spiral is counted on."


def _stubs(case: Case, verdicts: Sequence[Verdict]) -> Iterator[str]:
    """Those that are too lightly loaded in every load case to be designed as columns."""
    region, models = verdicts[0].model.problem.region, [verdict.model for verdict in verdicts]
    columns = [each for model in models for each in find_columns(model.problem, model.truss, model.basis)]
    designed = {each.limb for each in columns if each.is_a_column or each.is_a_wall}
    stubs = [each.limb for each in columns if each.limb not in designed and is_a_stub(region, each.limb)]
    if stubs:
        yield (
            f"The column at {listed(case.units.point(limb.middle) for limb in stubs)} goes on beyond the member, and "
            "is not checked as a whole. Its own bars must run on into the cage, which has only those of the truss."
        )


def _ends(case: Case, steel: Steel, ends: Ends, verdicts: Sequence[Verdict]) -> Iterator[str]:
    """The bars that a tie relies on, and that run on out of the member."""
    used = np.flatnonzero(np.any([(verdict.ties.shares > 0).any(axis=0) for verdict in verdicts], axis=0))
    face = "cut" if case.tables.cuts else "clamped face"
    if beyond := [k for k in used if ends.continues[k].any()]:
        yield (
            f"Beyond the {face}, {listed(steel.names[k] for k in beyond)} must be developed, over up to "
            f"{case.units.show(ends.straight[beyond].max(), 'length')} if straight. What lies there is not checked."
        )
