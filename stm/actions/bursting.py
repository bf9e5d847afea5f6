"""Bursting behind a narrow plate: tension that equilibrium alone does not ask for."""

from dataclasses import dataclass

import numpy as np
import shapely

from stm.actions.external import ExternalForce
from stm.domain.region import Region
from stm.domain.stress_field import StressField, normal_stress
from stm.domain.tolerances import SQUARE_ON
from stm.domain.vectors import left, norm, unit

SIGNIFICANT = 0.1  # of the plate's force; less is left to the distributed steel
STRAIGHT = 0.1  # the most shear on the line of action, beside the compression along it
STATIONS = 200  # along a line of action
FADED = 0.02  # of its peak: where the tension ends


@dataclass(frozen=True, eq=False)
class Burst:
    """A zone of tension across the line of action of `load_node`: its resultant, and its centroid's depth."""

    load_node: ExternalForce
    tension: float
    depth: float


def find_bursts(region: Region, load_nodes: tuple[ExternalForce, ...], field: StressField) -> list[Burst]:
    """The bursting zones: tension across a plate's force, which fades again where that force still dominates."""
    bursts = []
    for load_node in load_nodes:
        if (
            load_node.push < SQUARE_ON * norm(load_node.force)
            or load_node.plate.height
            or load_node.share < 1
            or load_node.role == "weight"
        ):
            continue
        inward, depth = load_node.plate.inward, region.depth_under(load_node.plate)
        ray = shapely.LineString([load_node.plate.at, load_node.plate.at + depth * inward])
        depth = min(depth, ray.intersection(region.polygon).length)
        facing = [
            e
            for e in load_nodes
            if e.plate.inward @ inward < -SQUARE_ON and ray.distance(shapely.Point(e.plate.at)) < e.plate.width / 2
        ]
        depths = (np.arange(STATIONS) + 0.5) * depth / STATIONS
        stress = field(load_node.plate.at + depths[:, None] * inward)
        across, along = normal_stress(stress, left(inward)), normal_stress(stress, inward)
        first = int(np.argmax(across > 0))
        fading = (np.arange(STATIONS) > first) & (across <= FADED * np.maximum.accumulate(across))
        if first == 0 or not fading.any():
            continue
        last = int(np.argmax(fading))
        if facing and last > STATIONS // 2:  # two plates that face each other share one zone
            last = STATIONS // 2
        if last <= first or not (across[first:last] > 0).any():
            continue
        zone = slice(first, last)
        tension = (
            float(across[zone] @ region.thicknesses(load_node.plate.at + depths[zone, None] * inward))
            * depth
            / STATIONS
        )
        # Where the force turns aside, as over the bearing of a beam, the tension belongs to that turn.
        shear = normal_stress(stress, unit(inward + left(inward))) - (across + along) / 2
        straight = -along[zone].mean() > max(2 * across[zone].mean(), abs(shear[zone].mean()) / STRAIGHT)
        centroid = float(np.average(depths[zone], weights=across[zone]))
        # By T = F (1 - a/b) / 4, a plate with less room than this beside it causes no significant bursting.
        room = region.room((load_node.plate.at + centroid * inward)[None], left(inward)[None])[0]
        if (
            tension >= SIGNIFICANT * load_node.push
            and straight
            and 2 * room * (1 - 4 * SIGNIFICANT) >= load_node.plate.width
        ):
            bursts.append(Burst(load_node, tension, centroid))
    return bursts
