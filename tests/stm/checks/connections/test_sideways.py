"""A force along a steel section, as in the paper's third series."""

import pytest

import pipelines
from pipelines.commands.problems import make_basis, make_problem
from pipelines.output.case_files import with_bars
from stm.checks.connections.tubes import tubes


def beam_with(force):
    values = {"sections[0].force": force, "analysis.mesh_size": 200}
    return pipelines.read_case("hybrid-node").with_values(values)


def sideways(result):
    return {(c.kind, str(c.place)): c for c in result.load_cases[0].verdict.checks if c.kind.startswith("sideways")}


@pytest.fixture(scope="module")
def designed():
    return pipelines.run(beam_with([0, -103, 20]))


def test_the_tube_has_the_moment_and_the_shear_of_a_simple_span():
    case = beam_with([0, -103, 20])
    first, last = (support.at[0] for support in case.tables.supports)
    (tube,) = tubes(make_problem(case, "default"), make_basis(case))
    assert (tube.moment, tube.shear) == pytest.approx((20e3 * (last - first) / 4, 10e3))
    assert tube.chord > tube.moment / case.shape.thickness


def test_run_gives_it_a_bearing_and_more_web_steel(designed, example):
    section, fc = designed.case.sections[0], designed.case.concrete.fc
    bearing = sideways(designed)["sideways bearing", "between its flanges"]
    area = (section.bf - section.tw) * (section.h - 2 * section.tf)
    assert (bearing.demand, bearing.capacity) == pytest.approx((20e3, 0.75 * 0.85 * 0.8 * fc * area))
    assert designed.ok
    assert designed.design.steel.web.x > 2 * example("hybrid-node").design.steel.web.x
    assert any("welded between its flanges" in text for text in designed.not_checked)


@pytest.mark.slow
def test_check_fails_it_on_the_steel_of_a_beam_that_had_no_such_force(designed, example):
    plain = pipelines.make_case(with_bars(example("hybrid-node").case, example("hybrid-node").design))
    result = pipelines.check(plain.with_values({"sections[0].force": [0, -103, 20]}))
    assert not sideways(result)["sideways tie", "the web steel along one side"].ok
    assert result.load_factor < 1
    assert pipelines.check(pipelines.make_case(with_bars(designed.case, designed.design))).ok


def test_alone_and_too_large_it_fails_its_bearing():
    result = pipelines.run(beam_with([0, 0, -200]))
    assert not sideways(result)["sideways bearing", "between its flanges"].ok
    assert any("own weight is added" in text for text in result.warnings)
