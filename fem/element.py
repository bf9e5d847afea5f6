"""The quadratic simplex: scikit-fem's shape functions and quadrature, as arrays."""

import numpy as np
from skfem import ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature

from fem.model import Array

ELEMENTS = {2: ElementTriP2(), 3: ElementTetP2()}


def shape_functions(local: Array) -> tuple[Array, Array]:
    """Values (points, nodes) and gradients (points, nodes, dimension) at reference coordinates (points, dimension)."""
    element = ELEMENTS[local.shape[1]]
    values, gradients = zip(*(element.lbasis(local.T, i) for i in range(len(element.doflocs))), strict=True)
    return np.array(values).T, np.array(gradients).transpose(2, 0, 1)


def quadrature(dimension: int, order: int) -> tuple[Array, Array]:
    points, weights = get_quadrature(ELEMENTS[dimension], order)
    return points.T, weights


def curved_gradients(nodes: Array, local: Array) -> tuple[Array, Array]:
    """For cells with coordinates `nodes`: dN/dx as (cells, points, nodes, dimension), and det J as (cells, points)."""
    gradients = shape_functions(local)[1]
    jacobian = np.einsum("eia,qik->eqak", nodes, gradients)
    return np.einsum("qik,eqka->eqia", gradients, np.linalg.inv(jacobian)), np.linalg.det(jacobian)
