"""A rule of Strutline's own fails a member only where the cracked analysis agrees."""

from pathlib import Path

import pytest
from pytest import approx

import pipelines
from pipelines.commands import cracked
from pipelines.output.case_files import with_bars
from stm.checks.concrete.closing_corners import check_closing_corners

KNEE = Path(__file__).parents[2] / "hard-members" / "closing-corner.toml"


def corner_checks(result):
    return [check for check in result.load_cases[0].verdict.checks if check.kind == "closing corner"]


@pytest.fixture(scope="module")
def lighter_knee():
    """With 80% of the load, which is still too much for the rule."""
    case = pipelines.read_case(KNEE)
    return pipelines.run(case.with_values({"loads[0].force": [0, -0.8 * 438.2]}))


def test_a_design_passes_if_the_analysis_carries_it(lighter_knee):
    (check,) = corner_checks(lighter_knee)
    assert not all(rule.ok for rule in check_closing_corners(lighter_knee.load_cases[0].verdict.model))
    assert (lighter_knee.ok, check.clause, check.ratio < 1) == (True, "cracked analysis", True)


@pytest.mark.parametrize("drawn", [True, False])
def test_the_load_factor_of_check_follows(lighter_knee, drawn):
    tables = with_bars(lighter_knee.case, lighter_knee.design)
    case = pipelines.make_case(tables if drawn else tables | {"nodes": [], "members": []})
    result, peak = pipelines.check(case), pipelines.verify(case).load_cases[0].verification.response.peak.factor
    assert 1 / corner_checks(result)[0].ratio == approx(peak)
    assert (result.ok, 1 <= result.load_factor <= peak * (1 + 1e-9)) == (True, True)


@pytest.mark.parametrize("values", [{"loads[0].force": [0, -200]}, {"loads[0].width": 40}], ids=["passes", "bearing"])
def test_no_analysis_is_made_where_it_could_change_nothing(monkeypatch, values):
    monkeypatch.setattr(cracked, "CrackedMember", None)
    result = pipelines.run(pipelines.read_case(KNEE).with_values(values))
    assert {check.clause for check in corner_checks(result)} == {"ductility"}


def test_the_straddle_bent_passes_under_the_second_eurocode():
    result = pipelines.run(pipelines.read_case("straddle-bent").with_values({"code": "EN 1992-1-1:2023"}))
    assert (result.ok, [check.clause for check in corner_checks(result)]) == (True, ["cracked analysis"])
