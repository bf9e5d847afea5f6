"""First trusses, from a ground structure.

A tie costs its force times its length, and a strut a fraction of that; both cost more the further they stray from the
elastic field. This is Schlaich's rule. A charge for each member in use, brought in by reweighting, keeps them few.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from stm.geometry import Array
from stm.layout.ground import Ground
from stm.layout.program import Program
from stm.layout.rules import offenders
from stm.layout.site import Site
from stm.truss import Truss

STRUT_COST = 0.15  # beside a tie: about the ratio of their strains at design strength
TIE_MISFIT = 0.3  # a tie goes where bars can, so it answers less for its direction than a strut
SHARED_TIE = 0.6  # the cost of a tie on a line that has steel anyway
INCLINED_TIE = 1.1
ALONG_THE_FIELD = 0.07  # sin² 15°
FORBIDDEN = 300.0
UNTRIED = 0.4  # the share of a typical force over which the charge of a member not yet used is spread
REWEIGHTINGS = 4
MOST_ROUNDS = 10


@dataclass(frozen=True)
class Recipe:
    """One way to ask: the weight of the field, a length added to every member in limb widths, and the member charge.

    If `direct`, a bearing that a strut can reach straight from a load, along the field, gets no other strut.
    Struts that may `cross` get a node there. With `strut_stress`, a strut carries only what fits between the
    faces beside it.
    """

    field: float
    joint: float
    charge: float
    cross: bool = True
    strut_stress: float | None = None
    direct: bool = False


def unit_costs(sign: Array, misfit: Array, headings: Array, field: float) -> Array:
    """The cost of a unit force over a unit length."""
    tie = (1 + TIE_MISFIT * field * misfit) * np.where(np.abs(headings).min(axis=1) > 1e-3, INCLINED_TIE, 1.0)
    return np.where(sign > 0, tie, STRUT_COST + field * misfit)


def drafts(site: Site, ground: Ground, recipes: Sequence[Recipe]) -> Iterator[Truss]:
    """A truss for each recipe that finds one. They share one program, so each starts warm."""
    program, region = Program(site, ground), site.region
    for recipe in recipes:
        unit = unit_costs(ground.sign, ground.misfit, ground.headings, recipe.field) * np.where(
            ground.shared, SHARED_TIE, 1
        )
        plain = (unit * ground.lengths + recipe.joint * region.limb) / region.size
        limits = None if recipe.strut_stress is None else _strut_limits(site, ground, recipe.strut_stress)
        if (truss := _draft(program, plain, _detours(ground) & recipe.direct, limits, recipe)) is not None:
            yield truss


def _draft(program: Program, plain: Array, banned: Array, limits: Array | None, recipe: Recipe) -> Truss | None:
    """Slope scaling (Kim and Pardalos, 1999): a member's charge is spread over the force that it last carried."""
    costs, last, best = plain, np.zeros(len(plain)), None
    for round_ in range(MOST_ROUNDS):
        found = program.solve(np.where(banned, FORBIDDEN * costs, costs), limits)
        if found is None:
            break
        sizes = found[0] / program.scale
        count, new = max(int(np.count_nonzero(sizes)), 1), offenders(program.ground, sizes, crossing=not recipe.cross)
        rank = len(new) > 0, np.log(plain @ sizes + 1e-12) + recipe.charge * np.log(count)
        if best is None or rank < best[0] or best[0][0]:
            best = rank, found
        if banned[new].all() and (round_ >= REWEIGHTINGS or np.allclose(sizes[sizes > 0], last[sizes > 0], rtol=1e-2)):
            break
        banned[new], last = True, np.where(sizes > 0, sizes, last)
        typical = np.average(sizes, weights=sizes + 1e-300)
        charge = recipe.charge * (plain @ sizes) / np.sqrt(10 * count)
        costs = plain + charge / np.where(last > 0, last + typical * 0.4 ** (round_ + 1), UNTRIED * typical)
    return None if best is None else program.truss(*best[1])


def _detours(ground: Ground) -> Array:
    """The other struts at each bearing that has a good direct one."""
    loaded, held = (
        np.isin(ground.members, [e.node for e in ground.entries if e.is_reaction == kind]) for kind in (False, True)
    )
    direct = loaded[:, ::-1] & held & (ground.sign < 0)[:, None]
    served = ground.members[direct & (ground.misfit < ALONG_THE_FIELD)[:, None]]
    return np.isin(ground.members, served).any(axis=1) & (ground.sign < 0) & ~direct.any(axis=1)


def _strut_limits(site: Site, ground: Ground, stress: float) -> Array:
    """What each strut can carry in the width that the faces leave along its middle half."""
    start, end = ground.segments[:, 0], ground.segments[:, 1]
    middle = shapely.linestrings(np.stack([0.75 * start + 0.25 * end, 0.25 * start + 0.75 * end], axis=1))
    width = 2 * shapely.distance(middle, site.region.continued.boundary)
    return np.where(ground.sign < 0, width * site.region.thickness * stress, 1e3 * site.force_scale)
