"""Stresses from another solver, in a VTU or VTK file."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fem.errors import ModelError
from fem.model import Array, Shape
from fem.plane import PlaneField, plane_grid, through_thickness

# Where xx, yy and xy lie, by the number of components. VTK's and Abaqus' orders of six agree on these three.
# Ten are six, followed by von Mises' stress and the principal ones.
PLACES = {3: (0, 1, 2), 4: (0, 1, 3), 6: (0, 1, 3), 9: (0, 4, 1), 10: (0, 1, 3)}
NAMES = (("xx", "11"), ("yy", "22"), ("xy", "12", "yx", "21"))
STRESS = re.compile(r"^s(_.*)?$|stress|sigma|sief|sigm|cauchy", re.IGNORECASE)
LEAST_OVERLAP = 0.95  # of the concrete


def read_grid(path: Path) -> Any:
    import pyvista

    if path.suffix.lower() not in (".vtu", ".vtk"):
        raise ModelError(f"{path.name} is not a .vtu or .vtk file")
    try:
        with pyvista.vtk_verbosity("off"), warnings.catch_warnings(action="ignore"):
            grid = pyvista.read(path, force_ext=path.suffix.lower())
    except Exception as error:  # VTK's readers raise what they please
        raise ModelError(f"{path.name} cannot be read as a VTK file ({error})") from error
    if not grid.n_cells:
        raise ModelError(f"{path.name} cannot be read as a VTK file, or has no cells")
    return grid


def plane_stresses(grid: Any, array: str | None, order: str | None) -> tuple[Array, bool]:
    """The file's xx, yy and xy, and whether they belong to its points rather than its cells."""
    tables = {**dict.fromkeys(grid.cell_data, grid.cell_data), **dict.fromkeys(grid.point_data, grid.point_data)}
    tensors = [name for name, table in tables.items() if table[name].size // len(table[name]) in PLACES]
    if array is None:
        likely = [name for name in tensors if STRESS.search(name)]
        likely = next(([name] for name in ("S", "S_Centroid") if name in likely), likely)
        if len(likely) != 1:
            raise ModelError(
                "it is not clear which array holds the stresses; set analysis.array to one of: "
                f"{', '.join(likely or tensors) or '(there is no tensor)'}"
            )
        array = likely[0]
    if array not in tensors:
        raise ModelError(f"there is no tensor array '{array}'; the file has: {', '.join(tensors) or 'none'}")
    values = np.asarray(tables[array][array], float).reshape(len(tables[array][array]), -1)
    stored = tables[array].VTKObject.GetArray(array)
    labels = (
        order.lower().replace(",", " ").split()
        if order
        else [(stored.GetComponentName(k) or "").lower() for k in range(values.shape[1])]
    )
    found = [next((k for k, label in enumerate(labels) if label.endswith(names)), None) for names in NAMES]
    if order and (None in found or len(labels) != values.shape[1]):
        raise ModelError(
            f"analysis.field_order must name all {values.shape[1]} components of '{array}', with xx, "
            "yy and xy among them"
        )
    places = PLACES[values.shape[1]] if None in found else tuple(k or 0 for k in found)
    if None in found and values.shape[1] == 4 and values[:, 1].any() and np.allclose(values[:, 1], values[:, 2]):
        places = (0, 3, 1)  # a 2 × 2 matrix
    if None in found and values.shape[1] == 6 and not values[:, 2:5].any():
        places = (0, 1, 5)  # Voigt's order
    if not np.isfinite(values[:, places]).all():
        raise ModelError(f"the array '{array}' holds values that are not numbers")
    return values[:, places], array in grid.point_data


def import_field(
    path: Path,
    shape: Shape,
    *,
    array: str | None = None,
    order: str | None = None,
    stress_unit: float = 1.0,
    length_unit: float = 1.0,
) -> PlaneField:
    """The file's stresses over `shape`; a solid's are averaged through its thickness. The units are in MPa and mm."""
    import pyvista

    grid = read_grid(path)
    stresses, on_points = plane_stresses(grid, array, order)
    grid = grid.cast_to_unstructured_grid()
    grid.clear_data()
    (grid.point_data if on_points else grid.cell_data)["S"] = stresses * stress_unit
    grid.points = np.asarray(grid.points, float) * length_unit
    grid = grid if on_points else grid.cell_data_to_point_data()
    points, make_field = plane_grid(shape)
    back, front = grid.bounds[4:]
    layered, weights = (
        through_thickness(points, back, front)
        if front - back > 1e-6 * shape.size
        else (np.pad(points, ((0, 0), (0, 1)), constant_values=back), np.ones(1))
    )
    sampled = pyvista.PolyData(layered).sample(grid, tolerance=1e-4 * shape.size)
    weights = sampled["vtkValidPointMask"].reshape(len(points), -1) * weights
    covered = weights.any(axis=1)
    if covered.mean() < LEAST_OVERLAP:
        x0, x1, y0, y1 = grid.bounds[:4]
        raise ModelError(
            f"{path.name} covers only {covered.mean():.0%} of the concrete: it spans ({x0:.6g}, {y0:.6g}) to "
            f"({x1:.6g}, {y1:.6g}) mm. Check its origin, and set analysis.field_length_unit"
        )
    tensors = (
        np.einsum("pl,plk->pk", weights, sampled["S"].reshape(len(points), -1, 3))[covered]
        / weights[covered].sum(axis=1)[:, None]
    )
    return make_field(tensors[KDTree(points[covered]).query(points)[1]])
