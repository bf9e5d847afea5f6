"""A solution and its trajectories as files for ParaView."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fem.elastic.analysis import Solution
from fem.fields.trajectories import Trajectory
from fem.formats.vtk_xml import write_grid, write_lines
from fem.model.tensors import principal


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
    if (contact := solution.contact) is not None:
        for name, values in (("contact_pressure", contact.pressure), ("gap", contact.gap), ("slip", contact.slip)):
            nodal = contact.interface.at_nodes(values)
            arrays[name] = np.pad(nodal, (0, len(solution.stress) - len(nodal)))
    displacement = np.pad(solution.displacement, ((0, 0), (0, 3 - solution.mesh.dimension)))
    write_grid(path, solution.mesh, {"U": displacement, **arrays}, {"material": solution.mesh.material})


def write_trajectories(path: Path, lines: Sequence[Trajectory]) -> None:
    stress = np.concatenate([np.zeros(0), *(line.stress for line in lines)])
    family = np.array([line.family for line in lines], np.int32)
    write_lines(path, [line.points for line in lines], {"stress": stress}, {"family": family})
