"""A problem as the locator sees it: in its standard orientation, with its stress field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from stm.actions.external import ExternalForce
from stm.actions.nibs import Crack, Nib, find_nibs
from stm.actions.problem import Problem
from stm.actions.reactions import Clamp, find_clamps, mirrors_of
from stm.actions.rings import cracks_of_a_ring
from stm.actions.sections import as_cracked_sections, spread_of, through_their_faces
from stm.domain.orientation import DIGITS, Orientation, standard_orientation
from stm.domain.polygons import box_of
from stm.domain.region import Region
from stm.domain.segments import on_lines
from stm.domain.stress_field import StressField, smoothed
from stm.domain.symmetry import Mirror
from stm.domain.tolerances import DRAWN, EXACTLY_ALONG, JUST_ENOUGH, ON_A_LINE
from stm.domain.vectors import Array, heading, length_of, norm
from stm.ground_structure.effort import Effort
from stm.ground_structure.search_settings import MIRRORED_NODE, SMOOTHING
from stm.locate.criteria import Criteria
from stm.locate.face_shear import with_shear_shared
from stm.truss.fidelity import ElasticTension, elastic_tension, tie_misfit
from stm.truss.proof import LEAST_ANGLE
from stm.truss.truss import Truss

Way = Literal["in panels", "along curves", "as sections", "anywhere"]
"""A long or a curved member in panels; any member, with its cuts and clamps as sections; or with those faces free."""


@dataclass(frozen=True, eq=False)
class OrientedProblem:
    """`tie_lines` are the ties of other load cases. The nodes at `pinned` may not move.

    `cracks` must be crossed by ties.
    """

    region: Region
    load_nodes: tuple[ExternalForce, ...]
    clamps: tuple[Clamp, ...]
    field: StressField
    tie_lines: Array
    inclined_ties: bool
    pinned: Array
    effort: Effort
    nibs: tuple[Nib, ...] = ()
    cracks: tuple[Crack, ...] = ()
    way: Way = "as sections"
    least_angle: float = LEAST_ANGLE

    @property
    def in_panels(self) -> bool:
        """Whether its truss keeps its chords along the faces, and its stirrups where they are."""
        return self.way in ("in panels", "along curves")

    @cached_property
    def force_scale(self) -> float:
        faces = [np.abs(clamp.resultant / [1, 1, clamp.plate.width]).max() for clamp in self.clamps]
        return float(max([norm(e.force) for e in self.load_nodes] or faces))

    @cached_property
    def mirrors(self) -> list[Mirror]:
        return mirrors_of(self.region, self.load_nodes, self.clamps, self.force_scale)

    @cached_property
    def smooth_field(self) -> StressField:
        return smoothed(self.field, self.region, SMOOTHING * self.region.typical_width)

    @cached_property
    def tension(self) -> ElasticTension:
        return elastic_tension(self.smooth_field, self.region)

    @cached_property
    def _pressed_faces(self) -> Array:
        """The cuts and clamped faces that have a stress block, and no tie."""
        faces = []
        for face in self.region.clamped:
            pushes = [e.push for e in self.load_nodes if on_lines(np.array([[e.start, e.start]]), face.ends[None])[0]]
            faces += [face.ends] if min(pushes, default=0.0) > 0 else []
        return np.reshape(faces, (-1, 2, 2))

    def on_pressed_faces(self, segments: Array) -> Array:

        return on_lines(segments, self._pressed_faces, DRAWN) & self.region.on_clamp(segments).all(axis=1)

    def with_images(self, truss: Truss, rows: Array) -> Array:
        """Rows of a truss's nodes, and after them their mirror images."""
        for mirror in self.mirrors:
            images = mirror.partners(truss.points, MIRRORED_NODE * self.region.size)[rows]
            rows = np.vstack([rows, images[(images >= 0).all(axis=1)]])
        return rows

    def is_pinned(self, points: Array) -> Array:
        return np.count_nonzero(norm(points[:, None] - self.pinned) < ON_A_LINE, axis=1) > 0

    def misfits(self, segments: Array, headings: Array, ties: Array) -> Array:
        """How far members stray from the field: by their direction, and the `ties` also by how little tension
        is there.
        """
        misfit = tie_misfit(self.smooth_field, segments, headings)
        misfit[ties] += self.tension.remoteness(self.smooth_field, segments[ties], headings[ties])
        return np.where(ties, misfit, 1 - misfit)

    @cached_property
    def slopes(self) -> Array:
        """The sloping faces that are long enough to have bars along them."""
        faces = self.region.faces
        long = length_of(faces) > max(2 * self.region.axis_distance, self.region.typical_width / 3)
        return faces[long & (np.abs(heading(faces)).min(axis=1) > EXACTLY_ALONG)]


def _load_orientation(region: Region, load_nodes: Sequence[ExternalForce]) -> Orientation:
    """The standard orientation in which the loads point down, and then lean left, and then the concrete does."""
    centre = box_of(region.polygon).mean(axis=0)
    scale = sum(float(norm(e.force)) for e in load_nodes)
    loads = [e for e in load_nodes if not e.is_reaction]
    corners = shapely.get_coordinates(shapely.extract_unique_points(region.continued)) - centre
    traits = [
        sum((e.force for e in loads), np.zeros(2)) / scale,
        *(
            sum((((e.plate.at - centre) / region.size) ** p * norm(e.force) for e in group), np.zeros(2)) / scale
            for group in (loads, load_nodes)
            for p in (1, 3)
        ),
        (np.array(region.continued.centroid.coords[0]) - centre) / region.size,
        ((corners / region.size) ** 3).sum(axis=0),
        sum((e.plate.at - centre) * e.plate.width for e in load_nodes) / region.size**2,
    ]
    lying_down = np.ptp(corners, axis=0)[::-1] * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    return standard_orientation(centre, [*np.array(traits)[:, None], lying_down], axis=1)


def _oriented_force(orientation: Orientation, e: ExternalForce) -> ExternalForce:
    reach = {name: round(getattr(e, name), DIGITS) for name in ("near", "far", "rest")}
    force = np.round(orientation.turn @ e.force, DIGITS)
    return replace(e, force=force, plate=orientation.plate(e.plate), slide=orientation.turn @ e.slide, **reach)


def oriented_truss(orientation: Orientation, truss: Truss) -> Truss:
    return replace(
        truss, points=orientation(truss.points), external=tuple(_oriented_force(orientation, e) for e in truss.external)
    )


def _spread(clamp: Clamp, load_nodes: Sequence[ExternalForce]) -> Clamp:
    push = float(clamp.resultant[:2] @ clamp.plate.inward)
    return replace(clamp, spread=push * spread_of(clamp, load_nodes) * (1 - JUST_ENOUGH))


def orient_problem(
    problem: Problem,
    load_nodes: Sequence[ExternalForce],
    field: StressField,
    tie_lines: Array,
    inclined_ties: bool,
    effort: Effort,
    criteria: Criteria,
    way: Way = "as sections",
) -> tuple[OrientedProblem, Orientation]:
    """The problem in its standard orientation, and the orientation that takes its trusses back."""
    given, every = problem.region, find_clamps(problem, load_nodes)
    seats, free = as_cracked_sections(
        problem, load_nodes, every, criteria.strut_stress, way in ("in panels", "along curves")
    )
    orientation = _load_orientation(given, [*load_nodes, *seats])
    load_nodes, free = ([*load_nodes, *seats], free) if way != "anywhere" else (load_nodes, every)
    sense = round(np.linalg.det(orientation.turn))
    clamps = [
        Clamp(
            c.source,
            orientation.plate(c.plate),
            np.round([*orientation.turn @ c.resultant[:2], sense * c.resultant[2]], DIGITS),
        )
        for c in free
    ]
    clamps.sort(key=lambda clamp: tuple(clamp.plate.at))
    region = Region(
        shapely.normalize(shapely.transform(given.polygon, orientation)),
        round(given.thickness, DIGITS),
        round(given.axis_distance, DIGITS),
        tuple(sorted(map(orientation.plate, given.clamped), key=lambda plate: tuple(plate.at))),
        parts=tuple(replace(part, area=shapely.transform(part.area, orientation)) for part in given.parts),
    )
    moved = tuple(sorted((_oriented_force(orientation, e) for e in load_nodes), key=lambda e: (*e.start, *e.force)))
    spread = tuple(_spread(clamp, moved) for clamp in clamps)
    anchors = {load.source for load in problem.loads if load.jacking}
    nibs = tuple(find_nibs(region, [e for e in moved if e.source not in anchors]))
    lines = orientation(np.concatenate([tie_lines, *(tendon.segments for tendon in problem.tendons if tendon.fpy)]))
    oriented = OrientedProblem(
        region, moved, spread, orientation.field(field), lines, inclined_ties, np.zeros((0, 2)), effort, nibs
    )
    cracks = tuple(cracks_of_a_ring(region, oriented.field))
    return replace(oriented, cracks=cracks, way=way, least_angle=criteria.least_angle), orientation.inverse


def placed_back(problem: Problem, back: Orientation, truss: Truss) -> Truss:
    """A truss of the standard orientation as one of the problem."""
    truss = with_shear_shared(oriented_truss(back, truss), problem.region)
    return replace(truss, external=through_their_faces(problem, truss.external))
