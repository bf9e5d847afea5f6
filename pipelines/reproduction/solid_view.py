"""The paper's beam as a solid, in oblique projection. It is drawn with matplotlib, so it needs no OpenGL."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from fem.elastic.analysis import Solution
from fem.elastic.interpolation import interpolation
from fem.fields.trajectories import COMPRESSION
from fem.meshing.mesh import CONCRETE, Mesh
from fem.model.arrays import Array
from fem.model.tensors import IN_PLANE, plane_principal
from pipelines.case.case import Case
from pipelines.figures.member import STEEL, round_ticks
from pipelines.results.case_result import LoadCaseResult

RECEDING = np.array([0.42, 0.3])  # where a millimetre away from the eye goes on the page
CLOSE, STROKES = 330.0, 15.0  # mm to each side of the node that its close view shows; and between two strokes
# A quadratic triangle as four flat ones.
QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])


def project(points: Array) -> Array:
    return points[..., :2] - points[..., 2:] * RECEDING


def _seen_faces(mesh: Mesh) -> list[Array]:
    """The facets of the box of concrete on its front, its top and its right end."""
    concrete = np.zeros(len(mesh.points), bool)
    concrete[mesh.cells[mesh.material == CONCRETE]] = True
    return [mesh.boundary(concrete & np.isclose(mesh.points[:, k], mesh.points[concrete, k].max())) for k in (2, 1, 0)]


def _prism(ax: Axes, ring: Array, back: float, front: float, zorder: float) -> None:
    """An anticlockwise ring, drawn out along z. Its sides are painted from the far corner to the near one."""
    ends = [project(np.column_stack([ring, np.full(len(ring), z)])) for z in (back, front)]
    steps = np.roll(ring, -1, axis=0) - ring
    seen = np.flatnonzero(steps[:, 1] * RECEDING[0] - steps[:, 0] * RECEDING[1] > 0)
    for k in sorted(seen, key=lambda k: (ring[k, 1] + steps[k, 1] / 2, ring[k, 0])):
        quad = [ends[0][k], ends[0][(k + 1) % len(ring)], ends[1][(k + 1) % len(ring)], ends[1][k]]
        ax.add_patch(
            patches.Polygon(
                np.array(quad), facecolor="#9a9a9a" if steps[k, 0] else "#707070", edgecolor="k", lw=0.3, zorder=zorder
            )
        )
    ax.add_patch(patches.Polygon(ends[1], facecolor=STEEL, edgecolor="k", lw=0.3, zorder=zorder))


def _frame(ax: Axes, case: Case) -> None:
    half, section, (_, _, length, height) = case.shape.thickness / 2, case.sections[0], case.shape.polygon.bounds
    for support in case.tables.supports:
        _prism(ax, support.at + np.array([[-1, -0.4], [1, -0.4], [1, 0], [-1, 0]]) * support.width / 2, -half, half, 0)
    ring = np.array(section.polygon.exterior.coords)[:-1]
    _prism(ax, ring, -half - section.h, -half, 0)
    _prism(ax, ring, half, half + section.h, 5)
    front, back = (
        project(np.array([[0, 0, z], [length, 0, z], [length, height, z], [0, height, z]])) for z in (half, -half)
    )
    ax.add_collection(
        LineCollection(
            [
                front[[0, 1, 2, 3, 0]],
                np.array([front[1], back[1], back[2], back[3], front[3]]),
                np.array([front[2], back[2]]),
            ],
            colors="k",
            linewidths=0.7,
            zorder=4,
        )
    )
    ax.set(aspect="equal", xlim=(-110, length + 90), ylim=(-130, height + 90))
    ax.axis("off")


def plot_model(ax: Axes, case: Case, mesh: Mesh) -> Axes:
    for facets, shade in zip(_seen_faces(mesh), ("#e9e7e1", "#f7f6f2", "#d5d2ca"), strict=True):
        ax.add_collection(
            PolyCollection(
                list(project(mesh.points[facets[:, :3]])), facecolors=shade, edgecolors="#777", linewidths=0.3, zorder=1
            )
        )
    _frame(ax, case)
    ax.set_ylim(-300, 680)
    section = case.sections[0]
    for way in (1, -1):
        x, y = project(np.array([*section.at, way * (case.shape.thickness / 2 + section.h)]))
        ax.annotate(
            "",
            (x, y),
            (x, y + 130),
            arrowprops={"arrowstyle": "-|>", "color": "k", "shrinkB": 0},
            zorder=6 if way > 0 else 0,
            annotation_clip=False,
        )
        ax.text(
            x - 14 * way,
            y + 105,
            "P/2",
            ha="right" if way > 0 else "left",
            size=8,
            zorder=7,
            bbox={"facecolor": "white", "lw": 0, "pad": 0.8},
        )
    for label, step in (("1", [110, 0, 0]), ("2", [0, 110, 0]), ("3", [0, 0, 150])):
        origin, tip = np.array([620, -220]), project(np.array(step, float))
        ax.annotate(
            label,
            tuple(origin),
            tuple(origin + 1.25 * tip),
            ha="center",
            va="center",
            size=7,
            arrowprops={"arrowstyle": "<-", "lw": 0.6, "shrinkA": 0, "shrinkB": 0},
            annotation_clip=False,
        )
    return ax


def _levels(limit: float) -> Sequence[float]:
    return MaxNLocator(20, symmetric=True).tick_values(-limit, limit)


def plot_on_solid(ax: Axes, case: Case, found: LoadCaseResult, values: Array, limit: float) -> Axes:
    """Nodal values on the concrete's faces, with the compression trajectories over the front one."""
    assert found.solution is not None
    mesh, levels = found.solution.mesh, _levels(limit)
    x, y = project(mesh.points).T
    for facets in _seen_faces(mesh):
        ax.tricontourf(
            Triangulation(x, y, facets[:, QUARTERS].reshape(-1, 3)),
            values,
            levels=levels,
            cmap="RdBu_r",
            extend="both",
            zorder=1,
        )
    front = -case.shape.thickness / 2 * RECEDING
    ax.add_collection(
        LineCollection(
            [line.points + front for line in found.trajectories if line.family == COMPRESSION],
            colors="k",
            linewidths=0.3,
            alpha=0.55,
            zorder=3,
        )
    )
    _frame(ax, case)
    corner = (front[0] + case.sections[0].at[0] - CLOSE, front[1])
    ax.add_patch(
        patches.Rectangle(corner, 2 * CLOSE, case.shape.polygon.bounds[3], fill=False, lw=0.7, ls="--", zorder=6)
    )
    return ax


def plot_node(ax: Axes, case: Case, solution: Solution, values: Array, limit: float, label: str) -> Axes:
    """The front face about the section: nodal values, and a stroke along the principal compression at even places."""
    mesh, section, height = solution.mesh, case.sections[0], case.shape.polygon.bounds[3]
    face = Triangulation(mesh.points[:, 0], mesh.points[:, 1], _seen_faces(mesh)[0][:, QUARTERS].reshape(-1, 3))
    filled = ax.tricontourf(face, values, levels=_levels(limit), cmap="RdBu_r", extend="both", alpha=0.8)
    x, y = np.meshgrid(section.at[0] + np.arange(-CLOSE, CLOSE + 1, STROKES), np.arange(STROKES / 2, height, STROKES))
    places = np.column_stack([x.ravel(), y.ravel()])
    places = places[~shapely.dwithin(shapely.points(places), section.polygon, 2.0)]
    on_the_face = np.column_stack([places, np.full(len(places), case.shape.thickness / 2 - 1)])
    _, least, angle = plane_principal((interpolation(mesh, on_the_face) @ solution.stress)[:, IN_PLANE])
    full = np.percentile(-least, 90)
    half = 0.6 * STROKES * np.clip(-least / full, 0, 1.3)[:, None] * np.column_stack([-np.sin(angle), np.cos(angle)])
    ax.add_collection(
        LineCollection(list(np.stack([places - half, places + half], axis=1)), colors="k", linewidths=0.8)
    )
    ax.add_patch(
        patches.Polygon(np.array(section.polygon.exterior.coords), facecolor=STEEL, edgecolor="w", lw=0.5, zorder=5)
    )
    ax.set(
        aspect="equal",
        xlim=section.at[0] + np.array([-CLOSE, CLOSE]),
        ylim=(0, height),
        xlabel="x [mm]",
        ylabel="y [mm]",
    )
    ax.figure.colorbar(filled, ax=ax, label=label, ticks=round_ticks(_levels(limit)), shrink=0.85)
    return ax
