"""Where the nodes of each plate lie: at its quarter points, or with a moment at its bars and its stress block."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from stm.actions.beds import pressure_between
from stm.actions.external import ExternalForce
from stm.actions.shares import COMPACT, DEEPEST_REST, LONGEST_SHARE, SHALLOWEST_NODE, STEEPEST_SLIDE
from stm.actions.space_problem import SpaceLoad, SpacePlate, SpaceProblem
from stm.codes.basis import Basis
from stm.domain.solid import MemberKind
from stm.domain.tolerances import DRAWN, NO_FORCE, NO_PULL, NOISE_DIGITS, OVERLONG, SAME_WAY
from stm.domain.vectors import Array, norm
from stm.model.space.bearings import block_stress
from stm.model.space.bursting import backed_axes
from stm.model.space.zones import is_a_footing
from stm.space_search.settings import WIDE_BESIDE_ITS_SPAN
from stm.truss.space.plate_nodes import PlateNodes
from stm.truss.space.reactions import IDLE, applied_forces, balanced_reactions, elastic_reactions, support_forces

Stress = Callable[[float], float]
"""What a stress block of some area can take."""

PULLS = np.linspace(0, 1, 801)[1:] ** 2  # the forces in a column's bars that are tried, as shares of the most
LEAST_PULL = 0.03  # of the push: bars that must pull at all get so much, so that their tie is no hair
SAMPLES = 9  # along each side of a plate, at which the depth behind it is found
ON_BOTH_SIDES = 0.7  # a moment that is so much of the other one has bars in both of its sides


@dataclass(frozen=True)
class NodePlacing:
    """Loads are `split` in halves along these axes. Their nodes lie at `depth` or more, in axis distances.

    A `coarse` bed of soil has half as many rows each way, so that the struts of a thin footing are steeper.
    """

    split: frozenset[int]
    depth: float = SHALLOWEST_NODE
    coarse: bool = False


@dataclass(frozen=True, eq=False)
class LoadNodes:
    points: Array
    plate_nodes: Mapping[str, PlateNodes]
    forces: tuple[ExternalForce, ...]

    @property
    def on_faces(self) -> list[int]:
        return [node for own_nodes in self.plate_nodes.values() for node in own_nodes.bars]


def worth_splitting(problem: SpaceProblem, plate: SpacePlate, axis: int) -> bool:
    """Whether each half of a load has its own way to go. In a wall it must also be wide beside its span."""
    if axis in backed_axes(problem, plate) or is_a_footing(problem):
        return True
    facing = [p for p in problem.plates.values() if p.inward @ plate.inward < -SAME_WAY]
    props, side = np.array([plate.local(p.at)[axis] for p in facing]), plate.sides[axis]
    before, after = -props[props < -side / 4].max(initial=-np.inf), props[props > side / 4].min(initial=np.inf)
    if problem.solid.kind is MemberKind.BEAM:
        return bool(side >= WIDE_BESIDE_ITS_SPAN * (before + after) and not (np.abs(props) < side / 2).any())
    return bool(np.isfinite(before + after))


def is_a_wall_on_a_slab(problem: SpaceProblem, plate: SpacePlate) -> bool:
    """Its nodes lie in one row, and there is no choice in their number."""
    return plate.is_a_wall and problem.solid.kind is MemberKind.SLAB


def place_load_nodes(problem: SpaceProblem, basis: Basis, how: NodePlacing) -> LoadNodes:
    """Raises `TrussError` if nodes that are placed so cannot take the forces."""
    points, plate_nodes, distance = list[Array](), dict[str, PlateNodes](), problem.solid.axis_distance

    def add_plate(source: str, nodes: Array, bars: Array, shares: Array | None = None) -> None:
        count = len(points)
        points.extend([*nodes, *bars])
        plate_nodes[source] = PlateNodes(
            list(range(count, count + len(nodes))), list(range(count + len(nodes), len(points))), shares
        )

    def section(plate: SpacePlate, resultant: Array, has_bars: bool) -> tuple[Array, Array]:
        chosen = [axis for axis in (0, 1) if int(np.argmax(np.abs(plate.axes[axis]))) in how.split]
        counts = _counts(problem, plate, () if is_a_wall_on_a_slab(problem, plate) else chosen)
        depth = how.depth * distance
        if (
            problem.solid.kind is MemberKind.BEAM and not (counts == 2).any()
        ):  # one node gathers all of it, as in the plane
            depth = max(depth, distance, min(plate.sides.max() / 4, problem.solid.depth / DEEPEST_REST))
        return _section(
            problem, plate, resultant, counts, depth, partial(block_stress, problem, basis, plate) if has_bars else None
        )

    for load in problem.loads:
        if load.bed is None:
            add_plate(load.source, *section(load.plate, load.resultant, load.is_cut))
        else:
            nodes, shares = _bed(problem, load, how.coarse)
            add_plate(load.source, nodes, np.zeros((0, 3)), shares)
    elastic = elastic_reactions(problem)
    idle = norm(elastic[:, :3]) <= (IDLE * problem.total_load if problem.redundancy > 0 else 0.0)
    for support, row in zip(problem.supports, elastic * ~idle[:, None], strict=True):
        if not support.is_clamped and row.any():
            add_plate(support.source, *_hinge(problem, support.plate, row[:3]))
    applied = applied_forces(problem, np.array(points), plate_nodes)
    reactions = balanced_reactions(problem, np.array(points), plate_nodes, applied)
    for support, row in zip(problem.supports, reactions, strict=True):
        if support.is_clamped and row.any():
            add_plate(support.source, *section(support.plate, row, True))
    return LoadNodes(
        np.array(points), plate_nodes, (*applied, *support_forces(problem, np.array(points), plate_nodes, reactions))
    )


def _counts(problem: SpaceProblem, plate: SpacePlate, halved: Collection[int]) -> Array:
    """The numbers of the nodes along each of its axes.

    A long plate has shares about as long as the least depth behind it.
    """
    points = plate.behind(_grid(np.zeros(2), plate.sides, np.full(2, SAMPLES)), DRAWN)
    depths = plate.sides / (problem.solid.room(points[problem.solid.inside(points)], plate.inward).min() + DRAWN)
    counts = np.where(
        depths > LONGEST_SHARE, np.maximum(np.ceil(depths / LONGEST_SHARE - OVERLONG), 2), 1 + (depths > COMPACT)
    )
    counts = np.where((depths > LONGEST_SHARE) & (problem.solid.kind is MemberKind.BEAM), np.maximum(counts, 4), counts)
    if is_a_wall_on_a_slab(problem, plate):  # with no node in its middle, the moment there is exact
        counts += (counts % 2) * (plate.sides == plate.sides.max())
    counts = np.where([_is_plane_along(problem, way) for way in plate.axes], 1, counts)
    return np.maximum(counts, [2 if axis in halved else 1 for axis in (0, 1)]).astype(int)


def _is_plane_along(problem: SpaceProblem, way: Array) -> bool:
    """Whether every plate spans the member this way, so that nothing changes along it."""
    width = float(problem.solid.sides @ np.abs(way))
    return all(2 * plate.reach(way) >= width - DRAWN for plate in problem.plates.values())


def _grid(middle: Array, sides: Array, counts: Array) -> Array:
    return middle + sides * np.array(list(product(*((np.arange(count) + 0.5) / count - 0.5 for count in counts))))


def _hinge(problem: SpaceProblem, plate: SpacePlate, force: Array) -> tuple[Array, Array]:
    """Its nodes lie on the ties, straight behind it. One that is pulled has bars, and a node only for its shear."""
    distance, sheared = problem.solid.axis_distance, norm(plate.axes @ force) > IDLE * problem.total_load
    if force @ plate.inward < -IDLE * problem.total_load / 2:
        return plate.behind(np.zeros((int(sheared), 2)), distance), plate.at[None]
    return plate.behind(_grid(np.zeros(2), plate.sides, _counts(problem, plate, ())), distance), np.zeros((0, 3))


def _bed(problem: SpaceProblem, load: SpaceLoad, coarse: bool) -> tuple[Array, Array]:
    """Nodes in rows over the part of a bed that presses, on the ties; and the share of the pressure that each takes.

    Each row lies at the centroid of its pressure.
    """
    assert load.bed is not None
    plate, places, weights = load.plate, [], []
    for axis, count in enumerate(_counts(problem, plate, (0, 1))):
        along = load.bed.sum(axis=1 - axis)
        pressing = np.flatnonzero(along > NO_FORCE)
        edges = np.linspace(pressing[0], pressing[-1] + 1, (-(-count // 2) if coarse and count > 2 else count) + 1)
        places.append(pressure_between(along, edges / len(along) - 0.5)[1] * plate.sides[axis])
        weights.append(np.diff(np.clip(edges[:, None] - np.arange(len(along)), 0, 1), axis=0))
    shares = (weights[0] @ load.bed @ weights[1].T).ravel()
    nodes = plate.behind(np.round(list(product(*places)), NOISE_DIGITS), problem.solid.axis_distance)
    return nodes[shares > NO_PULL], shares[shares > NO_PULL]


def _section(
    problem: SpaceProblem, plate: SpacePlate, resultant: Array, counts: Array, depth: float, stress: Stress | None
) -> tuple[Array, Array]:
    """The nodes behind a load or a cut, and the ends of its bars. Only a cut has the `stress` of a block."""
    distance, sides = problem.solid.axis_distance, plate.sides
    push, shear = float(resultant[:3] @ plate.inward), plate.axes @ resultant[:3]
    first_moments = plate.axes @ np.cross(plate.inward, resultant[3:])
    small = NO_PULL * (norm(resultant[:3]) + norm(resultant[3:]) / sides.max())
    first_moments[np.abs(first_moments) <= small * sides] = 0.0
    outermost = sides / 2 - np.minimum(distance, sides / 4)
    twisted = np.abs(resultant[3:] @ plate.inward) > small * sides.max()
    counts = np.maximum(counts, 1 + twisted)

    if push < -small and (np.abs(first_moments) <= -push * outermost).all():
        bars = _pulled_bars(first_moments / push, sides / 4, outermost, counts) if stress else np.zeros((1, 2))
        return plate.behind(bars if twisted or norm(shear) > small else bars[:0], distance), plate.behind(bars, 0.0)
    bars, middle, pull = np.zeros((0, 2)), np.zeros(2), 0.0
    if first_moments.any():
        bars, middle, pull = _cracked(push, first_moments, sides, outermost, counts, stress)
    loaded = sides - 2 * np.abs(middle)
    places = _grid(middle, loaded, np.where((loaded < sides / 2) & (loaded < loaded[::-1]) & ~twisted, 1, counts))
    if push + pull > STEEPEST_SLIDE * np.hypot(push + pull, norm(shear)):  # its nodes lie on its line of action
        nodes = plate.behind(places + depth * shear / (push + pull), depth)
        if (problem.solid.clearance(nodes) >= min(depth, distance) / 2 - DRAWN).all():
            return nodes, plate.behind(bars, 0.0)
    return plate.behind(places, max(depth, distance)), plate.behind(bars, 0.0)


def _pulled_bars(at: Array, quarters: Array, outermost: Array, counts: Array) -> Array:
    """The groups of bars of a section that is all in tension, with its resultant `at` a place between them."""
    reach = (quarters if (np.abs(at) / quarters).sum() < 1 else outermost) * ((counts > 1) | (at != 0))
    corners = np.unique(reach * np.array(list(product((-1, 1), repeat=2))) + 0.0, axis=0)
    return corners[1 + corners @ (at / np.maximum(reach, DRAWN) ** 2) > 0]


def _cracked(
    push: float, first_moments: Array, sides: Array, outermost: Array, counts: Array, stress: Stress | None
) -> tuple[Array, Array, float]:
    """The groups of bars, the middle of the stress block, and the least pull that keeps the block to its `stress`."""
    shares, away = np.abs(first_moments) / sides, -np.sign(first_moments)
    main, other = np.argsort(-shares, kind="stable")
    bars = np.zeros((2, 2))
    if shares[other] >= ON_BOTH_SIDES * shares[main]:
        bars = away * np.where(np.eye(2), outermost, sides / 4)
        centre = bars.mean(axis=0)
    else:
        centre = away * sides / 4 * shares / shares[main] / ON_BOTH_SIDES / 2
        bars[:, other] = [-sides[other] / 4, sides[other] / 4]
        centre[main] = bars[:, main] = away[main] * outermost[main]
        bars = bars if counts[other] > 1 else centre[None]

    most = abs(push) + 2 * float((np.abs(first_moments) / outermost).sum())
    pulls = np.append(0.0, max(LEAST_PULL * push, -push, 0.0) + PULLS * most)
    blocks = np.maximum(push + pulls, NO_PULL * most * PULLS[0])
    middles = (first_moments + np.outer(pulls, centre)) / blocks[:, None]
    areas = (sides - 2 * np.abs(middles)).clip(0).prod(axis=1) * (push + pulls > 0)
    # Bars pull only if the block is under half the depth. Beyond that they would be in compression themselves.
    beyond = (np.abs(middles[:, main]) < sides[main] / 4) & (areas > 0)
    best = int(np.argmax((areas / blocks)[: np.argmax(np.append(beyond, True)) + 1]))
    k = bisect_left(
        range(best), True, key=lambda k: areas[k] > 0 and (not stress or areas[k] * stress(areas[k]) >= blocks[k])
    )
    return bars if k else bars[:0], middles[k], float(pulls[k])
