"""The elastic model against closed forms and other programs."""

from dataclasses import replace

import numpy as np
import pytest

import fem
from benchmarks import verification as v
from fem.elastic import multigrid
from fem.elastic.interpolation import interpolation
from fem.elastic.recovery import recover

BEAM = fem.Model(
    v.box(3000, 300, 200),
    supports=(fem.Support((100, 0), 100, "xy"), fem.Support((2900, 0), 100, "y")),
    plates=(fem.Plate((1500, 300), 100),),
)
LOAD = fem.LoadCase(plates={0: (0, -1e4)})


def solved(model, case=LOAD):
    return fem.solve(model, fem.make_mesh(model), [case])[0]


@pytest.mark.parametrize("dimension", [2, 3])
def test_patch(dimension):
    """A linear displacement on the boundary of an irregular mesh, with curved cells, gives its constant stress."""
    shape = fem.Shape(
        ((0, 0), (240, 20), (200, 150), (30, 120)), 60, circles=(fem.Circle((120, 70), 50),) * (dimension == 2)
    )
    model = fem.Model(shape, fem.Material(1e4, 0.25), dimension=dimension, mesh_size=45)
    mesh = fem.make_mesh(model)
    gradient = 1e-3 * np.array([[1.0, 0.4, -0.2], [0.1, -0.5, 0.3], [0.6, 0.2, 0.8]])[:dimension, :dimension]
    fixed = np.zeros(mesh.points.shape, bool)
    fixed[mesh.boundary()] = True
    u = v.solve_held(model, mesh, fixed, moved=mesh.points @ gradient.T)
    lam = 4000 if dimension == 3 else 8000 / 3
    expected = np.pad(4000 * (gradient + gradient.T) + lam * np.trace(gradient) * np.eye(dimension), (0, 3 - dimension))
    assert np.abs(recover(model, mesh, u)[1] - expected[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]).max() < 1e-6


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_displacement_converges_at_the_third_order(dimension):
    assert v.convergence_rate(dimension) == pytest.approx(3, abs=0.1)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_simple_beam_deflects_as_timoshenko_says(dimension):
    """Bearings that could not rotate would give a quarter of this."""
    solution = solved(replace(BEAM, dimension=dimension, mesh_size=110))
    places = np.array([[1500.0, 150, 0], [100, 150, 0]])[:, :dimension]
    middle, end = interpolation(solution.mesh, places) @ solution.displacement[:, 1]
    assert end - middle == pytest.approx(
        1e4 * 2800**3 / (48 * 30e3 * 4.5e8) + 1.2 * 1e4 * 2800 / (4 * 12.5e3 * 6e4), rel=0.01
    )
    assert solution.reactions == pytest.approx(np.array([[0, 5e3, 0], [0, 5e3, 0]]), abs=0.1)


def test_a_propped_cantilever_under_its_own_weight():
    model = fem.Model(
        v.box(8000, 200, 100), supports=(fem.Support((0, 100), 200, "clamped"), fem.Support((8000, 100), 200, "y"))
    )
    solution, weight = solved(model, fem.LoadCase(unit_weight=25e-6)), 25e-6 * 8000 * 200 * 100
    assert solution.reactions[:, 1] == pytest.approx([5 * weight / 8, 3 * weight / 8], rel=0.002)
    assert solution.resultants[0, -1] == pytest.approx(weight * 8000 / 8, rel=0.005)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("clamped", [False, True])
def test_the_iterative_solver_agrees_with_the_direct_one(dimension, clamped, monkeypatch):
    supports = (fem.Support((0, 150), 300, "clamped"), BEAM.supports[1]) if clamped else BEAM.supports
    model = replace(BEAM, dimension=dimension, supports=supports, mesh_size=150 if dimension == 3 else 60)
    found = []
    for limit in (10**6, 600):
        monkeypatch.setitem(multigrid.DIRECT_LIMIT, dimension, limit)
        found.append(solved(model).displacement)
    assert np.abs(found[0] - found[1]).max() < 1e-5 * np.abs(found[0]).max()


def test_missing_supports_are_an_error_and_not_a_huge_displacement():
    with pytest.raises(fem.ModelError, match="free to move"):
        solved(replace(BEAM, supports=BEAM.supports[:1]))


def test_nafems():
    assert v.nafems_le1() == pytest.approx(92.7, rel=0.01)
    assert v.nafems_le10() == pytest.approx(-5.38, rel=0.01)


def test_kirschs_hole_on_the_default_mesh():
    assert v.kirsch() == pytest.approx((3, -1), rel=0.03)


@pytest.mark.slow
def test_the_papers_beam_has_converged_on_the_default_mesh():
    assert v.paper_beam(None)[1:] == pytest.approx(v.paper_beam(36)[1:], rel=0.02)
