"""The steel that would mend the checks which a cage in space fails."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from stm.checks.check import Check
from stm.codes.bar_sizes import BarSize
from stm.codes.basis import Basis
from stm.components.bar_groups import CONE, CROSSED
from stm.domain.tolerances import ACROSS, ROUNDING
from stm.space.cage.assembly import Choice, Needs
from stm.space.cage.fixer import is_parallel
from stm.space.cage.lines import Line
from stm.space.checks.distributed import SIDES, slab_section
from stm.space.checks.slab_shear import SlabShear, is_a_slab
from stm.space.model.plan import plan_of
from stm.space.model.problem import SpaceProblem
from stm.truss.truss import Truss

SMALLEST_MESH, CLOSEST_MESH = 9.9, 140.0  # mm
MARGIN = 1.1  # on web steel, whose bars are not all where they would count most
MOST_MORE = 3.0  # times the steel that strength needs: the most that is given for its anchorage
BAND_FILL = 1.7  # times its reach: about the width that the bars of a band take from a mat
ALIKE = 1e-3
CLOSEST_LINKS, MOST_LINK_RATIO = 175.0, 0.01  # mm between the legs in a slab, before a thicker size is taken; the most
THICKEST_LINK = 16.5  # mm: the bends of a thicker one find no room between the bars of a band
CROWDED = 2.0  # times the steel that hangers need: if that much does not do, they have found no room
MOST_THIN_BARS = 8  # in a band whose size gives way to a smaller one
LIGHTEST_LINKS = 1e-4  # a ratio for legs that only their spacing calls for
Cases = Sequence[tuple[SpaceProblem, Truss]]


def sizes_from(basis: Basis, least: float, most: float = math.inf) -> list[BarSize]:
    """From the smallest. If the case allows none in that range, the nearest."""
    nearest = min(basis.bars, key=lambda size: abs(size.diameter - least))
    return [size for size in basis.bars if least <= size.diameter <= most] or [nearest]


def mesh_size(basis: Basis, area: float, widest: float) -> BarSize:
    sizes = sizes_from(basis, SMALLEST_MESH)
    return next((size for size in sizes if size.area / area >= min(CLOSEST_MESH, widest)), sizes[-1])


def with_more(
    cases: Cases,
    basis: Basis,
    needs: Needs,
    choice: Choice,
    failed: Sequence[tuple[int, Check]],
    shears: Sequence[SlabShear] = (),
) -> Choice:
    """With the steel that would mend each of these checks, if any would; and the mats for these `shears`."""
    more, mats, skin, widest, solid = dict(choice.more), dict(choice.mats), choice.skin, choice.widest, needs.solid
    lines = {(k, cases[k][1].member_ids[tie]): line for line in needs.lines for k, tie in line.serves}

    def raised(line: Line, ratio: float) -> None:
        each = choice.link.area * 2 if line.kind == "hanger" else choice.size(line).area
        wanted = max(choice.count(line) * min(ratio, MOST_MORE), choice.count(line) + 0.5) * each / line.area
        more[line] = max(
            more.get(line, 1.0), wanted if choice.more.get(line, 1.0) < MOST_MORE or line.area < each else 0.0
        )

    def along(problem: SpaceProblem, side: int, axis: int, ratio: float, area: float) -> None:
        """So much more `area` in a mat, or else this `ratio` on the bands in it."""
        bands = [line for line in needs.lines if line.kind == "tie" and (line.band.axes[1, solid.across] < 0) == side]
        bands = [line for line in bands if is_parallel(line.band.way, np.eye(3)[axis])]
        width = slab_section(problem, axis).width
        between = width - sum(BAND_FILL * line.band.reach[0] for line in bands)
        has_room = between > width / 3 and (side, axis) not in choice.mats
        are_full = all(choice.more.get(line, 1.0) >= MOST_MORE for line in bands)
        if is_a_slab(problem) and solid.across == 2 and (are_full or has_room):
            lack = max(MARGIN * area / max(between, width / 3), skin / 10)
            mats[side, axis] = max(mats.get((side, axis), 0.0), choice.mats.get((side, axis), 0.0) + lack)
        else:
            for line in bands:
                raised(line, ratio)

    for shear in shears:
        for side, way in shear.mats if math.isfinite(needed := shear.ratio_needed) else ():
            for axis in np.array(plan_of(solid).axes)[np.abs(way) > ACROSS].tolist():
                area = (needed - shear.ratio) * shear.depth * slab_section(cases[0][0], axis).width
                along(cases[0][0], side, axis, needed / max(shear.ratio, ROUNDING), area)
    for k, check in failed:
        problem = cases[k][0]
        if check.kind in ("tie", "anchorage") and (k, check.subject) in lines:
            own = lines[k, check.subject]
            for line in needs.lines:  # like ties get like bars
                if line.kind == own.kind and math.isclose(line.area, own.area, rel_tol=ALIKE):
                    raised(line, check.ratio)
        elif check.kind == "anchor reinforcement":
            for line in (line for line in needs.lines if line.band.pad is problem.pads[check.subject]):
                raised(line, check.ratio)
        elif check.kind == "bursting":
            pad = problem.pads[check.subject]
            more[pad] = max(more.get(pad, 1.0), choice.more.get(pad, 1.0) * min(check.ratio, 2.0) * MARGIN)
        elif check.kind == "least steel" and check.subject != "web":
            side, axis = SIDES.index(check.subject.split()[0]), "xyz".index(check.place[-1])
            along(problem, side, axis, check.ratio, check.demand - check.capacity)
        elif check.ratio > MOST_MORE:  # bars are missing there, and thicker ones would be too
            continue
        elif check.kind in ("least steel", "crack control", "least stirrups", "least skin", "corner steel"):
            skin = max(skin, choice.skin * min(check.ratio, MOST_MORE) * MARGIN)
        elif check.kind in ("web spacing", "stirrup spacing", "column ties", "joint ties"):
            widest = min(widest, choice.widest / MARGIN, check.capacity)
    mesh, heaviest = mesh_size(basis, skin, widest), skin + max(mats.values(), default=0.0)
    in_use = sorted({choice.tie, choice.link, mesh}, key=lambda size: size.diameter)
    in_use = (
        in_use
        if any(line.kind == "starter" for line in needs.lines) and choice.link != mesh
        else sizes_from(basis, SMALLEST_MESH)
    )
    mat = next((size for size in in_use if size.area / heaviest >= CLOSEST_MESH), in_use[-1]) if mats else mesh
    return replace(choice, more=more, mats=mats, skin=skin, widest=widest, mesh=mesh, mat=mat)


def with_links(basis: Basis, choice: Choice, shears: Sequence[SlabShear]) -> Choice:
    """With links for the one-way shear that a little more steel in the mats would not mend."""
    own = [each for each in shears if each.zone and each.links < MOST_LINK_RATIO and math.isinf(each.ratio_needed)]
    if not own:
        return choice
    ratio = MARGIN * max(each.links for each in own)
    linked = shapely.union_all([choice.linked, *(each.zone for each in own)])
    if choice.link_ratio >= ratio / MARGIN and linked.area < choice.linked.area * (1 + ALIKE):  # some found no room
        ratio = choice.link_ratio * min(max(each.check.ratio for each in own), MOST_MORE) * MARGIN
    ratio, sizes = max(ratio, choice.link_ratio), sizes_from(basis, choice.link.diameter, THICKEST_LINK)
    pitch = min(CLOSEST_LINKS, min(each.depth for each in own) / 2)
    size = next((size for size in sizes if size.area / ratio >= pitch**2), sizes[-1])
    return replace(choice, link_ratio=ratio, linked=linked, link=size)


def with_thinner_bars(
    cases: Cases, basis: Basis, needs: Needs, choice: Choice, failed: Sequence[tuple[int, Check]]
) -> tuple[Choice, list[tuple[int, Check]]]:
    """A tie that has no room to anchor the size of the heaviest gets a smaller one: if it can, one that is in use.

    The checks that are left to mend come with that.
    """
    lines = {(k, cases[k][1].member_ids[tie]): line for line in needs.lines for k, tie in line.serves}
    sizes, mended = dict(choice.sizes), set[Line]()
    for k, check in failed:
        if check.kind == "anchorage length" and (line := lines[k, check.subject]).kind == "tie":
            fitting = [
                size
                for size in basis.bars
                if SMALLEST_MESH <= size.diameter <= choice.size(line).diameter / check.ratio
            ]
            enough = [size for size in fitting if line.area * choice.more.get(line, 1.0) <= MOST_THIN_BARS * size.area]
            if enough:
                in_use = [size for size in enough if size in (choice.mesh, choice.mat, choice.link, *sizes.values())]
                sizes[line] = min([(in_use or enough)[-1], sizes.get(line, choice.tie)], key=lambda size: size.diameter)
                mended.add(line)
    return replace(choice, sizes=sizes), [
        (k, check) for k, check in failed if lines.get((k, check.subject)) not in mended
    ]


def with_legs(cases: Cases, basis: Basis, needs: Needs, choice: Choice, failed: Sequence[tuple[int, Check]]) -> Choice:
    """With rows of links round a group of bars, or round a slab's hangers that more of their own have not mended; and
    with inner planes of web steel, where those at the faces are too far apart.
    """
    solid, before, strength = needs.solid, choice.link_ratio, basis.code.tie(basis.fy, False).value
    lines = {(k, cases[k][1].member_ids[tie]): line for line in needs.lines for k, tie in line.serves}

    def linked(line: Line, reach: float, area: float, lack: float) -> Choice:
        """Links make up the `lack` of steel in an `area` of the plan, and go on as far as `reach` from a line."""
        zone = shapely.Point(line.middle[plan_of(solid).axes]).buffer(reach, cap_style="square")
        ratio = MARGIN * (before + lack / area)
        return replace(choice, link_ratio=max(choice.link_ratio, ratio), linked=choice.linked.union(zone))

    for k, check in failed:
        line, lack = lines.get((k, check.subject)), (check.demand - check.capacity) / strength
        if line and check.kind == "group breakout":
            choice = linked(line, CONE * solid.depth, math.pi * (CROSSED / 2 * CONE * solid.depth / 2) ** 2, lack)
        elif line and line.kind == "hanger" and check.kind in ("tie", "anchorage"):
            if solid.form == "slab" and choice.more.get(line, 1.0) > CROWDED and check.capacity:
                choice = linked(line, line.band.reach.max(), 4 * line.band.reach.prod(), lack)
        elif check.kind == "leg spacing":
            ratio = max(choice.link_ratio, LIGHTEST_LINKS)
            choice = replace(choice, link_ratio=ratio, linked=plan_of(solid).area)
        elif check.kind == "curtain spacing":
            choice = replace(choice, planes=min(choice.planes, check.capacity))
    return choice
