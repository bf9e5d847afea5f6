"""One set of steel for the trusses of all load cases, chosen until the checks of `assess` pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from stm.actions.problem import Problem
from stm.bars.bar_lines import BarLine, Corner
from stm.bars.bars import CrossTies, Steel
from stm.bars.pieces import Cage
from stm.bars.purposes import Purpose
from stm.checks.kinds import Kind
from stm.checks.verdict import Verdict, assess
from stm.checks.webs.web_steel import web_rules
from stm.codes.basis import USUAL_BAR, Basis
from stm.detailing.layout.bar_order import BarOrder
from stm.detailing.layout.bar_sets import BarSet
from stm.detailing.layout.column_bars import FaceBars, axis_of_ties, column_lines, face_bars
from stm.detailing.layout.compression_bars import compression_lines
from stm.detailing.layout.curtains import Curtains
from stm.detailing.layout.demands import Demands
from stm.detailing.layout.end_plates import with_sized_plate
from stm.detailing.layout.given_bars import given_needs
from stm.detailing.layout.needs import Need
from stm.detailing.layout.placing import Placing
from stm.detailing.layout.tie_lines import is_closed, less_the_mesh
from stm.detailing.layout.web_lines import WebLayout, WebLine, added_sets
from stm.detailing.layout.web_mesh import WebOptions, choose_curtains, lack_of_room
from stm.domain.places import OfBars, Subject
from stm.domain.segments import on_lines
from stm.domain.stress_field import StressField
from stm.domain.tolerances import DRAWN
from stm.model.plane.corners import tie_corners
from stm.model.plane.plane_model import reinforce
from stm.model.plane.sized_truss import SizedTruss
from stm.model.spans import Span
from stm.truss.truss import Truss

ROUNDS = 3  # the bars set the nodal zones, and those the bars' anchorage
# The checks that can fail only because the bars changed the zones or made way, so that another round may mend them.
CURABLE = (
    Kind.ANCHORAGE,
    Kind.BAR_SPACING,
    Kind.CRACK_CONTROL,
    Kind.WEB_SPACING,
    Kind.CORNER,
    Kind.LINTEL_STEEL,
)
OF_STIRRUPS = (
    Kind.TIE,
    Kind.HANGER,
    Kind.BURSTING,
    Kind.SPALLING,
    Kind.LINKS,
    Kind.CORBEL_LINKS,
    Kind.LINTEL_STIRRUPS,
    Kind.ANCHOR_REINFORCEMENT,
)
MANY_CASES = 12  # with more, the rounds check only those that govern a tie, and any that then fail
AND_MORE, MOST_MORE = 1.1, 2.0  # where stirrups fell short: on top of their lack, and the most that is made up


Loaded = tuple[Problem, Truss, StressField | None]


@dataclass(frozen=True, eq=False)
class Design:
    """A verdict for each load case, and the one set of steel that serves them all.

    The `curtains` are its web steel, which may be the case's own. `cage` has every piece, once they are laid out.
    """

    verdicts: tuple[Verdict, ...]
    schedule: tuple[BarSet, ...]
    steel: Steel
    curtains: Curtains
    web_is_given: bool
    cage: Cage = field(default_factory=lambda: Cage(0, ()))

    @property
    def mass(self) -> float:
        """The mass of its steel with any end plates, in kg."""
        return self.cage.mass + sum(bars.plate_mass for bars in self.schedule)

    @property
    def failures(self) -> int:
        return sum(not check.ok for verdict in self.verdicts for check in verdict.checks)

    @property
    def awkward(self) -> list[BarSet]:
        """The sets that have no room, or that only a plate can anchor."""
        return [bars for bars in self.schedule if bars.plate or not bars.fits]


@dataclass(frozen=True, eq=False)
class Layout:
    """A `design` that has no cage yet: the bars that `placing` has, and the `lines` of its web steel for `needs`.

    It took so many `tries` of bars, in all its rounds.
    """

    design: Design
    placing: Placing
    lines: list[WebLine]
    needs: list[Need]
    tries: int = 0

    @property
    def unfit(self) -> int:
        return sum(not bars.fits for bars in self.placing.sets)

    @property
    def faults(self) -> int:
        return self.design.failures + self.unfit


@dataclass(frozen=True, eq=False)
class _Round:
    """What a round of the layout starts from.

    It checks the load cases that are `watched`.
    The rounds before it have added the `beams` with their real zones, the lines of bars that are `pressed`, and the
    factor by which some stirrups need `more` steel. Stirrups have `few_legs` if other bars found no room between them.
    """

    demands: Sequence[Demands]
    watched: Sequence[int]
    columns: Sequence[FaceBars]
    corners: Sequence[Corner]
    beams: Sequence[tuple[SizedTruss, Sequence[Span]]]
    pressed: Sequence[BarLine] = ()
    more: Mapping[tuple[int, Subject | None], float] = field(default_factory=dict)
    few_legs: bool = False
    before: Sequence[BarSet] = ()


def lay_out(cases: Sequence[Loaded], basis: Basis, given: Steel, heavy: bool = False) -> Layout:
    """`given` is there already. Stirrups may be `heavy` once the trusses can no longer make room for light ones."""
    basis = basis.for_a_cage(cases[0][0].region.axis_distance)
    demands = [Demands.of(number, basis, *case) for number, case in enumerate(cases)]
    columns = [each for problem, truss, _ in cases for each in face_bars(problem, truss, basis)]
    corners = [corner for problem, truss, _ in cases for corner in tie_corners(problem, truss).values()]
    first = _Round(demands, _governing(cases), columns, corners, [(each.sized, each.spans) for each in demands])
    best = _in_rounds(cases, basis, given, heavy, first)
    if len(first.watched) < len(cases):
        best = replace(best, design=checked(cases, basis, best.design))
        failing = [k for k, verdict in enumerate(best.design.verdicts) if not verdict.ok and k not in first.watched]
        if failing:
            other = _in_rounds(
                cases, basis, given, heavy, replace(first, watched=[*first.watched, *failing[:MANY_CASES]])
            )
            best = min(best, replace(other, design=checked(cases, basis, other.design)), key=lambda each: each.faults)
    return best


def _governing(cases: Sequence[Loaded]) -> list[int]:
    """All of a few load cases; of many, those that pull hardest on some line."""
    if len(cases) <= MANY_CASES:
        return list(range(len(cases)))
    ties = np.concatenate([truss.segments[truss.ties] for _, truss, _ in cases])
    forces = np.concatenate([truss.forces[truss.ties] for _, truss, _ in cases])
    owners = np.repeat(np.arange(len(cases)), [len(truss.ties) for _, truss, _ in cases])
    found, left_over = {0}, np.ones(len(ties), bool)
    while left_over.any():
        heaviest = np.argmax(forces * left_over)
        found.add(int(owners[heaviest]))
        left_over &= ~on_lines(ties, ties[heaviest, None], DRAWN)
    return sorted(found)


def _in_rounds(cases: Sequence[Loaded], basis: Basis, given: Steel, heavy: bool, start: _Round | None) -> Layout:
    layouts = list[Layout]()
    while start and len(layouts) < ROUNDS:
        layouts.append(_laid_out(cases, basis, given, heavy, start))
        start = _next_round(start, layouts)
    return replace(min(layouts, key=lambda layout: layout.faults), tries=sum(each.placing.tries for each in layouts))


def _laid_out(cases: Sequence[Loaded], basis: Basis, given: Steel, heavy: bool, start: _Round) -> Layout:
    """The web steel is chosen, the main bars are placed within it, and its lines are then set out between those."""
    problems, region = [problem for problem, *_ in cases], cases[0][0].region
    lines, needs = list[tuple[Problem, BarLine]](), list(given_needs(problems[0], given))
    for each in start.demands:
        own, stirrups = each.lines_and_stirrups()
        lines += [(each.problem, line) for line in own]
        needs += stirrups
    needs = [replace(need, area=need.area * start.more.get((need.case, need.subject), 1.0)) for need in needs]

    options = WebOptions(
        bool(start.pressed or start.columns), heavy, start.few_legs, axis_of_ties(region, start.columns)
    )
    beams = [(sized, web_rules(sized, spans, basis)) for sized, spans in start.beams]
    curtains, as_given = choose_curtains(beams, basis, given.web, needs, options)
    placing = Placing(problems, basis, curtains)
    for axis in {need.axis for need in needs if need.is_own_group}:
        WebLayout(placing, axis).reserve_groups(needs)

    ties = [left for problem, line in lines if (left := less_the_mesh(problem, basis, curtains, line))]
    ties += column_lines(region, start.columns, curtains, tuple(ties))
    planes = [(each.problem, plane) for each in start.demands for plane in each.planes if not is_closed(plane)]
    BarOrder(placing, start.before).place([*ties, *start.pressed], start.corners, planes, given)

    web = [line for axis in (0, 1) for line in WebLayout(placing, axis).lay_out(needs)]
    unchecked = Design((), (*placing.sets, *added_sets(placing, web)), Steel(), curtains, as_given)
    return Layout(checked([cases[k] for k in start.watched], basis, unchecked), placing, web, needs)


def _next_round(start: _Round, layouts: Sequence[Layout]) -> _Round | None:
    """The start of another round, with what the checks of the last layout ask for.

    None if another round would mend nothing.
    """
    last = layouts[-1]
    verdicts, basis, curtains = last.design.verdicts, last.placing.basis, last.design.curtains
    by_case = dict(zip(start.watched, verdicts, strict=True))
    failed = [(k, c) for k, v in by_case.items() for c in v.checks if not c.ok and c.kind is not Kind.CROSS_TIES]
    inset = curtains.margin + USUAL_BAR / 2
    pressed = start.pressed or [line for verdict in verdicts if failed for line in compression_lines(verdict, inset)]
    cramped = {(n.case, n.subject) for n in last.needs if n.can_move and lack_of_room(basis, curtains, n) > 1}
    short = {
        (k, c.subject): min(c.ratio, MOST_MORE)
        for k, c in failed
        if c.kind in OF_STIRRUPS and (k, c.subject) not in cramped
    }

    crowded = {
        check.subject for _, check in failed if check.kind is Kind.BAR_SPACING
    }  # such trimmers give way to stirrups
    is_curable = short or last.unfit or any(check.kind in CURABLE for _, check in failed)
    is_no_better = len(layouts) > 1 and last.faults >= layouts[-2].faults
    is_stuck = is_no_better and not (start.few_legs and len(last.placing.sets) > 1)
    if (start.pressed or not pressed) and (is_stuck or not is_curable):
        return None
    return replace(
        start,
        demands=[
            replace(each, starts=each.starts.with_the_worse_of(by_case[k].model.ties.starts)) if k in by_case else each
            for k, each in enumerate(start.demands)
        ],
        beams=[*start.beams, *((verdict.model.sized, verdict.model.beam_spans) for verdict in verdicts)],
        pressed=pressed,
        more={**start.more, **{key: start.more.get(key, 1.0) * ratio * AND_MORE for key, ratio in short.items()}},
        few_legs=bool(last.unfit) and not start.few_legs,
        before=[
            replace(bars, fits=False) if bars.line.purpose is Purpose.TRIMMER and OfBars(bars.mark) in crowded else bars
            for bars in last.placing.sets
        ],
    )


def checked(cases: Sequence[Loaded], basis: Basis, design: Design, cross_ties: tuple[CrossTies, ...] = ()) -> Design:
    """The design with its steel and its verdicts, and its end plates sized for the forces that the checks
    find on them.
    """

    def judged(schedule: tuple[BarSet, ...]) -> Design:
        steel = Steel(tuple(layer for bars in schedule for layer in bars.layers), design.curtains.web, cross_ties)
        verdicts = tuple(assess(reinforce(problem, truss, basis, steel, field)) for problem, truss, field in cases)
        return replace(design, verdicts=verdicts, schedule=schedule, steel=steel)

    first = judged(design.schedule)
    if not any(bars.plate for bars in design.schedule):
        return first
    return judged(tuple(with_sized_plate(basis, b, first.verdicts) if b.plate else b for b in design.schedule))
