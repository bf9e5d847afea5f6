"""Reinforcing bars, bonded to the mesh as chains of axial elements."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from fem.elastic.interface import concrete_alone
from fem.elastic.interpolation import interpolation
from fem.meshing.mesh import Mesh
from fem.meshing.sizing import mesh_size
from fem.model.arrays import Array
from fem.model.member import Bar, Model

MOST_CHAINS = 6  # across the thickness, for one row of bars
SOUNDINGS = 50  # along a bar, for the least thickness


@dataclass(frozen=True, eq=False)
class BarElements:
    """Element i joins `points[ends[i]]` and belongs to `bar[i]`. The points follow the mesh through `carrier`."""

    points: Array
    ends: Array
    area: Array
    bar: Array
    carrier: sparse.csr_array

    @property
    def length(self) -> Array:
        return np.linalg.norm(self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]], axis=1)

    @property
    def strain(self) -> sparse.csr_array:
        """The matrix that takes displacements to each bar element's strain."""
        d = self.points.shape[1]
        slope = (self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]) / self.length[:, None] ** 2
        change = self.carrier[self.ends[:, 1]] - self.carrier[self.ends[:, 0]]
        parts = [sparse.kron(sparse.diags_array(slope[:, a]) @ change, np.eye(d)[a : a + 1], "csr") for a in range(d)]
        return sparse.csr_array(sum(parts[1:], parts[0]))

    def stiffness(self, modulus: float) -> sparse.csr_array:
        strain = self.strain
        return (strain.T @ (sparse.diags_array(modulus * self.area * self.length) @ strain)).tocsr()


def _positions_across(model: Model, bar: Bar) -> Array:
    """Where the bars lie in z: the outer ones as far from the sides as from the nearest face."""
    if bar.count == 1:
        return np.zeros(1)
    middle = shapely.Point(np.add(bar.start, bar.end) / 2)
    thickness = model.shape.thickness_at(np.linspace(bar.start, bar.end, SOUNDINGS)).min()
    reach = thickness / 2 - min(model.shape.polygon.boundary.distance(middle), thickness / 4)
    return np.linspace(-reach, reach, min(bar.count, MOST_CHAINS))


def embed_bars(model: Model, mesh: Mesh) -> BarElements | None:
    """Cut the model's bars into elements half a cell long, the spacing of the mesh's nodes."""
    if not model.bars:
        return None
    points, ends, area, owner = [], [], [], []
    placed = 0
    for index, bar in enumerate(model.bars):
        count = int(np.ceil(2 * np.linalg.norm(np.subtract(bar.end, bar.start)) / mesh_size(model)))
        chain = np.linspace(bar.start, bar.end, count + 1)
        across = np.zeros(1) if mesh.dimension == 2 else _positions_across(model, bar)
        for z in across:
            points.append(np.column_stack([chain, np.full(count + 1, z)])[:, : mesh.dimension])
            ends.append(placed + np.arange(count)[:, None] + [0, 1])
            area.append(np.full(count, bar.area / len(across)))
            owner.append(np.full(count, index))
            placed += count + 1
    at, host = np.vstack(points), mesh if model == model.bonded else concrete_alone(mesh)
    return BarElements(at, np.vstack(ends), np.concatenate(area), np.concatenate(owner), interpolation(host, at))
