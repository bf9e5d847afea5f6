"""What a cracked analysis shows: when it cracks, what fails, and how the member is in service."""

from dataclasses import dataclass

import numpy as np
import shapely

from fem.cracked import laws
from fem.cracked.path import Response, Step
from fem.mesh import CONCRETE
from fem.model import Array
from fem.sizing import reentrant_corners
from fem.tensors import IN_PLANE, plane_principal

CRUSHED = 0.98  # of the strength that the cracks leave


@dataclass(frozen=True)
class Failure:
    """At the peak: the bars that yield in tension or pull out, the web steel that yields, and where concrete
    crushes.
    """

    yielded: tuple[int, ...]
    slipped: tuple[int, ...]
    web: tuple[str, ...]
    crushing: tuple[float, float] | None


@dataclass(frozen=True)
class Service:
    """The greatest displacement, and the widest crack across each bar."""

    deflection: float
    crack_widths: tuple[float, ...]


def bar_strains(response: Response, step: Step) -> list[Array]:
    """The strain along each bar, link by link."""
    links = response.body.links
    return [step.state.link_strain[links.bar == i] for i in range(len(response.body.model.bars))] if links else []


def bar_stresses(response: Response, step: Step) -> Array:
    """The least and the greatest stress of each bar."""
    links, stress = response.body.links, step.state.link_stress
    bars = range(len(response.body.model.bars))
    return np.array(
        [[stress[links.bar == i].min(), stress[links.bar == i].max()] for i in bars] if links else []
    ).reshape(-1, 2)


def failure(response: Response) -> Failure:
    body, peak = response.body, response.peak
    state, bars, modulus = peak.state, body.model.bars, body.model.steel.E
    yielded: list[int] = []
    slipped: list[int] = []
    for index, bar in enumerate(bars if body.links else ()):
        assert body.links is not None
        plastic = (body.links.bar == index) & (modulus * state.link_strain >= 0.999 * body.link_fy)
        if (plastic & (body.link_fy >= bar.fy)).any():
            yielded.append(index)
        elif plastic.any():
            slipped.append(index)
    spread = (
        (body.volume * ~body.elastic) @ (modulus * state.strain[:, :2] >= body.strengths.web_fy) / body.volume.sum()
    )
    web = tuple(
        axis for axis, share, ratio in zip("xy", spread, body.strengths.web, strict=True) if ratio and share > 0.01
    )
    used = -state.principal_stress[1] / (peak.damage.softened * body.strengths.plastic) * ~body.elastic
    worst = int(np.argmin(np.where(used >= CRUSHED, body.averaged(state, state.principal_strain[1]), 0)))
    x, y = body.points[worst]
    return Failure(tuple(yielded), tuple(slipped), web, (float(x), float(y)) if used[worst] >= CRUSHED else None)


def cracking_factor(response: Response) -> float | None:
    """The load factor at which the elastic tension first reaches the tensile strength, away from singular points."""
    body, elastic = response.body, response.elastic
    model, mesh = body.model, elastic.mesh
    corners = [reentrant_corners(np.array(ring.coords)) for ring in shapely.get_rings(model.shape.straight)]
    singular = [*shapely.points(np.vstack(corners)), *(section.polygon for section in model.sections)]
    nodes = np.unique(mesh.cells[mesh.material == CONCRETE])
    if singular:
        nodes = nodes[
            ~shapely.dwithin(shapely.points(mesh.points[nodes]), shapely.GeometryCollection(singular), body.radius / 2)
        ]
    tension = plane_principal(elastic.stress[nodes][:, IN_PLANE])[0].max(initial=0)
    factor = body.strengths.tensile / tension if tension > 0 else np.inf
    return float(factor) if 0 < factor <= response.peak.factor * 1.05 else None


def service(response: Response, factor: float) -> Service | None:
    """The member at a load factor, if it gets there.

    A crack's width is the mean strain of its bar times the crack spacing.
    """
    k = next((k for k, step in enumerate(response.steps) if step.factor >= factor), None)
    if k is None:
        return None
    body, (before, after) = response.body, response.steps[k - 1 : k + 1]
    share = (factor - before.factor) / (after.factor - before.factor)
    cracked = factor > (cracking_factor(response) or np.inf)
    widths = []
    for bar, first, second in zip(
        body.model.bars, bar_strains(response, before), bar_strains(response, after), strict=True
    ):
        axis = shapely.LineString([bar.start, bar.end])
        depth = min(body.model.shape.polygon.boundary.distance(axis.centroid), 7.5 * bar.diameter)
        cover = min(depth, body.model.shape.thickness / (bar.count + 1)) - bar.diameter / 2
        spacing = laws.crack_spacing(max(cover, 0), bar.diameter, bar.area / (2.5 * depth * body.model.shape.thickness))
        window = min(max(round(spacing / axis.length * len(first)), 1), len(first))
        strain = float(np.convolve(first + share * (second - first), np.ones(window) / window, "valid").max())
        widths.append(max(strain, 0.0) * spacing * cracked)
    u = before.u + share * (after.u - before.u)
    return Service(float(np.linalg.norm(u.reshape(-1, 2), axis=1).max()), tuple(widths))
