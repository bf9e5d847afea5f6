"""From ties to bars that can be placed: one set for each straight run of ties, over all load cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stm.codes.provision import Bond, End, Rule
from stm.design.arrangement import Arrangement, arrangements, stirrup_cost
from stm.design.basis import SIZES, STEEL_DENSITY, Bar, Basis
from stm.design.concrete import Anatomy
from stm.design.record import Check, detailing_check
from stm.design.ties import are_stirrups
from stm.design.zones import extension
from stm.geometry import Array, cross, heading, left, norm
from stm.problem import Region

SAME_LINE = 0.5  # mm
# What each end adds to a choice's cost. A plate always works, and is the last resort.
END_COST: dict[End, float] = {"straight": 0.0, "hook": 0.04, "head": 0.12, "plate": 0.5}
HOOK_LENGTH = 16  # diameters of bar in a 90° bend and its tail
FURTHEST_HOOK = 60  # diameters past its node that a hook or a head goes, to lie at the far face
STIRRUP_HOOKS = 24  # diameters of bar in a closed stirrup's two hooks
FRESH_CONCRETE = 300.0  # mm; a level bar with more than this under it bonds less well


@dataclass(frozen=True)
class Anchorage:
    """How one end of a run is held: the `rule` for the length that it needs, and the length that it has."""

    end: End
    rule: Rule | None = None
    available: float = 0.0
    continues: bool = False  # into the member beyond a clamped face


@dataclass(frozen=True, eq=False)
class BarSet:
    """One line of the bar schedule.

    `segment` is the axis of its bars, end to end; `serves` are (load case, member) pairs.
    """

    mark: str
    purpose: str
    segment: Array
    arrangement: Arrangement
    required: float
    anchorages: tuple[Anchorage, Anchorage]
    closed: bool
    fits: bool
    cut_length: float
    serves: tuple[tuple[int, int], ...] = ()

    @property
    def pieces(self) -> int:
        a = self.arrangement
        return a.layers * (max(a.count // 2, 1) if self.closed else a.count)

    @property
    def mass(self) -> float:
        return self.pieces * self.cut_length * self.arrangement.size.area * STEEL_DENSITY

    def layers(self, region: Region, fy: float) -> list[Bar]:
        """Each layer, cut back to the concrete. A stirrup's leg, and a bar that continues, count as fully anchored."""
        a, along = self.arrangement, heading(self.segment)
        first, second = ("plate" if end.continues else end.end for end in self.anchorages)
        bars = []
        for offset in (np.arange(a.layers) - (a.layers - 1) / 2) * a.pitch:
            line = clipped(region, self.segment + offset * left(along), a.size.diameter / 2)
            bars.append(Bar(line, a.count, a.size.diameter, a.count * a.size.area, fy, (first, second)))
        return bars


@dataclass(frozen=True, eq=False)
class Run:
    """Ties end to end on one line: their greatest `force`, and at each end how far inside it their bars start
    to develop.
    """

    segment: Array
    force: float
    spread: float
    extensions: tuple[float, float]
    stirrups: bool
    serves: tuple[tuple[int, int], ...] = ()
    purpose: str = "tie"


def clipped(region: Region, segment: Array, margin: float) -> Array:
    """A segment, cut back to where it leaves the member."""
    middle, along, half = segment.mean(axis=0), heading(segment), norm(segment[1] - segment[0]) / 2
    bare = Region(region.polygon, region.thickness, region.axis_distance)
    reach = bare.reach(np.array([middle, middle]), np.array([-along, along]))
    at_clamp = reach < region.reach(np.array([middle, middle]), np.array([-along, along])) - 1e-3
    return middle + np.outer(np.minimum(half, reach - margin * ~at_clamp) * [-1, 1], along)


def tie_runs(anatomies: Sequence[Anatomy], spreads: Sequence[Array]) -> list[Run]:
    """The envelope of all load cases' ties."""
    runs: list[Run] = []
    for case, anatomy in enumerate(anatomies):
        truss = anatomy.truss
        for tie in truss.ties:
            first, second = (extension(anatomy.zones[node], truss, node, tie) for node in truss.members[tie])
            run = Run(
                truss.segments[tie], truss.forces[tie], spreads[case][tie], (first, second), False, ((case, int(tie)),)
            )
            for other in list(runs):
                if (joined := _joined(run, other)) is not None:
                    runs.remove(other)
                    run = joined
            runs.append(run)
    runs = [_left_to_right(run) for run in runs]
    runs = [
        replace(
            r,
            stirrups=bool(
                are_stirrups(anatomies[r.serves[0][0]].problem, r.segment[None], heading(r.segment)[None])[0]
            ),
        )
        for r in runs
    ]
    return sorted(
        runs, key=lambda run: (run.stirrups, *np.round(run.segment.mean(axis=0)[:: 1 if run.stirrups else -1], 1))
    )


def _left_to_right(run: Run) -> Run:
    if tuple(np.round(run.segment[0], 1)) <= tuple(np.round(run.segment[1], 1)):
        return run
    return replace(run, segment=run.segment[::-1], extensions=run.extensions[::-1])


def _joined(a: Run, b: Run) -> Run | None:
    along, points = heading(a.segment), np.vstack([a.segment, b.segment])
    at = (points - points[0]) @ along
    if (
        np.abs(cross(points - points[0], along)).max() > SAME_LINE
        or at[2:].min() > at[1] + SAME_LINE
        or at[2:].max() < -SAME_LINE
    ):
        return None
    reach = np.array([*a.extensions, *b.extensions])
    first, second = (float(reach[np.abs(at - end) <= SAME_LINE].min()) for end in (at.min(), at.max()))
    return Run(
        points[[at.argmin(), at.argmax()]],
        max(a.force, b.force),
        max(a.spread, b.spread),
        (first, second),
        False,
        b.serves + a.serves,
    )


def bond_of(
    region: Region, basis: Basis, segment: Array, diameter: float, spacing: float, room: float, fy: float
) -> Bond:
    """`room` is from the bar's axis to the nearest face in the plane."""
    level = abs(heading(segment)[1]) < np.sqrt(0.5)
    top = level and segment[:, 1].max() - region.polygon.bounds[1] > FRESH_CONCRETE
    side = (
        (region.thickness - diameter) / 2 if spacing >= region.thickness else basis.cover_for(region.axis_distance) + 10
    )
    return Bond(diameter, fy, basis.fc, max(min(room - diameter / 2, side), 1.0), spacing, bool(top))


def _anchorage(basis: Basis, bond: Bond, available: float) -> Anchorage:
    """The simplest end whose full development length fits. No credit is taken for excess steel."""
    end: End
    for end in ("straight", "hook", "head"):
        if (found := basis.code.development(bond, end)) is not None:
            rule, least = found
            if rule.value < least:
                rule = Rule(least, rule.clause, f"max({rule.formula}, {{least}})", rule.terms | {"least": least})
            if rule.value <= available:
                return Anchorage(end, rule, min(available, 10 * rule.value), np.isinf(available))
    return Anchorage("plate")


def _run_on(anchorage: Anchorage, extension: float, diameter: float) -> float:
    """How far past its last node a bar should go, if there is room: through the zone, and as far as its
    anchorage asks.
    """
    needed = 0.0 if anchorage.rule is None else anchorage.rule.value - (0 if anchorage.continues else extension)
    return max(needed, extension if anchorage.end == "straight" else FURTHEST_HOOK * diameter)


def choose_bars(region: Region, basis: Basis, run: Run, mark: str) -> BarSet:
    """The cheapest arrangement, counting the ends that it needs."""
    cover, along = basis.cover_for(region.axis_distance), heading(run.segment)
    room, outwards = float(region.side_room(run.segment[None])[0]), np.array([-along, along])
    required = run.force / basis.code.tie(basis.fy).value
    options = list(
        arrangements(
            basis,
            required,
            region.thickness,
            cover,
            room,
            run.spread,
            run.stirrups * float(norm(run.segment[1] - run.segment[0])),
        )
    )
    fits = bool(options)
    if not fits:  # say what it would take, and let the check on spacing fail
        size = SIZES[basis.sizes][-1]
        count = int(np.ceil(required / size.area))
        options = [
            Arrangement(size, count, 1, 0.0, max(region.thickness - 2 * cover - size.diameter, 1.0) / max(count - 1, 1))
        ]
    beyond = np.maximum(region.reach(run.segment, outwards) - cover, 0)
    for plate in region.clamped:
        beyond[np.abs((run.segment - plate.at) @ plate.inward) < SAME_LINE] = np.inf

    def anchorages(a: Arrangement) -> tuple[Anchorage, Anchorage]:
        if run.stirrups:
            return Anchorage("plate"), Anchorage("plate")
        spacing = min(a.spacing, a.pitch or np.inf)
        bond = bond_of(region, basis, run.segment, a.size.diameter, spacing, room - a.spread / 2, basis.fy)
        return _anchorage(basis, bond, beyond[0] + run.extensions[0]), _anchorage(
            basis, bond, beyond[1] + run.extensions[1]
        )

    def cost(a: Arrangement) -> float:
        return round(stirrup_cost(a) if run.stirrups else a.cost * (1 + sum(END_COST[e.end] for e in anchorages(a))), 6)

    chosen = min(options, key=cost)
    ends, db = anchorages(chosen), chosen.size.diameter
    past = (
        beyond
        if run.stirrups
        else np.minimum(beyond, [_run_on(*pair, db) for pair in zip(ends, run.extensions, strict=True)])
    )
    segment = run.segment + past[:, None] * outwards
    length = float(norm(segment[1] - segment[0])) + HOOK_LENGTH * db * sum(end.end == "hook" for end in ends)
    if run.stirrups and chosen.count > 1:
        length = 2 * (length + (region.thickness - 2 * cover) * 2 / chosen.count) + STIRRUP_HOOKS * db
    purpose = "stirrups" if run.stirrups and run.purpose == "tie" else run.purpose
    return BarSet(mark, purpose, segment, chosen, required, ends, run.stirrups, fits, length, run.serves)


def placing_checks(basis: Basis, bars: BarSet, subject: str) -> Iterator[Check]:
    """The bars' clear spacing, and the anchorage of each end."""
    a = bars.arrangement
    if a.count > 1 or a.layers > 1 or not bars.fits:
        clear = min(a.spacing, a.pitch or np.inf) - a.size.diameter
        needed = basis.code.clear_spacing(a.size.diameter, basis.aggregate)
        clear = clear * (1 + 1e-9) if bars.fits else min(clear, 0.9 * needed.value)
        yield detailing_check(subject, "bar spacing", bars.mark, needed, clear, "length")
    for side, end in zip(("start", "end"), bars.anchorages, strict=True):
        if end.rule is not None:
            yield detailing_check(
                subject, "anchorage", f"{bars.mark}, {end.end} at its {side}", end.rule, end.available, "length"
            )
