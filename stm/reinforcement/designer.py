"""One set of steel for the trusses of all load cases, chosen until the checks of `assess` pass."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from stm.actions.problem import Problem
from stm.checks.crack_planes import steel_across
from stm.checks.verdict import Verdict, assess
from stm.codes.basis import USUAL_BAR, Basis
from stm.codes.provision import Web
from stm.components.corbels import find_corbels
from stm.components.corners import tie_corners
from stm.components.crack_plane import CrackPlane
from stm.components.crack_planes import find_crack_planes
from stm.components.lintel_spans import lintel_spans
from stm.components.sideways import tubes
from stm.components.sized_truss import size_truss
from stm.components.spans import beam_spans, shear_spans
from stm.components.tie_widths import tie_bands, wanted_spread
from stm.components.ties import anchorage_starts
from stm.components.transfer import transfer_planes
from stm.domain.stress_field import StressField
from stm.domain.tolerances import ROUNDING
from stm.domain.vectors import heading
from stm.reinforcement.bar_choice import choose_bars
from stm.reinforcement.bar_sets import BarSet
from stm.reinforcement.bent_bars import bent_line, chained
from stm.reinforcement.column_bars import axis_of_ties, column_lines, face_bars
from stm.reinforcement.compression_bars import compression_lines
from stm.reinforcement.curtains import Curtains
from stm.reinforcement.edge_bars import edge_lines
from stm.reinforcement.end_plates import with_sized_plate
from stm.reinforcement.given_bars import given_needs, with_given
from stm.reinforcement.joining import joined, joined_lines
from stm.reinforcement.needs import Need, plane_need
from stm.reinforcement.placing import Placing
from stm.reinforcement.tie_lines import is_closed, less_the_mesh, tie_asks, with_bursting
from stm.reinforcement.web_lines import WebLayout, WebLine, added_sets
from stm.reinforcement.web_mesh import Wishes, choose_curtains, lack_of_room
from stm.steel.anchorage import find_ends
from stm.steel.bar_lines import COMPRESSION, BarLine, Corner
from stm.steel.bars import CrossTies, Steel
from stm.steel.pieces import Cage
from stm.truss.truss import Truss

ROUNDS = 3  # the bars set the nodal zones, and those the bars' anchorage
# The checks that can fail only because the bars changed the zones or made way, so that another round may mend them.
CURABLE = ("anchorage", "bar spacing", "crack control", "web spacing", "corner", "lintel steel")
OF_STIRRUPS = (
    "tie",
    "hanger",
    "bursting",
    "spalling",
    "links",
    "corbel links",
    "lintel stirrups",
    "anchor reinforcement",
)
ENOUGH = 1.001  # what is added for a shortfall, so that rounding leaves none
AND_MORE = 1.1  # and where the stirrups that were laid out fell short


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
        """With any end plates, in kg."""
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
    """A `design` that has no cage yet: the bars that `placing` has, and the `lines` of its web steel for `needs`."""

    design: Design
    placing: Placing
    lines: list[WebLine]
    needs: list[Need]

    @property
    def unfit(self) -> int:
        return sum(not bars.fits for bars in self.placing.sets)

    @property
    def faults(self) -> int:
        return self.design.failures + self.unfit


def lay_out(cases: Sequence[Loaded], basis: Basis, given: Steel, heavy: bool = False) -> Layout:
    """`given` is there already. Stirrups may be `heavy` once the trusses can no longer make room for light ones."""
    problems, region = [problem for problem, *_ in cases], cases[0][0].region
    basis = basis.for_a_cage(region.axis_distance)
    spreads = [wanted_spread(problem, truss, basis) for problem, truss, _ in cases]
    trusses = [size_truss(p, basis, t, tie_bands(region, t, s), f) for (p, t, f), s in zip(cases, spreads, strict=True)]
    corbels = [find_corbels(problem, truss, basis) for problem, truss, _ in cases]
    beams = [
        (a, beam_spans(a, shear_spans(a.problem, a.truss, basis.code), b))
        for a, b in zip(trusses, corbels, strict=True)
    ]
    planes = [
        [
            plane
            for plane in (
                *find_crack_planes(sized, own, lintel_spans(problem, basis, truss), basis, field),
                *transfer_planes(problem, basis),
            )
            if plane.needs_steel
        ]
        for (problem, truss, field), sized, own in zip(cases, trusses, corbels, strict=True)
    ]
    starts = [anchorage_starts(sized, basis) for sized in trusses]
    corners = [corner for problem, truss, _ in cases for corner in tie_corners(problem, truss).values()]
    layouts, pressed, more = list[Layout](), list[BarLine](), dict[tuple[int, str], float]()
    columns = [each for problem, truss, _ in cases for each in face_bars(problem, truss, basis)]
    few = False
    for _ in range(ROUNDS):
        lines, needs = list[tuple[Problem, BarLine]](), list(given_needs(problems[0], given))
        for k, (problem, truss, _) in enumerate(cases):
            ties, stirrups = tie_asks(k, basis, trusses[k], corbels[k], spreads[k], starts[k])
            ties, bursting = with_bursting(
                problem, basis.cover_for(region.axis_distance), ties, planes[k], k, truss.member_ids
            )
            lines += [(problem, line) for line in ties]
            twist = (
                2
                * max((tube.flow for tube in tubes(problem, basis)), default=0.0)
                / basis.code.tie(basis.fy, False).value
            )
            stirrups = [replace(need, area=need.area + twist * (need.zone[1] - need.zone[0])) for need in stirrups]
            needs += [*stirrups, *bursting, *(plane_need(problem, p, k) for p in planes[k] if is_closed(p))]
        needs = [replace(need, area=need.area * more.get((need.case, need.subject), 1.0)) for need in needs]
        curtains, as_given = choose_curtains(
            beams, basis, given.web, needs, Wishes(bool(pressed or columns), heavy, few, axis_of_ties(region, columns))
        )
        placing = Placing(problems, basis, curtains)
        for axis in {need.axis for need in needs if need.is_own_group}:
            WebLayout(placing, axis).reserve_groups(needs)
        ties = [left for problem, line in lines if (left := less_the_mesh(problem, basis, curtains, line))]
        ties += column_lines(region, columns, curtains, tuple(ties))
        crossed = [
            (problem, plane)
            for problem, own in zip(problems, planes, strict=True)
            for plane in own
            if not is_closed(plane)
        ]
        _place_bars(placing, [*ties, *pressed], corners, crossed, given, layouts[-1].placing.sets if layouts else ())
        web = [line for axis in (0, 1) for line in WebLayout(placing, axis).lay_out(needs)]
        blank = Design((), (*placing.sets, *added_sets(placing, web)), Steel(), curtains, as_given)
        layouts.append(Layout(design := checked(cases, basis, blank), placing, web, needs))
        failed = [
            (k, c)
            for k, verdict in enumerate(design.verdicts)
            for c in verdict.checks
            if not c.ok and c.kind != "cross ties"
        ]
        wanted = (
            [
                line
                for verdict in design.verdicts
                for line in compression_lines(verdict, curtains.margin + USUAL_BAR / 2)
            ]
            if failed
            else []
        )
        cramped = {(n.case, n.subject) for n in needs if n.can_move and lack_of_room(basis, curtains, n) > 1}
        short = {
            (k, c.subject): min(c.ratio, 2.0)
            for k, c in failed
            if c.kind in OF_STIRRUPS and (k, c.subject) not in cramped
        }
        stuck = len(layouts) > 1 and layouts[-1].faults >= layouts[-2].faults
        curable = short or any(c.kind in CURABLE for _, c in failed) or layouts[-1].unfit
        stuck = stuck and not (few and len(placing.sets) > 1)
        if (pressed or not wanted) and (stuck or not curable):
            break
        pressed, few = pressed or wanted, bool(layouts[-1].unfit) and not few
        more |= {key: more.get(key, 1.0) * ratio * AND_MORE for key, ratio in short.items()}
        starts = [old.with_the_worse_of(v.ties.starts) for old, v in zip(starts, design.verdicts, strict=True)]
        beams += [(verdict.sized, list(verdict.model.beam_spans)) for verdict in design.verdicts]
    return min(layouts, key=lambda layout: layout.faults)


def _place_bars(
    placing: Placing,
    ties: Sequence[BarLine],
    corners: Sequence[Corner],
    planes: Sequence[tuple[Problem, CrackPlane]],
    given: Steel,
    before: Sequence[BarSet],
) -> None:
    """Bars for the ties, the heaviest first; then the case's others, trimmers, and what each crack plane still lacks.

    Where a plane's bars would lie on a tie, that tie's bars serve. `before` are the sets of the last round, of
    which those that found no room now go first.
    """
    region, basis, lines = placing.region, placing.basis, joined_lines(placing.region, ties)
    on_ties = [p.bars for _, p in planes if p.own == 1 and any(joined(region, line, p.bars) for line in lines)]
    lines, free = with_given(placing.problem, joined_lines(region, [*lines, *on_ties]), given)
    placing.ties = np.reshape([line.segment for line in lines], (-1, 2, 2))

    def add(line: BarLine, optional: bool = False) -> bool:
        own = set(line.serves)
        placed = {pair for bars in placing.sets for pair in bars.serves} | own
        placing.later = [
            layer for bars in before if bars.serves and not placed & set(bars.serves) for layer in bars.layers
        ]
        bars = choose_bars(placing, line, f"B{len(placing.sets) + 1}")
        if bars.fits or not optional:
            placing.add(bars)
        return bars.fits

    def order(chain: Sequence[BarLine]) -> tuple[float, ...]:
        shut_out = any(
            set(line.serves) & set(bars.serves) or line.purpose == bars.purpose == COMPRESSION
            for line in chain
            for bars in before
            if not bars.fits
        )
        return (
            not shut_out,
            -round(max(line.area for line in chain), 3),
            *np.round(chain[0].segment.mean(axis=0)[::-1], 1),
        )

    for chain in sorted(chained(lines, corners), key=order):
        if len(chain) == 1 or not add(bent_line(chain, corners), optional=True):
            for line in chain:
                add(line)
    for line in free:
        add(line, optional=True)
    trim_last = any(not (bars.fits or bars.serves) for bars in before)
    for line in () if trim_last else edge_lines(placing):
        add(line, optional=True)
    for owner, plane in sorted(planes, key=lambda pair: -round(pair[1].bars.area, 3)):
        steel, stress = placing.steel, basis.code.tie(basis.fy, plane.longitudinal).value
        ends = find_ends(owner, basis, steel)
        whole = steel_across(owner, basis, steel, ends, plane).value
        bars = steel_across(owner, basis, replace(steel, web=Web()), ends, plane).value / stress
        own = plane.own * plane.bars.area * (plane.kind != "bursting")
        whole *= plane.share_of_a_tie
        if whole < plane.force * (1 - ROUNDING) or bars < own * (1 - ROUNDING):
            area = plane.bars.area - (bars if own else whole / stress)
            line = replace(plane.bars, area=ENOUGH * area, stirrups=False)
            if not any(add(moved, optional=True) for moved in _along_the_plane(plane, line, region.axis_distance)):
                add(line)
    for line in edge_lines(placing) if trim_last else ():
        add(line, optional=True)


def _along_the_plane(plane: CrackPlane, line: BarLine, step: float) -> Iterator[BarLine]:
    """The line where it belongs; and if it is one of a corner, further and further from that."""
    way = heading(plane.segment)
    ahead = float((plane.segment.mean(axis=0) - line.segment.mean(axis=0)) @ way)
    for shift in (0.0, step / 2, step)[: None if plane.kind == "corner" else 1]:
        if shift <= max(abs(ahead), math.dist(*plane.segment) / 4):
            yield replace(line, segment=line.segment + math.copysign(shift, ahead) * way)


def checked(cases: Sequence[Loaded], basis: Basis, design: Design, cross_ties: tuple[CrossTies, ...] = ()) -> Design:
    """With its steel and its verdicts, and its end plates sized for the forces that the checks find on them."""

    def judged(schedule: tuple[BarSet, ...]) -> Design:
        steel = Steel(tuple(layer for bars in schedule for layer in bars.layers), design.curtains.web, cross_ties)
        verdicts = tuple(assess(problem, truss, basis, steel, field) for problem, truss, field in cases)
        return replace(design, verdicts=verdicts, schedule=schedule, steel=steel)

    first = judged(design.schedule)
    if not any(bars.plate for bars in design.schedule):
        return first
    return judged(tuple(with_sized_plate(basis, b, first.verdicts) if b.plate else b for b in design.schedule))
