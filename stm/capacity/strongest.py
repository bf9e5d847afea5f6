"""Search the ground structures of an existing member for its strongest valid truss."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.load_nodes import find_load_nodes, is_eccentric, load_node_notes
from stm.actions.problem import Problem
from stm.actions.reactions import find_clamps, mirrors_of
from stm.bars.bars import Steel
from stm.bars.development import UNBONDED
from stm.capacity.candidates import Layout, candidates_on_steel
from stm.capacity.even_grid import even_candidates, in_short_shares, is_line_load
from stm.capacity.largest_load import LargestLoad
from stm.capacity.stirrup_lines import places_near, stirrup_places
from stm.capacity.strut_field import StrutField
from stm.capacity.tie_axes import bar_depth, span_axis, tie_axes
from stm.capacity.tightening import tightened_verdicts
from stm.checks.cracked.own_rules import with_closing_corners
from stm.checks.kinds import Kind
from stm.checks.verdict import Verdict
from stm.codes.basis import Basis
from stm.domain.stress_field import StressField
from stm.domain.tolerances import MOSTLY_ALONG
from stm.domain.vectors import norm
from stm.errors import NoTrussError
from stm.ground_structure.search_settings import (
    AMPLE_LOAD,
    AS_STEEP,
    CHORD_DEPTHS,
    DEPTH_STEPS,
    FEW_LINES,
    FIELD_CELLS,
    LIGHT_LOAD,
    MOST_STEEPEST,
    MOVING_STIRRUPS,
    PULLED_BAR,
    REFINEMENTS,
    SHALLOWEST_CHORD,
    SPARE_ANGLE,
    STEEPER,
    STIRRUP_STEPS,
    STRONGER,
    WEB_SPACINGS,
    WORTH_A_TIE,
)
from stm.truss.proof import LEAST_ANGLE
from stm.truss.truss import Truss

A_FIELD = (
    "This truss is a field of short struts, with the forces that carry most. Drawn in a case, as in truss.toml, it is "
    "solved by stiffness instead: its load factor is then another, and the concrete that its struts share is unchecked."
)


def strongest_truss(problem: Problem, basis: Basis, steel: Steel, field: StressField | None = None) -> Verdict:
    """The valid truss with the largest load factor that the search finds; a lower bound on the member's strength.

    If no truss meets the code's least angle, the answer is the strongest that breaks it, and its angle check fails.
    If none has its bars developed, it is one that shows where they are not.
    """
    bonded = any(end not in UNBONDED for bar in steel.bars for end in bar.ends)
    code, least = basis.code, basis.code.least_degrees(0.0)
    own = [least, *(angle for angle in STEEPER[:1] if code.weakens_with_ties and angle > least + AS_STEEP)]
    for bond, angles in product((True, False) if bonded else (True,), (own, [0.0]) if least else (own,)):
        best = None
        for angle in angles:
            best = _Search(problem, basis, steel, field, angle, bond, best).run(angle == least)
        if best is not None:
            return with_closing_corners(best)
    raise NoTrussError(
        f"no truss with ties only where steel is carries the load case '{problem.name}'. "
        "Check that [[bars]] or [[web]] cross every zone of tension, and that the bars reach past the plates"
    )


def is_intricate(problem: Problem, steel: Steel) -> bool:
    """With few lines of bars in a plain outline, an even grid holds every sensible truss."""
    return bool(steel.bars) and (len(tie_axes(problem, steel)) > FEW_LINES or len(problem.region.notches[0]) > 0)


class _Search:
    """A search for a truss that betters the `best` so far, with its struts at `angle` or more to its ties."""

    def __init__(
        self,
        problem: Problem,
        basis: Basis,
        steel: Steel,
        field: StressField | None,
        angle: float,
        bond: bool,
        best: Verdict | None,
    ) -> None:
        self.problem, self.basis, self.steel, self.field = problem, basis, steel, field
        self.angle, self.bond, self.best = angle, bond, best
        self.passing = best if best and best.ok else None
        region = problem.region
        self.load_nodes = find_load_nodes(problem)
        self.lines = np.concatenate([tie_axes(problem, steel), *(t.segments for t in problem.tendons if t.fpy)])
        self.clamps = find_clamps(problem, self.load_nodes)
        plates = [e.plate for e in self.load_nodes] + [clamp.plate for clamp in self.clamps]
        self.mirrors = mirrors_of(region, self.load_nodes, self.clamps, problem.total_load)
        self.height = min(float(np.median([region.depth_under(p) for p in plates])), 2 * region.typical_width)
        self.scale = AMPLE_LOAD * basis.fc * region.usual_thickness * region.typical_width * len(plates)
        self.on_bars = [bar_depth(problem, e, self.lines) for e in self.load_nodes]
        self.tried, self.candidates = set[Layout](), 0
        self.choice = self._layout(CHORD_DEPTHS[0], WEB_SPACINGS[0])

    def run(self, even: bool) -> Verdict | None:
        before = self.best
        self._release_idle_bars()
        # The first depth is that of the highest chord that a stirrup reaches.
        depths = [
            self.problem.region.axis_distance / self.height,
            *CHORD_DEPTHS,
            *(self._steepest_depths() if self.angle else ()),
        ]
        for spacing in WEB_SPACINGS:
            fine = spacing != WEB_SPACINGS[0] and len(self.lines) > FEW_LINES and self.best is not None
            for depth in [depths[0], self.choice.depth / self.height] if fine else depths:
                self._try(self._layout(depth, spacing))
        if self.best is not None and self.best is not before:
            self._try_depths(REFINEMENTS)
        gathered = self.best
        if even and self._has_a_field():
            for cells in FIELD_CELLS:
                self._try_even(cells)
        has_stirrups = self.steel.web.ratios[1 - span_axis(self.problem)]
        if gathered and before is not gathered is self.best and has_stirrups and is_intricate(self.problem, self.steel):
            self._move_stirrups(gathered.truss)
        self.best = self.passing or self.best  # a stronger truss may fail a rule of detailing that this one keeps
        if self.best is None or self.best is before:
            return before
        is_a_field = any(check.kind is Kind.STRUTS_TOGETHER for check in self.best.checks)
        truss = replace(
            self.best.truss,
            notes=load_node_notes(self.problem.region, self.load_nodes) + ((A_FIELD,) if is_a_field else ()),
        )
        ties = replace(self.best.model.ties, sized=replace(self.best.model.sized, truss=truss))
        return replace(self.best, model=replace(self.best.model, ties=ties))

    def _steepest_depths(self) -> list[float]:
        """The chord depths at which a direct strut from a load to a tie's plate has just the least angle."""
        placed = [
            (self._placed(e, bar, 0.0).start, e, bar) for e, bar in zip(self.load_nodes, self.on_bars, strict=True)
        ]
        slope, depths = np.tan(np.radians(self.angle + SPARE_ANGLE)), set()
        for top, load_node, _ in (row for row in placed if row[2] is None):
            for foot, _, _ in (row for row in placed if row[2] is not None):
                depth = (foot - top) @ load_node.plate.inward - slope * abs((foot - top) @ load_node.plate.along)
                depths.add(math.floor(depth / self.height * DEPTH_STEPS) / DEPTH_STEPS)
        return sorted(depth for depth in depths if min(CHORD_DEPTHS) / 2 < depth < max(CHORD_DEPTHS))[:MOST_STEEPEST]

    def _layout(self, share: float, spacing: tuple[float, float]) -> Layout:
        """From shares of the member's depth."""
        depth = max(share * self.height, SHALLOWEST_CHORD * self.problem.region.axis_distance)
        return Layout(depth, (spacing[0] * self.height, spacing[1] * self.height))

    def _largest_load(self, layout: Layout) -> LargestLoad:
        load_nodes = [self._placed(e, bar, layout.depth) for e, bar in zip(self.load_nodes, self.on_bars, strict=True)]
        structure, strengths = candidates_on_steel(
            self.problem, self.basis, self.steel, self.lines, load_nodes, layout, self.bond, self.angle or LEAST_ANGLE
        )
        return LargestLoad(self.problem, structure, strengths, self.clamps, self.mirrors, self.scale)

    def _placed(self, load_node: ExternalForce, bar: float | None, depth: float) -> ExternalForce:
        """A load node on the bar behind its plate, or else in the compression chord."""
        if is_eccentric(load_node) or load_node.is_inner:
            return load_node
        if bar is not None:
            return replace(load_node, near=bar)
        if load_node.push < 0:
            return load_node
        if load_node.plate.height:
            depth = max(depth - self.problem.region.depth_over(load_node.plate), 0.0)
        return replace(
            load_node,
            near=min(depth, self.problem.region.depth_under(load_node.plate) / 2)
            / float(load_node.slide @ load_node.plate.inward),
        )

    def _release_idle_bars(self) -> None:
        """A bar behind a pushing plate holds that plate's node only if it is in tension there."""
        largest = self._largest_load(self._layout(CHORD_DEPTHS[0], WEB_SPACINGS[1]))
        largest.limit_factor(LIGHT_LOAD * self.scale / self.problem.total_load)  # it takes the cheapest way
        if (found := largest.maximise()) is not None:
            truss = found[2]
            for k, load_node in enumerate(largest.structure.load_nodes):
                members, away = truss.joints[load_node.node]
                pulled = (truss.forces[members] > PULLED_BAR * norm(load_node.force)) & (
                    np.abs(away @ load_node.slide) < MOSTLY_ALONG
                )
                if load_node.push > 0 and not pulled.any():
                    self.on_bars[k] = None

    def _try(self, layout: Layout, gain: float = STRONGER) -> bool:
        if layout in self.tried:
            return False
        self.tried.add(layout)
        largest = self._largest_load(layout)
        self.candidates += len(largest.structure.members)
        if better := self._bettered(largest, gain=gain):
            self.choice = layout
        return better

    def _try_depths(self, factors: Sequence[float]) -> None:
        for step in factors:
            choice, least = self.choice, SHALLOWEST_CHORD * self.problem.region.axis_distance
            for depth in choice.depth * step, choice.depth / step:
                self._try(replace(choice, depth=max(depth, least)))

    def _move_stirrups(self, truss: Truss) -> None:
        """A pattern search on the places of the ties across the span, with ever shorter steps."""
        places, most = stirrup_places(self.problem, truss), self.candidates + MOVING_STIRRUPS
        start = replace(self.choice, gaps=self._layout(0.0, WEB_SPACINGS[0]).gaps, stirrups=places)
        self._try(start)
        for step in STIRRUP_STEPS:
            moved = True
            while moved and self.candidates < most:
                near = places_near(self.problem, start.stirrups, step * self.height)
                tries = (
                    self._try(
                        replace(start, stirrups=each), WORTH_A_TIE if len(each) > len(start.stirrups) else STRONGER
                    )
                    for each in near
                    if self.candidates < most
                )
                if moved := any(tries):
                    start = self.choice
            self._try_depths(REFINEMENTS[:1])
            start = replace(start, depth=self.choice.depth)

    def _has_a_field(self) -> bool:
        """Whether there is web steel, and a force that comes along a whole face."""
        spread = self.clamps or any(is_line_load(self.problem, e) for e in self.load_nodes)
        return bool(spread and any(self.steel.web.ratios))

    def _try_even(self, cells: int) -> None:
        problem, load_nodes = self.problem, list[ExternalForce]()
        gap = math.sqrt(problem.region.polygon.area / cells)
        for load_node, bar in zip(self.load_nodes, self.on_bars, strict=True):
            if is_line_load(problem, load_node):
                load_nodes += in_short_shares(
                    problem, load_node if bar is None else self._placed(load_node, bar, 0.0), self.lines, gap
                )
            else:
                load_nodes.append(self._placed(load_node, bar, self.choice.depth))
        structure, strengths = even_candidates(
            problem, self.basis, self.steel, self.lines, load_nodes, gap, self.bond, max(self.angle, LEAST_ANGLE)
        )
        largest = LargestLoad(problem, structure, strengths, self.clamps, self.mirrors, self.scale)
        self._bettered(largest, StrutField(problem.region, structure))

    def _bettered(self, largest: LargestLoad, cells: StrutField | None = None, gain: float = STRONGER) -> bool:
        before = self.best
        beat = before.load_factor * gain / STRONGER if before else 0.0
        checking = self.problem, self.basis, self.steel, self.field
        for verdict in tightened_verdicts(*checking, largest, angle=self.angle, beat=beat, cells=cells):
            if verdict.load_factor > beat * STRONGER or self.best is None:
                self.best, beat = verdict, verdict.load_factor
                self.passing = verdict if verdict.ok else self.passing
        return self.best is not before
