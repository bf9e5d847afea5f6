"""A checked truss: of a member whose bars are designed for it, or of one whose bars are given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stm.codes.provision import Rule, Web
from stm.design.basis import STEEL_DENSITY, Basis, Steel
from stm.design.concrete import Anatomy, concrete_checks, crack_control_checks, dissect, least_web_checks
from stm.design.extra_steel import Mesh, choose_web, field_runs, hanger_runs
from stm.design.record import Check, detailing_check, governing, strength_check
from stm.design.schedule import BarSet, Run, choose_bars, placing_checks, tie_runs
from stm.design.supply import Supply, developed, development_lengths, find_supply
from stm.design.ties import tie_bands, wanted_spread
from stm.design.zones import extension
from stm.geometry import Array, cross, heading
from stm.problem import Load, Problem, StressField
from stm.truss import Truss


@dataclass(frozen=True, eq=False)
class Verdict:
    """One load case's truss and its checks.

    By member: `widths` are what a strut's force needs or a tie's height; `required` and `provided` are a tie's steel.
    """

    anatomy: Anatomy
    checks: tuple[Check, ...]
    widths: Array
    required: Array
    provided: Array

    @property
    def truss(self) -> Truss:
        return self.anatomy.truss

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)

    @property
    def governing(self) -> Check:
        return governing(self.checks)

    @property
    def load_factor(self) -> float:
        """By how much all loads could grow before the first check of strength fails."""
        check = self.governing
        return check.capacity / check.demand

    def strain_energy(self, steel_modulus: float, concrete_modulus: float) -> float:
        """Σ F² L / 2EA, with each tie's required steel and each strut's needed width."""
        truss, thickness = self.truss, self.anatomy.problem.region.thickness
        stiffness = np.where(
            truss.forces > 0, steel_modulus * self.required, concrete_modulus * self.widths * thickness
        )
        return float(np.sum(truss.forces**2 * truss.lengths / np.maximum(2 * stiffness, 1e-300)))

    def ratio_of(self, subject: str) -> float:
        """The highest ratio among a member's or a node's checks of strength."""
        return max((c.ratio for c in self.checks if c.subject == subject and c.unit == "force"), default=0.0)


@dataclass(frozen=True, eq=False)
class Design:
    """A verdict for each load case, and the one set of steel that serves them all."""

    verdicts: tuple[Verdict, ...]
    schedule: tuple[BarSet, ...]
    mesh: Mesh | None
    steel: Steel

    @property
    def web_masses(self) -> tuple[float, float]:
        """Of the web steel along x and along y, in kg, without laps."""
        region = self.verdicts[0].anatomy.problem.region
        mass = region.polygon.area * region.thickness * STEEL_DENSITY
        return self.steel.web.x * mass, self.steel.web.y * mass

    @property
    def mass(self) -> float:
        return sum(bars.mass for bars in self.schedule) + sum(self.web_masses)


def _verdict(anatomy: Anatomy, basis: Basis, web: Web, steel_checks: Sequence[Check], provided: Array) -> Verdict:
    truss, widths = anatomy.truss, anatomy.bands.copy()
    for shape in anatomy.shapes:
        widths[shape.member] = shape.strut.force / (
            basis.code.strut(basis.fc, shape.strut, web).value * shape.strut.thickness
        )
    checks = (
        *steel_checks,
        *concrete_checks(anatomy, basis, web),
        *crack_control_checks(anatomy, basis, web),
        *least_web_checks(anatomy, basis, web),
    )
    return Verdict(anatomy, checks, widths, np.maximum(truss.forces, 0) / basis.code.tie(basis.fy).value, provided)


def design_bars(
    problems: Sequence[Problem],
    trusses: Sequence[Truss],
    basis: Basis,
    fields: Sequence[StressField | None] | None = None,
    web: Web | None = None,
) -> Design:
    """Choose bars for the trusses of one member's load cases, and check each truss with them.

    `web` is there already.
    """
    region, fields = problems[0].region, fields or [None] * len(problems)
    spreads = [wanted_spread(problem, truss, basis) for problem, truss in zip(problems, trusses, strict=True)]

    def dissected() -> list[Anatomy]:
        return [
            dissect(p, t, tie_bands(region, t, s), f)
            for p, t, s, f in zip(problems, trusses, spreads, fields, strict=True)
        ]

    anatomies = dissected()
    runs = tie_runs(anatomies, spreads)
    extra: dict[str, Run] = {}
    demands: list[dict[str, float]] = [{} for _ in problems]
    for anatomy, field, demand in zip(anatomies, fields, demands, strict=True):
        found = [
            (f"{load.source} {k}", run)
            for load in anatomy.problem.loads
            for k, run in enumerate(hanger_runs(region, basis, load))
        ]
        for place, run in [*found, *(field_runs(anatomy, field) if field else ())]:
            demand[place] = run.force
            extra[place] = max(run, extra.get(place, run), key=lambda r: r.force)
    schedule = [choose_bars(region, basis, run, f"B{k + 1}") for k, run in enumerate([*runs, *extra.values()])]
    for bars in schedule:
        for case, tie in bars.serves:
            spreads[case][tie] = bars.arrangement.spread
    anatomies = dissected()
    web, mesh = choose_web(anatomies, basis, web or Web())
    steel, verdicts = basis.code.tie(basis.fy), []
    for case, (anatomy, demand) in enumerate(zip(anatomies, demands, strict=True)):
        truss, provided, checks = anatomy.truss, np.zeros(len(anatomy.bands)), []
        for bars, place in zip(schedule, [*[""] * len(runs), *extra], strict=True):
            ties, rule = sorted(tie for k, tie in bars.serves if k == case), steel.times(As=bars.arrangement.area)
            provided[ties] = bars.arrangement.area
            checks += [strength_check(truss.member_ids[tie], "tie", bars.mark, truss.forces[tie], rule) for tie in ties]
            if place in demand:
                checks.append(strength_check(bars.mark, bars.purpose.split()[0], bars.purpose, demand[place], rule))
            if ties or place in demand:
                checks += placing_checks(
                    basis, bars, truss.member_ids[max(ties, key=lambda t: truss.forces[t])] if ties else bars.mark
                )
        if mesh is not None:
            checks.append(
                Check("member", "web spacing", "", mesh.spacing, mesh.limit.value * (1 + 1e-9), mesh.limit, "length")
            )
        verdicts.append(_verdict(anatomy, basis, web, checks, provided))
    layers = tuple(layer for bars in schedule for layer in bars.layers(region, basis.fy))
    return Design(tuple(verdicts), tuple(schedule), mesh, Steel(layers, web))


def assess(problem: Problem, truss: Truss, basis: Basis, steel: Steel) -> Verdict:
    """Check a truss against the steel that the member has."""
    supply = find_supply(problem, truss.segments[truss.ties], steel)
    spread, provided = np.zeros((2, len(truss.forces)))
    spread[truss.ties] = supply.spread
    provided[truss.ties] = supply.serves @ np.array([bar.area for bar in steel.bars]) + supply.web_area
    anatomy = dissect(problem, truss, tie_bands(problem.region, truss, spread))
    checks = [*_given_tie_checks(anatomy, basis, steel, supply)]
    checks += [
        _hanger_check(problem, basis, steel, load) for load in problem.loads if load.hung and not load.plate.bears
    ]
    verdict = _verdict(anatomy, basis, steel.web, checks, provided)
    if (
        basis.code.nominal
    ):  # a prediction of strength answers to no rule of detailing but the one that makes a truss valid
        return replace(verdict, checks=tuple(c for c in verdict.checks if c.unit in ("force", "angle") or c.ok))
    return verdict


def _steel_rule(basis: Basis, steel: Steel, areas: Array, web_area: float, web_fy: float) -> Rule:
    """The strength of these areas of each bar and of the web steel, as one area at their mean yield stress."""
    code, area = basis.code, float(areas.sum() + web_area)
    force = areas @ np.array([code.tie(bar.fy).value for bar in steel.bars]) + web_area * code.tie(web_fy).value
    return code.tie(float(force) / area / code.tie(1.0).value if area else basis.fy).times(As=area)


def _given_tie_checks(anatomy: Anatomy, basis: Basis, steel: Steel, supply: Supply) -> Iterator[Check]:
    truss, area = anatomy.truss, np.array([bar.area for bar in steel.bars])
    lengths = np.array([development_lengths(anatomy.problem, basis, bar) for bar in steel.bars]).reshape(-1, 2, 2)
    extensions = np.array(
        [[extension(anatomy.zones[n], truss, n, tie) for n in truss.members[tie]] for tie in truss.ties]
    )
    shares, available = developed(supply, lengths[..., 0], extensions.reshape(-1, 2))
    for k, tie in enumerate(truss.ties):
        subject, force = truss.member_ids[tie], truss.forces[tie]
        yield strength_check(
            subject,
            "tie",
            "",
            force,
            _steel_rule(basis, steel, area * supply.serves[k], supply.web_area[k], supply.web_fy[k]),
        )
        if (shares[k] < supply.serves[k]).any():
            rule = replace(
                _steel_rule(basis, steel, area * shares[k], supply.web_area[k], supply.web_fy[k]),
                clause=basis.code.tie_anchorage_clause,
            )
            yield strength_check(subject, "anchorage", "the developed share of its steel", force, rule)
        least = np.where(supply.flipped[k, :, None], lengths[:, ::-1, 1], lengths[..., 1])
        short = supply.serves[k, :, None] & (available[k] < least)
        # A bar with less than the code's least length is at fault only if the tie needs it.
        if (
            force
            > _steel_rule(
                basis, steel, area * shares[k] * ~short.any(axis=1), supply.web_area[k], supply.web_fy[k]
            ).value
        ):
            for bar, end in np.argwhere(short):
                rule = Rule(least[bar, end], basis.code.tie_anchorage_clause, "{least}", {"least": least[bar, end]})
                place = f"bars[{bar}] past {truss.node_ids[truss.members[tie, end]]}"
                yield detailing_check(subject, "anchorage", place, rule, available[k, bar, end], "length")


def _hanger_check(problem: Problem, basis: Basis, steel: Steel, load: Load) -> Check:
    """An anchored section has no flange to bear on, so the upright steel within its own height of it must
    lift its load.
    """
    plate, reach = load.plate, load.plate.width / 2 + load.plate.height
    areas = np.array(
        [
            bar.area
            * (
                abs(cross(heading(bar.segment), plate.inward)) < 0.03
                and abs((bar.segment[0] - plate.at) @ plate.along) <= reach
            )
            for bar in steel.bars
        ]
    )
    rule = _steel_rule(basis, steel, areas, steel.web.y * 2 * reach * problem.region.thickness, steel.web.fy_y)
    return strength_check(load.source, "hanger", "", max(load.hung * float(load.force @ plate.inward), 0.0), rule)
