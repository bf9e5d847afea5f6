"""K u = f under restraints, by conjugate gradients kept on the restraints' null space."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from fem.elastic.multigrid import preconditioner
from fem.elastic.supports import Restraints
from fem.elastic.threaded_matrix import ThreadedMatrix
from fem.errors import SolverError
from fem.meshing.mesh import Mesh
from fem.model.arrays import Array
from fem.model.member import Model

TOLERANCE = 1e-5  # on the error's energy norm, beside the solution's
MOST_ITERATIONS = 1000
REPEATED_ROW = 1e-13  # a restraint that adds no more than rounding to the others is left out


def make_solver(
    model: Model, mesh: Mesh, matrix: ThreadedMatrix, held: Restraints, bars: sparse.csr_array | None = None
) -> Callable[..., tuple[Array, Array]]:
    """Set up once for all load cases. The solver returns displacements, and the force on each restraint row."""
    precondition = preconditioner(model, mesh, matrix, held, bars)
    free, rows = ~held.fixed * 1.0, held.rows
    responses = np.array([precondition(row) for row in rows.toarray()]).reshape(rows.shape)
    flexibility = np.linalg.pinv(rows @ responses.T, rcond=REPEATED_ROW)

    def solve(load: Array, tolerance: float = TOLERANCE) -> tuple[Array, Array]:
        u, direction, residual = np.zeros(len(load)), np.zeros(len(load)), load * free
        forces, energy, last = np.zeros(rows.shape[0]), 0.0, 1.0
        for _ in range(MOST_ITERATIONS):
            carried = flexibility @ (responses @ residual)
            residual -= rows.T @ carried
            forces -= carried
            z = precondition(residual)
            z -= (flexibility @ (rows @ z)) @ responses
            size = float(residual @ z)
            if abs(size) <= tolerance**2 * energy or (not energy and size <= 0):
                return u, forces
            direction = z + size / last * direction
            push = (matrix @ direction) * free
            step = size / (float(direction @ push) or np.inf)
            if not step > 0:
                break
            u += step * direction
            residual -= step * push
            energy, last = energy + step * size, size
        raise SolverError("the elastic solution did not converge; try another analysis.mesh_size")

    return solve
