"""A stress field from another solver, and whether it belongs to the case."""

from itertools import pairwise

import numpy as np
import shapely

from fem.errors import ModelError
from fem.fields.plane import PlaneField
from fem.formats.vtk_stresses import import_field
from pipelines.case.case import Case
from pipelines.case.files import beside
from stm.actions.load_nodes import find_load_nodes
from stm.actions.problem import Problem
from stm.actions.reactions import find_clamps
from stm.domain.vectors import cross

MOST_IMBALANCE = 0.15  # a coarse mesh's averaged stresses miss by up to about a tenth
CUT_POINTS = 400


def read_field(case: Case, problem: Problem) -> tuple[PlaneField, list[str]]:
    field = _read(case)
    return field, balance_warnings(problem, field)


def _read(case: Case) -> PlaneField:
    analysis, units = case.tables.analysis, case.units
    try:
        return import_field(
            beside(case.folder, analysis.field or "", "analysis.field"),
            case.shape,
            array=analysis.array,
            order=analysis.field_order,
            stress_unit=analysis.field_unit or units.size("stress"),
            length_unit=analysis.field_length_unit or units.size("length"),
        )
    except ModelError as error:
        raise case.error("analysis.field", units.message(error)) from error


def balance_warnings(problem: Problem, field: PlaneField) -> list[str]:
    """Cut the member between its plates, and set the field's forces and moment on each cut against statics."""
    region, load_nodes = problem.region, find_load_nodes(problem)
    forces = [(e.plate, np.append(e.force, 0.0)) for e in load_nodes]
    forces += [(clamp.plate, clamp.resultant) for clamp in find_clamps(problem, load_nodes)]
    bounds, wanted, found = np.reshape(region.polygon.bounds, (2, 2)), [], []
    for k in (0, 1):
        spans = [(p.at[k] - abs(p.along[k]) * p.width / 2, p.at[k] + abs(p.along[k]) * p.width / 2) for p, _ in forces]
        for a, b in pairwise(sorted({*bounds[:, k], *(end for span in spans for end in span)})):
            at = (a + b) / 2
            if b - a < region.typical_width / 4 or any(low < at < high for low, high in spans):
                continue
            points, step = np.full((CUT_POINTS, 2), at), np.ptp(bounds[:, 1 - k]) / CUT_POINTS
            points[:, 1 - k] = bounds[0, 1 - k] + (np.arange(CUT_POINTS) + 0.5) * step
            centre, points = points.mean(axis=0), points[shapely.contains_xy(region.polygon, *points.T)]
            traction = field(points)[:, [[0, 2], [2, 1]][k]] * step * region.thickness
            found.append([*traction.sum(axis=0), cross(points - centre, traction).sum() / region.typical_width])
            behind = [
                [*f[:2], (cross(p.at - centre, f[:2]) + f[2]) / region.typical_width] for p, f in forces if p.at[k] < at
            ]
            wanted.append(-np.sum([[0.0] * 3, *behind], axis=0))
    size = float(np.linalg.norm(wanted))
    if not size or (miss := float(np.linalg.norm(np.subtract(found, wanted))) / size) <= MOST_IMBALANCE:
        return []
    return [
        "The imported field does not balance the case's loads: "
        f"across cuts through the member it misses them by {miss:.0%}, "
        f"and its forces are {np.linalg.norm(found) / size:.3g} times theirs. Check analysis.field_unit, "
        "the order of its "
        "components, and that it is of this load case. Strutline's own analysis is used in its place."
    ]
