"""The shear in a slender part, where the truss does not show the stirrups that a beam would have.

If a strut carries it flatter than any code lets a web's struts lie, the part is checked as a beam for all of its shear:
on its concrete alone, or on stirrups between struts at 25°. A chord beside an opening has a beam's least stirrups, at
the spacing that its own depth allows.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from stm.actions.problem import Problem
from stm.bars.bar_lines import BarLine
from stm.bars.tie_kinds import FAN
from stm.checks.crack_planes.crack_plane import CrackPlane
from stm.checks.kinds import Kind
from stm.codes.basis import Basis
from stm.domain.limbs import Limb, borders_an_opening, find_limbs
from stm.domain.places import WHOLE, Place
from stm.domain.tolerances import DRAWN, NO_PULL
from stm.domain.vectors import Array, cross
from stm.model.plane.lintel_spans import SHALLOWEST_STIRRUP
from stm.truss.section_forces import section_forces
from stm.truss.truss import Truss

FLATTEST = math.sin(math.atan(1 / 2.5))  # EN 1992-1-1, 6.2.3
LEVER = 0.9  # of d
SLENDER, CHORD = 2.0, 1.5  # widths: a shorter limb hands its shear straight across, and is no beam beside an opening
OF_THE_SHEAR = 0.25  # flat struts that carry less are chords that lean a little


@dataclass(frozen=True, eq=False)
class _Panel:
    """A length of a limb along its `centre` line, no longer than a diagonal crack spans, with its `shear`.

    Flat struts carry the share `on_flat_struts` of that, and the ties along it a `tension`.
    """

    limb: Limb
    centre: Array
    depth: float
    thickness: float
    fc: float
    shear: float
    on_flat_struts: float
    tension: float

    @property
    def length(self) -> float:
        return math.dist(*self.centre)

    @property
    def place(self) -> Place:
        return Place.at(self.centre.mean(axis=0))

    def stirrups(self, area: float, widest: float = math.inf) -> BarLine:
        legs = self.centre.mean(axis=0) + np.outer([-1, 1], np.eye(2)[1 - self.limb.axis]) * self.depth / 4
        return BarLine(legs, area, self.length - DRAWN, stirrups=True, room=self.length / 2 - DRAWN, widest=widest)


def limb_shear_planes(problem: Problem, truss: Truss, basis: Basis) -> Iterator[CrackPlane]:
    region = problem.region
    for limb in (limb for limb in find_limbs(region) if limb.length >= CHORD * limb.width):
        is_a_chord = not problem.across[limb.axis] and borders_an_opening(region, limb)
        for panel in _panels(problem, truss, basis, limb):
            if panel.on_flat_struts >= OF_THE_SHEAR and limb.length >= SLENDER * limb.width:
                yield _under_flat_struts(basis, panel)
            if is_a_chord and panel.depth >= SHALLOWEST_STIRRUP and (plane := _least_stirrups(basis, panel)):
                yield plane


def _panels(problem: Problem, truss: Truss, basis: Basis, limb: Limb) -> Iterator[_Panel]:
    region, axis = problem.region, problem.region.axis_distance
    count = math.ceil(limb.length * FAN / (LEVER * max(limb.width - axis, limb.width / 2)))
    for start, end in pairwise(np.linspace(0, 1, count + 1)):
        section = limb.normal_section_at((start + end) / 2)
        forces, height = section_forces(truss, section), math.dist(*section)
        flat = (forces.normal < 0) & (np.abs(cross(truss.headings[forces.members], limb.way)) < FLATTEST)
        if abs(shear := float(forces.shear.sum())) > NO_PULL * problem.total_load:
            yield _Panel(
                limb,
                np.array([limb.section_at(share).mean(axis=0) for share in (start, end)]),
                max(height - axis, height / 2),
                region.thickness_at(section),
                basis.at(region, section).fc,
                abs(shear),
                float(forces.shear[flat].sum() / shear),
                float(forces.normal.clip(0).sum()),
            )


def _under_flat_struts(basis: Basis, panel: _Panel) -> CrackPlane:
    """A panel that is shorter than the crack has its share of the shear."""
    code, b, d = basis.code, panel.thickness, panel.depth
    share = min(panel.length * FAN / (LEVER * d), 1.0)
    stress = code.concrete_shear(panel.fc, d, basis.area_for(panel.tension, True) / (b * d), basis.aggregate)
    force, place = share * panel.shear, Place("under a flat strut {}", panel.place)
    return CrackPlane(
        WHOLE,
        Kind.LINKS,
        place,
        code.tie(basis.fy).clause,
        panel.centre,
        force,
        panel.stirrups(basis.area_for(force)),
        closed_only=True,
        bent_up=True,
        concrete=stress.on(b=b, d=d, k=share),
    )


def _least_stirrups(basis: Basis, panel: _Panel) -> CrackPlane | None:
    code, stress = basis.code, panel.shear / (panel.thickness * panel.depth)
    if (ratio := code.least_stirrups(panel.fc, basis.fy, stress, panel.depth)) is None:
        return None
    least = ratio.times(b=panel.thickness, H=panel.length)
    bars = panel.stirrups(least.value, code.stirrup_spacing(panel.fc, panel.depth, stress).value)
    force, place = least.value * basis.stirrup_stress, Place("in the chord {}", panel.place)
    return CrackPlane(WHOLE, Kind.LINKS, place, least.clause, panel.centre, force, bars, least=least, closed_only=True)
