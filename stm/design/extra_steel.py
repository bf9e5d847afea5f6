"""Steel that no tie asks for: the web mesh, hangers at steel sections, and bars where the field alone shows tension."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from stm.codes.provision import Rule, Strut, Web
from stm.design.basis import SIZES, SPACING_STEP, Basis, Size
from stm.design.concrete import Anatomy, least_web_checks
from stm.design.schedule import Run
from stm.fidelity import normal_stress, tension_across, ties_across
from stm.geometry import Array, left, norm
from stm.layout.bursting import find_bursts
from stm.problem import Load, Region, StressField

CLOSEST_MESH = 150.0  # mm; a mesh takes thicker bars before it gets closer than this
WORTH_BARS = 0.03  # of the largest load; less tension than this is left to the mesh


@dataclass(frozen=True)
class Mesh:
    """Bars of one size on `faces` faces, both ways at `spacing`, which `limit` bounds."""

    size: Size
    faces: int
    spacing: float
    limit: Rule
    ratio: float


def choose_web(anatomies: Sequence[Anatomy], basis: Basis, given: Web) -> tuple[Web, Mesh | None]:
    """The given web steel if it is enough for every strut and every deep beam; else a mesh that is, where it
    is more.
    """
    code, region = basis.code, anatomies[0].problem.region
    struts = [s.strut for a in anatomies for s in a.shapes if s.strut.kind == "bottle-shaped"]
    struts = struts or [Strut("bottle-shaped", math.pi / 4, length=1.0)]
    enough = all(need.value <= has.value for need, has in (code.crack_control(basis.fc, s, given) for s in struts))
    if (given.x or given.y) and enough and all(c.ok for a in anatomies for c in least_web_checks(a, basis, given)):
        return given, None
    fy = min(basis.fy, given.fy) if given.x or given.y else basis.fy
    needs = [
        need.value / has.value for need, has in (code.crack_control(basis.fc, s, Web(1, 1, fy, fy)) for s in struts)
    ]
    ratio = max(code.least_web(region.thickness).value, *needs)
    depth = max(region.depth_under(e.plate) for a in anatomies for e in a.truss.external) - region.axis_distance
    limit, step = code.web_spacing(min(depth, 2 * region.limb), region.thickness), SPACING_STEP[basis.sizes]
    faces = 2 if region.thickness > 4 * basis.cover_for(region.axis_distance) else 1
    for size in SIZES[basis.sizes]:
        widest = min(faces * size.area / (ratio * region.thickness), limit.value)
        if widest >= min(CLOSEST_MESH, limit.value):
            break
    spacing = step * math.floor(widest / step + 1e-9) or widest
    mesh = Mesh(size, faces, spacing, limit, faces * size.area / (spacing * region.thickness))
    return Web(max(given.x, mesh.ratio), max(given.y, mesh.ratio), fy, fy), mesh


def hanger_runs(region: Region, basis: Basis, load: Load) -> list[Run]:
    """Stirrups close on each side of a section, which lift the share of its load that enters below its top flange."""
    plate, cover = load.plate, basis.cover_for(region.axis_distance)
    force = load.hung * float(load.force @ plate.inward)
    runs = []
    for side in (-1, 1) if force > 0 else ():
        at = (
            plate.at
            + plate.inward * plate.height / 2
            + side * plate.along * (plate.width / 2 + max(cover, region.axis_distance))
        )
        if region.shrunk(cover).contains(shapely.Point(at)):
            ways = np.array([plate.inward, -plate.inward])
            reach = np.minimum(region.reach(np.array([at, at]), ways) - region.axis_distance, 4 * region.limb)
            runs.append(at + reach[:, None] * ways)
    return [
        Run(segment, force / len(runs), 0.0, (0.0, 0.0), True, purpose=f"hanger at {load.source}") for segment in runs
    ]


def field_runs(anatomy: Anatomy, field: StressField) -> Iterator[tuple[str, Run]]:
    """Bars across each re-entrant corner and bursting zone, for the elastic tension there that the ties do not carry.

    The tension is integrated along a cut, because the peak at a corner is singular. Each run comes with its place.
    """
    problem, truss = anatomy.problem, anatomy.truss
    region, axis = problem.region, problem.region.axis_distance
    floor = WORTH_BARS * max(float(norm(e.force)) for e in truss.external)
    corners, inward = region.notches
    if len(corners):
        tension, length = tension_across(field, region, corners + 1e-3 * axis * inward, inward, region.limb / 2)
        missing = tension - ties_across(truss, corners, inward, np.zeros(len(length)), length + 2 * axis)
        peak = normal_stress(field(corners + axis * inward), left(inward))
        for k in np.flatnonzero((missing > floor) & (missing > tension / 2)):
            # Round a curved face, only the most stressed corner stands for its neighbours.
            near = (norm(corners - corners[k]) < region.limb / 2) & (inward @ inward[k] > 0.5)
            if k == np.flatnonzero(near)[np.argmax(np.round(peak[near] / peak[near].max(), 2))]:
                yield f"{k}", _across(region, corners[k] + axis * inward[k], inward[k], missing[k], length[k], "corner")
    for burst in find_bursts(region, tuple(e for e in truss.external if e.role != "clamped"), field):
        plate = burst.entry.plate
        held = ties_across(truss, plate.at[None], plate.inward[None], np.zeros(1), np.array([3 * burst.depth]))[0]
        if held < burst.tension / 2:
            at = plate.at + burst.depth * plate.inward
            yield (
                burst.entry.source,
                _across(region, at, plate.inward, burst.tension - held, 2 * burst.depth, "bursting"),
            )


def _across(region: Region, at: Array, cut: Array, force: float, length: float, purpose: str) -> Run:
    """A run at right angles to a cut.

    Its bars develop from the cut, and reach at least half the cut's length each way.
    """
    ways = np.array([-left(cut), left(cut)])
    reach = np.clip(
        region.reach(np.array([at, at]), ways) - region.axis_distance, 1.0, max(length / 2, region.axis_distance)
    )
    return Run(
        at + reach[:, None] * ways, float(force), 0.0, (float(reach[0]), float(reach[1])), False, purpose=purpose
    )
