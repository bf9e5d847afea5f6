"""Stress fields from other solvers."""

import numpy as np
import pytest
import pyvista
from pytest import approx

import pipelines
from benchmarks.orientations import difference


@pytest.fixture(scope="module")
def field(example, tmp_path_factory):
    grid = pyvista.read(example("deep-beam").write(tmp_path_factory.mktemp("own"), figures=False) / "field.vtu")
    stress = np.array(grid["S"])
    grid.clear_data()
    grid["S"] = stress
    return grid


def run_on(grid, beam, tmp_path, name="field.vtu", **analysis):
    grid.save(tmp_path / name)
    return pipelines.run(pipelines.make_case(beam | {"analysis": {"field": name, **analysis}}, folder=tmp_path))


@pytest.mark.parametrize(
    "kind", ["vtk", "plane", "abaqus cells", "matrix", "voigt", "pascals and metres", "solid", "legacy"]
)
def test_a_truss_is_located_in_another_solvers_field(example, field, beam, tmp_path, kind):
    grid, analysis = field.copy(), {}
    order = {
        "plane": [0, 1, 3],
        "abaqus cells": [0, 1, 2, 3],
        "matrix": [0, 3, 5, 3, 1, 4, 5, 4, 2],
        "voigt": [0, 1, 2, 4, 5, 3],
    }
    grid["S"] = field["S"][:, order.get(kind, range(6))]
    if kind == "abaqus cells":
        grid = grid.point_data_to_cell_data()
    if kind == "pascals and metres":
        grid.points, grid["S"], analysis = (
            field.points / 1000,
            field["S"] * 1e6,
            {"field_unit": "Pa", "field_length_unit": "m"},
        )
    if kind == "solid":
        box = pyvista.ImageData(dimensions=(81, 41, 3), spacing=(50, 50, 150)).cast_to_unstructured_grid()
        box["S"] = pyvista.PolyData(box.points * [1, 1, 0]).sample(field, tolerance=0.1)["S"] * (
            box.points[:, 2:] / 150
        )
        grid = box
    result = run_on(grid, beam, tmp_path, "field.vtk" if kind == "legacy" else "field.vtu", **analysis)
    assert not any("does not balance" in text for text in result.warnings)
    assert result.load_cases[0].deviations == approx(example("deep-beam").load_cases[0].deviations, abs=2)
    assert max(difference(result.load_cases[0].verdict.truss, example("deep-beam").load_cases[0].verdict.truss)) < 1e-3
    assert "analysis" not in result.to_dict()


def with_bars(grid, z):
    """Line cells beside the concrete's, whose stresses are not numbers."""
    lines = pyvista.Line((50, 100, z), (3950, 100, z), resolution=9).cast_to_unstructured_grid()
    lines["S"] = np.full((10, 6), np.nan)
    return grid.merge(lines, merge_points=False)


@pytest.mark.parametrize(
    "kind",
    [
        "S11 S22 S12",
        "SX SY SXY",
        "Stress_xx_component Stress_yy_component Stress_xy_component",
        "bars",
        "bars off the plane",
        "voigt with noise",
        "voigt in plane strain",
        "xx yy xy zz",
        "xx xy yy",
    ],
)
def test_a_field_as_other_programs_write_it(example, field, beam, tmp_path, kind):
    grid, (xx, yy, _, xy, _, _) = field.copy(), np.array(field["S"]).T
    noise, zz = np.random.default_rng(0).normal(0, 1e-14, len(xx)), 0.2 * (xx + yy)
    orders = {
        "voigt with noise": [xx, yy, noise, noise, noise, xy],
        "voigt in plane strain": [xx, yy, zz, 0 * xx, 0 * xx, xy],
        "xx yy xy zz": [xx, yy, xy, zz],
        "xx xy yy": [xx, xy, yy],
    }
    if kind in orders:
        grid["S"] = np.column_stack(orders[kind])
    elif kind.startswith("bars"):
        grid = with_bars(grid, 100 * (kind != "bars"))
    else:
        grid.clear_data()
        grid["Displacement"] = np.ones((len(xx), 3))
        for name, values in zip(kind.split(), (xx, yy, xy), strict=True):
            grid[name.replace("_", " ")], grid[name.replace("Stress", "Strain").replace("S", "E", 1)] = (
                values,
                values[::-1],
            )
    result = run_on(grid, beam, tmp_path)
    assert result.warnings == ()
    assert result.load_cases[0].deviations == approx(example("deep-beam").load_cases[0].deviations, abs=2)


@pytest.mark.parametrize("factor", [1.5, 1e-3])
def test_a_field_of_other_loads_is_set_aside_with_a_warning(field, beam, tmp_path, factor):
    grid = field.copy()
    grid["S"] = field["S"] * factor
    result = run_on(grid, beam, tmp_path)
    assert any("does not balance" in text for text in result.warnings)
    point = np.array([[2000.0, 100.0]])
    own = pipelines.run(pipelines.make_case(beam | {"analysis": {}}))
    assert result.load_cases[0].stress(point) == approx(own.load_cases[0].stress(point))


def test_a_field_elsewhere_or_unclear_is_refused(field, beam, tmp_path):
    with pytest.raises(pipelines.CaseError, match="covers only"):
        run_on(field.translate((3000, 0, 0)), beam, tmp_path)
    grid = field.copy()
    grid["stress_a"] = grid["stress_b"] = grid.point_data.pop("S")
    with pytest.raises(pipelines.CaseError, match=r"analysis\.array to one of: stress_"):
        run_on(grid, beam, tmp_path)
    (tmp_path / "broken.vtu").write_text("<VTKFile")
    with pytest.raises(pipelines.CaseError, match="cannot be read"):
        pipelines.run(pipelines.make_case(beam | {"analysis": {"field": "broken.vtu"}}, folder=tmp_path))
