"""The least tie work for the forces on a plane truss, by a linear program that shares no code with the search.

    python benchmarks/least_tie_work.py EXAMPLE ...

The forces stay on the truss's own nodes. Ties run along x and y, an axis distance or more from every face but a clamped
one. Struts join any two points of a fine grid, with no rule on their angles or widths.
"""

import sys
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.optimize import linprog

import pipelines

POINTS = 250  # of the even grid, in the concrete
SLACK = 1.0  # mm


def grid_lines(polygon, inset, loaded):
    """Those of an even grid, of the corners of the place where ties may lie, and of the loaded nodes."""
    step, marked = np.sqrt(polygon.area / POINTS), np.vstack([loaded, shapely.get_coordinates(inset.simplify(SLACK))])
    for low, high, own in zip(inset.bounds[:2], inset.bounds[2:], marked.T, strict=True):
        own, even = np.unique(own.round(3)), np.linspace(low, high, round((high - low) / step) + 1)
        yield np.sort([*own, *even[np.abs(even[:, None] - own).min(axis=1) > step / 2]])


def least_tie_work(polygon, axis_distance, loaded, forces):
    """In the units of the `forces`, which act at the points `loaded`, times those of length."""
    inset = polygon.buffer(-axis_distance, join_style="mitre")
    xs, ys = grid_lines(polygon, inset, loaded)
    points = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    at = np.linalg.norm(points - loaded[:, None], axis=2).argmin(axis=1)
    for_ties, concrete = inset.buffer(SLACK, join_style="mitre"), polygon.buffer(SLACK, join_style="mitre")
    kept = np.union1d(np.flatnonzero(shapely.contains_xy(for_ties, *points.T)), at)
    points, at = points[kept], np.searchsorted(kept, at)
    pairs = np.column_stack(np.triu_indices(len(points), 1))
    shapely.prepare(concrete)
    struts = pairs[shapely.covers(concrete, shapely.linestrings(points[pairs]))]
    rows = (np.flatnonzero(points[:, axis] == line) for axis in (0, 1) for line in np.unique(points[:, axis]))
    ties = np.array([pair for row in rows for pair in pairwise(row)])
    lines = shapely.linestrings(points[ties])
    ties = ties[shapely.covers(for_ties, lines) | (np.isin(ties, at).any(axis=1) & shapely.covers(concrete, lines))]
    members = np.vstack([ties, struts])
    spans = points[members[:, 1]] - points[members[:, 0]]
    lengths, is_a_tie = np.linalg.norm(spans, axis=1), np.arange(len(members)) < len(ties)
    pulls = spans / lengths[:, None] * np.where(is_a_tie, 1.0, -1.0)[:, None]
    places = (2 * members[..., None] + [0, 1]).ravel(), np.repeat(np.arange(len(members)), 4)
    balance = sparse.csr_array((np.stack([pulls, -pulls], axis=1).ravel(), places), (points.size, len(members)))
    loads, scale = np.zeros_like(points), np.abs(forces).max()
    np.add.at(loads, at, forces / scale)
    free = slice(3, None)  # the first two points lie one over the other, and take up what rounding leaves
    found = linprog(lengths * is_a_tie, A_eq=balance[free], b_eq=-loads.ravel()[free], method="highs-ipm")
    return found.fun * scale


def of_a_result(result):
    """For each load case, the truss's tie work and the least, in kN·m."""
    for found in result.load_cases:
        truss = found.verdict.truss
        loaded, forces = truss.points[[e.node for e in truss.external]], np.array([e.force for e in truss.external])
        least = least_tie_work(result.case.shape.polygon, result.case.axis_distance, loaded, forces)
        yield found.name, truss.tie_work / 1e6, least / 1e6


if __name__ == "__main__":
    for name in sys.argv[1:]:
        for load_case, own, least in of_a_result(pipelines.run(name)):
            print(f"{name}, {load_case}: {own:.0f} kN·m against {least:.0f}", flush=True)
