"""The weak form, and the fast path for large solids, against scikit-fem's own model of elasticity."""

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import linear_elasticity

import fem
import pipelines
from benchmarks.verification import box
from fem.elastic import stiffness as assembly
from fem.elastic.basis import cell_basis
from fem.elastic.batched import batched_corner_stiffness, batched_stiffness
from fem.elastic.loads import load_vector
from pipelines.examples import example_files


def meshed(dimension):
    """With two materials, and curved cells round an opening."""
    shape = box(600, 300, 100, circles=(fem.Circle((150, 150), 120),))
    model = fem.Model(shape, sections=(fem.Section((420, 220), 120, 90, 30, 30),), dimension=dimension, mesh_size=200)
    mesh = fem.make_mesh(model, detail=0)
    assert mesh.curved.any() and set(mesh.material) == {0, 1}
    return model, mesh


def difference(first, second):
    return abs(first - second).max() / abs(second).max()


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_weak_form_is_scikit_fems_linear_elasticity(dimension):
    model, mesh = meshed(dimension)
    scalar = cell_basis(mesh)
    theirs = sum(
        linear_elasticity(*material.lame(dimension)).assemble(
            skfem.Basis(
                scalar.basis.mesh,
                skfem.ElementVector(scalar.basis.elem),
                intorder=2,
                elements=np.flatnonzero(mesh.material == k),
            )
        )
        for k, material in enumerate(model.materials)
    )
    order = (dimension * scalar.nodes[:, None] + np.arange(dimension)).ravel()
    ours = assembly.stiffness(model, mesh).tocsr()[order][:, order]
    assert difference(ours, (model.shape.thickness if dimension == 2 else 1.0) * theirs) < 1e-12


def test_the_batched_matrices_are_those_that_scikit_fem_assembles():
    model, mesh = meshed(3)
    assert difference(batched_stiffness(model, mesh).tocsr(), assembly.stiffness(model, mesh).tocsr()) < 1e-12
    number = np.cumsum(mesh.parents[:, 0] == mesh.parents[:, 1]) - 1
    corners = assembly.corner_stiffness(model, mesh).tocsr()
    assert difference(batched_corner_stiffness(model, mesh, number).tocsr(), corners) < 1e-12


@pytest.mark.parametrize(("dimension", "limit", "batched"), [(3, 10**6, False), (3, 100, True), (2, 100, False)])
def test_only_a_large_solid_takes_the_fast_path(dimension, limit, batched, monkeypatch):
    calls = []
    monkeypatch.setattr(assembly, "LARGE_SOLID", limit)
    monkeypatch.setattr(assembly, "batched_stiffness", lambda *arguments: calls.append(arguments))
    assembly.stiffness(*meshed(dimension))
    assert bool(calls) == batched


@pytest.mark.parametrize("name", [name for name in example_files() if name.startswith("hybrid")])
def test_the_default_solids_are_scikit_fems(name):
    assert pipelines.mesh(name).mesh.points.size < assembly.LARGE_SOLID


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_plates_load_does_the_work_of_an_even_pressure(dimension):
    """On the displacement x², which the elements hold exactly: F times the mean of x² from 200 to 400."""
    model = fem.Model(box(600, 300, 100), plates=(fem.Plate((300, 300), 200),), dimension=dimension, mesh_size=120)
    mesh = fem.make_mesh(model)
    load = load_vector(model, mesh, fem.LoadCase(plates={0: (0, -6.0, 0)})).reshape(-1, dimension)
    assert load[:, 1] @ mesh.points[:, 0] ** 2 == pytest.approx(-6 * (400**3 - 200**3) / (3 * 200))
