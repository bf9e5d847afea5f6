"""Linear elastic analysis of a meshed model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from fem.assembly import cell_stiffness, stiffness
from fem.bars import embed_bars
from fem.boundary import Restraints, load_vector, restraints, rigid_modes, section_cells, section_load
from fem.errors import SolverError
from fem.mesh import Mesh
from fem.model import Array, LoadCase, Model
from fem.recovery import recover
from fem.solver import make_solver

STATICS_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Solution:
    """One load case's result, on a `mesh` in which steel and concrete have their own nodes.

    `strain` and `stress` are (nodes, 6) in the order xx, yy, zz, xy, yz, xz. `applied` and each support's row of
    `reactions` are Fx, Fy, Fz; `reaction_moments` turn about z at each support's middle. `imbalance` is the force and
    moment that loads and reactions leave, beside the loads. `bar_stress` is each bar's least and greatest.
    `hung_shares` is the share of each loaded section's vertical force that enters the concrete below its top flange.
    """

    name: str
    mesh: Mesh
    unknowns: int
    displacement: Array
    strain: Array
    stress: Array
    applied: Array
    reactions: Array
    reaction_moments: Array
    imbalance: float
    bar_stress: Array
    hung_shares: dict[int, float]


def solve(model: Model, mesh: Mesh, load_cases: Sequence[LoadCase]) -> tuple[Solution, ...]:
    """Solve every load case with one factorisation or preconditioner."""
    with threadpool_limits(1):  # our own threads use the cores
        d, held, links = mesh.dimension, restraints(model, mesh), embed_bars(model, mesh)
        bars = links.stiffness(model.steel.E) if links else None
        matrix = stiffness(model, mesh, bars)
        solver = make_solver(model, mesh, matrix, held, bars)
        split, origin = mesh.split_materials()
        modes = rigid_modes((mesh.points - mesh.points.mean(axis=0)) / model.shape.size)
        solutions = []
        for case in load_cases:
            load = load_vector(model, mesh, case)
            u, row_forces = solver(load)
            clamping = (matrix @ u - load) * held.fixed
            resisted = clamping + held.rows.T @ row_forces
            imbalance = np.abs(modes.T @ (load + resisted)).max() / max(np.abs(load).sum(), 1e-300)
            if not imbalance < STATICS_TOLERANCE:
                raise SolverError(f"the elastic solution is out of balance by {imbalance:.1%}; try another mesh_size")
            reactions = _reactions(held, row_forces, clamping)
            bar_stress = np.zeros((len(model.bars), 2))
            if links:
                stress = model.steel.E * (links.strain @ u)
                bar_stress[:] = [[f(stress[links.bar == i]) for f in (np.min, np.max)] for i in range(len(model.bars))]
            displacement = u.reshape(-1, d)[origin]
            solutions.append(
                Solution(
                    case.name,
                    split,
                    len(u),
                    displacement,
                    *recover(model, split, displacement),
                    applied=np.pad(load.reshape(-1, d).sum(axis=0), (0, 3 - d)),
                    reactions=np.pad(reactions[:, :d], ((0, 0), (0, 3 - d))),
                    reaction_moments=reactions[:, -1],
                    imbalance=float(imbalance),
                    bar_stress=bar_stress,
                    hung_shares={i: _hung_share(model, mesh, u, i, f) for i, f in case.sections.items() if f[1]},
                )
            )
    return tuple(solutions)


def _reactions(held: Restraints, row_forces: Array, clamping: Array) -> Array:
    """Each support's forces and moments. Where two clamped faces meet, they share the node's force."""
    sharing = np.bincount(np.concatenate([p.unknowns for p in held.patches]), minlength=len(clamping))
    resultants = []
    for index, patch in enumerate(held.patches):
        own, at = held.owner == index, patch.unknowns
        nodal = (held.rows.T @ (row_forces * own))[at] if own.any() else clamping[at] / sharing[at]
        resultants.append(rigid_modes(patch.offsets).T @ nodal)
    return np.array(resultants)


def _hung_share(model: Model, mesh: Mesh, u: Array, index: int, force: tuple[float, ...]) -> float:
    """What the steel's own stiffness does not hold at a node is what it hands to the concrete there."""
    section, d = model.sections[index], mesh.dimension
    chosen = section_cells(mesh, section)
    cells, per_cell = mesh.cells[chosen], mesh.cells.shape[1]
    blocks = cell_stiffness(model, mesh, chosen)[:, :, 1].reshape(per_cell, per_cell, -1, d)
    held = np.bincount(cells.ravel(), np.einsum("ijeb,ejb->ei", blocks, u.reshape(-1, d)[cells]).ravel(), len(u) // d)
    handed = section_load(model, mesh, section, np.pad(np.array(force, float), (0, 3 - len(force))))[1::d] - held
    below = mesh.points[:, 1] < section.at[1] - 1.001 * section.tf
    return float(handed[below].sum() / force[1])
