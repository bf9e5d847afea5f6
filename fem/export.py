"""Meshes, solutions and trajectories as files for Gmsh and ParaView."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fem.elastic import Solution
from fem.mesh import Mesh
from fem.tensors import principal
from fem.trajectories import Trajectory
from fem.vtkxml import write_grid, write_lines


def write_msh(path: Path, mesh: Mesh) -> None:
    """Gmsh's text format 2.2, with a physical group for each material."""
    import meshio

    tags = [mesh.material + 1]
    names = {
        name: np.array([i + 1, mesh.dimension]) for i, name in enumerate(("concrete", "steel")) if i in mesh.material
    }
    meshio.Mesh(
        mesh.points_3d,
        [("triangle6" if mesh.dimension == 2 else "tetra10", mesh.cells)],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data=names,
    ).write(path, "gmsh22", binary=False, float_fmt=".12g")


def write_field(path: Path, solution: Solution) -> None:
    largest, smallest, along_largest, along_smallest = principal(solution.stress)
    arrays = {
        "S": solution.stress,
        "E": solution.strain,
        "S11": solution.stress[:, 0],
        "E11": solution.strain[:, 0],
        "S_max": largest,
        "S_min": smallest,
        "dir_max": along_largest,
        "dir_min": along_smallest,
    }
    displacement = np.pad(solution.displacement, ((0, 0), (0, 3 - solution.mesh.dimension)))
    write_grid(path, solution.mesh, {"U": displacement, **arrays}, {"material": solution.mesh.material})


def write_trajectories(path: Path, lines: Sequence[Trajectory]) -> None:
    stress = np.concatenate([np.zeros(0), *(line.stress for line in lines)])
    family = np.array([line.family for line in lines], np.int32)
    write_lines(path, [line.points for line in lines], {"stress": stress}, {"family": family})
