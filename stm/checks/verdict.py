"""A truss checked against the steel that a member has. Designed bars and given ones answer to these same checks."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from stm.actions.external import ExternalForce
from stm.actions.problem import Problem
from stm.checks.anchorage import check_idle_bars, check_reach
from stm.checks.angles import check_angles
from stm.checks.bends import check_bends, check_loops
from stm.checks.buckling import check_buckling, check_lateral_bracing
from stm.checks.check import Check, governing
from stm.checks.closing_corners import check_closing_corners
from stm.checks.columns import check_columns
from stm.checks.corbels import check_corbels
from stm.checks.crack_planes import check_crack_planes
from stm.checks.enclosed_bars import check_enclosed_bars
from stm.checks.end_plates import check_end_plates
from stm.checks.end_ties import check_end_ties
from stm.checks.flanges import check_flanges
from stm.checks.joints import check_joints
from stm.checks.laps import check_laps
from stm.checks.lintels import check_lintels
from stm.checks.lost_moments import check_lost_moments
from stm.checks.narrow_plates import check_anchors, check_cross_ties
from stm.checks.placing import check_placing
from stm.checks.punching import check_punching
from stm.checks.shear import check_shear
from stm.checks.sideways import check_sideways
from stm.checks.slender_columns import check_slender_columns
from stm.checks.steel_beams import check_steel_beams
from stm.checks.struts import check_struts, relies_on_bars
from stm.checks.ties import check_ties
from stm.checks.transfer import check_transfer
from stm.checks.unsized_steel import check_unsized_steel
from stm.checks.web import check_web
from stm.checks.zones import check_zones
from stm.codes.basis import Basis
from stm.codes.provision import NodeType
from stm.components.reinforced_truss import ReinforcedTruss, reinforce
from stm.components.sized_truss import SizedTruss
from stm.components.ties import Ties
from stm.domain.stress_field import StressField
from stm.domain.vectors import Array
from stm.steel.bars import Steel
from stm.steel.tendons import tendon_forces
from stm.steel.tie_kinds import tributary
from stm.truss.sources import by_source
from stm.truss.truss import Truss

# In the order in which they are reported. A new check is a file with such a function, and its line here.
CHECKS: list[Callable[[ReinforcedTruss], Iterable[Check]]] = [
    check_ties,
    check_reach,
    check_enclosed_bars,
    check_end_plates,
    check_end_ties,
    check_idle_bars,
    check_crack_planes,
    check_struts,
    check_zones,
    check_bends,
    check_loops,
    check_laps,
    check_cross_ties,
    check_anchors,
    check_angles,
    check_shear,
    check_sideways,
    check_closing_corners,
    check_corbels,
    check_joints,
    check_lintels,
    check_web,
    check_placing,
    check_unsized_steel,
]

# What lies out of the member's plane, or depends on its slenderness or its age. A cracked plane analysis sees none of
# it, and no other truss would cure it, so these are made once, on the truss that a search ends with.
BEYOND_THE_PLANE: list[Callable[[ReinforcedTruss], Iterable[Check]]] = [
    check_buckling,
    check_slender_columns,
    check_lateral_bracing,
    check_columns,
    check_flanges,
    check_punching,
    check_steel_beams,
    check_transfer,
]


def energy_of(truss: Truss, stiffness: Array) -> float:
    """A member with no EA of its own, such as a tie that a tendon carries, adds nothing."""
    return float(np.sum(truss.forces**2 * truss.lengths / np.where(stiffness > 0, 2 * stiffness, np.inf)))


class NodalZone(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def at(self) -> Array: ...

    @property
    def type(self) -> NodeType: ...

    @property
    def singular(self) -> bool: ...


class CheckedTruss(ABC):
    """What a verdict is, in a plane and in space. Its arrays are by member."""

    checks: tuple[Check, ...]
    widths: Array
    required: Array
    provided: Array

    @property
    @abstractmethod
    def truss(self) -> Truss: ...

    @property
    @abstractmethod
    def classes(self) -> Mapping[int, str]:
        """Of the struts."""

    @property
    @abstractmethod
    def nodes(self) -> Sequence[NodalZone]: ...

    @abstractmethod
    def by_source(self) -> Iterable[ExternalForce]:
        """The forces on the nodes, by the row of the case that each comes from."""

    @abstractmethod
    def strain_energy(self, steel_modulus: float, concrete_modulus: float) -> float: ...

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

    def ratio_of(self, subject: str) -> float:
        """The highest ratio among a member's or a node's checks of strength."""
        return max((c.ratio for c in self.checks if c.subject == subject and c.unit == "force"), default=0.0)


@dataclass(frozen=True, eq=False)
class Verdict(CheckedTruss):
    """One load case's checks, and the `model` that they were made on.

    By member: `widths` are what a strut's force needs or a tie's height; `required` and `provided` are a tie's steel.
    """

    model: ReinforcedTruss
    checks: tuple[Check, ...]
    widths: Array
    required: Array
    provided: Array

    @property
    def sized(self) -> SizedTruss:
        return self.model.sized

    @property
    def ties(self) -> Ties:
        return self.model.ties

    @property
    def truss(self) -> Truss:
        return self.sized.truss

    @property
    def classes(self) -> Mapping[int, str]:
        return {each.member: each.strut.kind for each in self.sized.struts}

    @property
    def nodes(self) -> Sequence[NodalZone]:
        return self.sized.zones

    def by_source(self) -> Iterable[ExternalForce]:
        return by_source(self.sized.problem, self.truss)

    def strain_energy(self, steel_modulus: float, concrete_modulus: float) -> float:
        """Σ F² L / 2EA, with each tie's required steel and each strut's needed width."""
        truss, thickness = self.truss, self.sized.problem.region.least_thicknesses(self.truss.segments)
        stiffness = np.where(
            truss.forces > 0, steel_modulus * self.required, concrete_modulus * self.widths * thickness
        )
        return energy_of(truss, stiffness)


def assess(problem: Problem, truss: Truss, basis: Basis, steel: Steel, field: StressField | None = None) -> Verdict:
    """Check a truss against the steel that the member has. The elastic `field` adds what equilibrium does not show."""
    code, model = basis.code, reinforce(problem, truss, basis, steel, field)
    checks = [check for kind in CHECKS for check in kind(model)]
    if code.nominal:  # a prediction of strength answers to no rule of detailing but the one that makes a truss valid
        checks = [check for check in checks if check.unit in ("force", "angle") or check.ok]
    widths, (required, provided), ties = model.sized.bands.copy(), np.zeros((2, len(truss.forces))), model.ties
    for each in model.sized.struts:
        strut, bars = each.strut, model.steel_in(each.member)
        force = max(strut.force - bars.value, 0.0) if bars and relies_on_bars(model, each) else strut.force
        stress = code.strut(each.fc, strut, steel.web.scaled(strut.web_share))
        widths[each.member] = force / (stress.value * strut.thickness)
    on_bars = np.maximum(ties.forces - tendon_forces(problem, basis, truss.segments[truss.ties]), 0)
    required[truss.ties] = on_bars / [code.tie(basis.fy, bool(kind)).value for kind in ties.longitudinal]
    provided[truss.ties] = ties.tie_steel.totals(steel)[0]
    strips = tributary(problem, truss.segments[truss.ties], truss.headings[truss.ties])
    counts = (ties.tie_steel.web_area > 0) & (ties.tie_steel.serves @ steel.areas < required[truss.ties])
    widths[truss.ties] = np.maximum(widths[truss.ties], 2 * strips * counts)
    return Verdict(model, tuple(checks), widths, required, provided)


def with_the_member(verdict: Verdict) -> Verdict:
    """With the checks of `BEYOND_THE_PLANE` too, which make it a verdict on the member and not on its truss alone."""
    beyond = (check for kind in BEYOND_THE_PLANE for check in kind(verdict.model))
    return replace(verdict, checks=(*verdict.checks, *beyond, *check_lost_moments(verdict.model, verdict.checks)))
