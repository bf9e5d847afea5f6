"""A case is answered in its own units: in places, formulas and errors."""

import math
import re

import pytest

import pipelines
from pipelines.case.units import Units
from pipelines.output.wording import numbers
from stm.codes.rule import product

METRIC = re.compile(r"\b(mm|MPa|kN)\b")


@pytest.fixture
def wall():
    """Too slender, in a concrete that ACI 318 does not cover, and with a load that bends it."""
    return {
        "code": "ACI 318-19",
        "units": {"length": "in", "force": "kip", "stress": "psi"},
        "concrete": {"fc": 2000},
        "steel": {"fy": 60000},
        "geometry": {"outline": [[0, 0], [200, 0], [200, 160], [0, 160]], "thickness": 8, "axis_distance": 4},
        "supports": [{"at": [12, 0], "width": 20, "fix": "xy"}, {"at": [188, 0], "width": 20, "fix": "y"}],
        "loads": [{"at": [100, 160], "width": 20, "force": [0, -400]}],
    }


def test_a_us_case_that_fails_shows_no_metric_unit(wall, tmp_path):
    result = pipelines.run(pipelines.make_case(wall))
    result.write(tmp_path)
    report = re.sub(r"(?s)<(style|script|svg).*?</\1>", "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    checks = (tmp_path / "checks.csv").read_text(encoding="utf-8-sig")
    assert not result.ok and re.search(r"out of its plane at \([\d.]+, [\d.]+\) in", checks)
    assert "covers concrete from 2466 psi" in str(result)  # 17 MPa
    assert [METRIC.findall(text) for text in (str(result), checks, report)] == [[], [], []]


def test_the_errors_of_the_analysis_and_of_the_truss_are_in_the_cases_units(wall):
    with pytest.raises(pipelines.CaseError, match="the nearest straight face is 10 in away"):
        pipelines.make_case(wall | {"loads": [{"at": [100, 170], "width": 20, "force": [0, -400]}]})
    nodes = [{"id": name, "at": at} for name, at in zip("ABC", ([12, 4], [188, 4], [100, 150]), strict=True)]
    wall |= {"nodes": nodes, "members": [{"id": pair, "nodes": list(pair)} for pair in ("AC", "BC")]}
    with pytest.raises(pipelines.CaseError, match=r"out of balance by \[.*\] kip"):
        pipelines.run(pipelines.make_case(wall))


def test_a_root_of_a_strength_has_the_factor_of_its_unit():
    """ACI 318 has 2 √f'c in psi where ACI 318M has 0.166 √f'c in MPa."""
    rule = product("22.5.5.1", {"√f'c": math.sqrt(27.579)})
    assert numbers(rule, Units("in", "kip", "psi")) == "(12.04 · √(4000 psi))"
    assert numbers(rule, Units()) == "√(27.58 MPa)"
