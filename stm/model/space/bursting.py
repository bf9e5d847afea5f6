"""Where a force must spread within a block, or through a wall's thickness, and so bursts the concrete."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

import numpy as np

from stm.actions.space_problem import SpacePlate, SpaceProblem
from stm.domain.solid import MemberKind, Solid
from stm.domain.tolerances import DRAWN, NO_PULL, SAME_WAY, SQUARE_ON
from stm.domain.vectors import Array, both_ways, norm, unit
from stm.model.space.through_forces import along_the_wall, thin_axis, through_forces
from stm.model.spreading import TIED, spreading_tension
from stm.truss.truss import Truss

COVERS = 0.8  # of the member's width: a plate so wide takes a force as the whole section does


BOTTLE = 0.5, 0.65  # of its length and of its plate: the width to which a strut spreads (EN 1992-1-1, Figure 6.25b)
SPALLING = 0.04  # of the larger of two neighbouring forces (Guyon)


@dataclass(frozen=True, eq=False)
class Bursting:
    """A `tension` along one `axis` of a plate, in a prism of `width`, about `arm` behind it.

    It is carried by `ties`, if any. That of `spalling` lies at the face, behind a plate that stands for the gap between
    two forces.
    """

    source: str
    plate: SpacePlate
    axis: int
    width: float
    arm: float
    tension: float
    ties: tuple[int, ...] = ()
    spalling: bool = False

    @property
    def way(self) -> Array:
        return self.plate.axes[self.axis]

    @property
    def depths(self) -> Array:
        return np.multiply(TIED, self.arm) * [not self.spalling, 1]

    def holds(self, segments: Array) -> Array:
        """Whether each line runs along the tension, and its middle lies where that acts."""
        local, (near, far) = self.plate.local(segments), self.depths
        along = np.abs(np.diff(segments, axis=1)[:, 0] @ self.way)
        aside, depth = np.abs(local[..., 1 - self.axis].mean(axis=1)), local[..., 2].mean(axis=1)
        parallel = along > SQUARE_ON * np.linalg.norm(np.diff(segments, axis=1)[:, 0], axis=1)
        within = (near - DRAWN <= depth) & (depth <= far + DRAWN)
        return parallel & within & (aside <= self.plate.sides[1 - self.axis] / 2 + self.arm)


def member_widths(problem: SpaceProblem, plate: SpacePlate) -> Array:
    """The room on each side of its middle, along each of its axes."""
    return problem.solid.room(plate.at + DRAWN * plate.inward, plate.axes[:, None] * [[1], [-1]])


def backed_axes(problem: SpaceProblem, plate: SpacePlate) -> list[int]:
    """The axes of a plate along which its force spreads to a whole section: that of a plate opposite, beyond the end of
    the spreading.
    """
    widths, found = member_widths(problem, plate).sum(axis=1), []
    for other in problem.plates.values():
        if other.inward @ plate.inward < -SAME_WAY and other.covers(plate.at):
            reaches, depth = np.array([2 * other.reach(way) for way in plate.axes]), plate.local(other.at)[2]
            found += np.flatnonzero(
                (reaches >= COVERS * widths)
                & (COVERS * reaches <= widths)
                & (reaches > plate.sides + DRAWN)
                & (depth > widths / 2)
            ).tolist()
    return sorted(set(found))


def burstings(problem: SpaceProblem, truss: Truss) -> Iterator[Bursting]:
    """The zones of all plates, each in the prism that is centred on its plate and ends half way to the next."""
    solid, claimed, through = problem.solid, set[int](), through_forces(problem, truss)
    for source, given in problem.plates.items():
        push = sum(e.push for e in truss.forces_of(source) if e.push > 0)
        plate, thin = along_the_wall(solid, given), thin_axis(solid, given)
        backed, halves = backed_axes(problem, plate), member_widths(problem, plate).min(axis=1)
        backed += [1 - thin] if source in through and thin is not None else []
        for other in (p for p in problem.plates.values() if p is not given and p.inward @ plate.inward > SAME_WAY):
            offsets = np.abs(plate.local(other.at)[:2])
            axis = int(np.argmax(offsets / (plate.sides + other.sides)))
            halves[axis] = min(halves[axis], offsets[axis] / 2)
        depth = float(solid.room(plate.at, plate.inward))
        for axis, (side, half) in enumerate(zip(plate.sides, halves.tolist(), strict=True)):
            if not push or not (axis == thin or solid.kind is MemberKind.BLOCK or axis in backed):
                continue
            half = min(half, (BOTTLE[0] * depth + BOTTLE[1] * side) / 2) if source in through else half
            arm, tension = spreading_tension(push, side, 2 * half, depth)
            if tension > NO_PULL * push:
                found = Bursting(source, plate, axis, 2 * half, arm, tension)
                segments = truss.segments[truss.ties]
                within = found.holds(segments) & (np.abs(plate.local(segments)[..., axis]) <= half).all(axis=1)
                within &= plate.local(segments)[:, 0, 2] < (depth / 2 if source in through else np.inf)
                ties = tuple(sorted(set(truss.ties[within & (axis in backed)].tolist()) - claimed))
                claimed.update(ties)
                yield Bursting(source, plate, axis, 2 * half, arm, max(tension, truss.forces[list(ties)].sum()), ties)
    yield from _spallings(problem, truss, list(through))


def _spallings(problem: SpaceProblem, truss: Truss, sources: list[str]) -> Iterator[Bursting]:
    """The face between two neighbouring forces stretches, although equilibrium needs no tie there."""
    places = np.reshape([problem.plates[source].at for source in sources], (-1, 3))
    gaps = norm(places[:, None] - places)
    for first, second in combinations(range(len(sources)), 2):
        pair = problem.plates[sources[first]], problem.plates[sources[second]]
        is_next = np.maximum(gaps[first], gaps[second]).min() >= gaps[first, second] - DRAWN
        if is_next and abs(pair[0].local(pair[1].at)[2]) < DRAWN and (plate := _between(problem.solid, *pair)):
            tension = SPALLING * max(truss.push_of(sources[first]), truss.push_of(sources[second]))
            arm = max(gaps[first, second] / 8, problem.solid.axis_distance)
            yield Bursting(sources[first], plate, 0, float(gaps[first, second]), arm, tension, spalling=True)


@lru_cache(4096)
def _between(solid: Solid, first: SpacePlate, second: SpacePlate) -> SpacePlate | None:
    """The face from the middle of one plate to that of the next, unless their gap is shorter than they are."""
    way, gap = unit(second.at - first.at), float(norm(second.at - first.at))
    axes, middle = np.array([way, np.cross(first.inward, way)]), (first.at + second.at) / 2
    if gap < 2 * (first.reach(way) + second.reach(way)) or not solid.inside(middle + DRAWN * first.inward):
        return None
    back, forth = solid.room(middle + DRAWN * first.inward, both_ways(axes[1])).tolist()
    at = middle + (forth - back) / 2 * axes[1]
    return replace(first, at=at, width=gap, breadth=back + forth, axes=axes, diameter=0.0)
