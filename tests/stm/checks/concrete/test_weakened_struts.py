"""Struts whose strength depends on their ties, in whole members.

The deep beam's struts lie at 45° with 1060.7 kN, on a tie of 750 kN. Under the load they are 388.9 mm wide, and over a
bearing 424.3 mm, in a thickness of 300 mm.
"""

import math

import numpy as np
import pytest
from pytest import approx

import pipelines
from stm.model.crossing_ties import TieStresses, crossing_ties
from stm.truss.truss import Truss

FOOT, HEAD = 300 * 600 / math.sqrt(2), 300 * 550 / math.sqrt(2)


def checks(data, code, **options):
    result = pipelines.check(pipelines.make_case(data | {"code": code}), **options)
    return {(c.subject.name, c.kind, str(c.place)): c for c in result.load_cases[0].verdict.checks}


@pytest.mark.parametrize(
    ("code", "foot", "head", "bearing"),
    [("EN 1992-1-1:2023", 17 / 1.33, 17, 17 / 1.33), ("AS 3600", 17.55 / 1.66, 17.55 / 1.66, 14.04)],
)
def test_the_angle_sets_the_strength(drawn, code, foot, head, bearing):
    found = checks(drawn, code)
    assert found["L", "strut", "at A"].capacity == approx(foot * FOOT)
    assert found["L", "strut", "at C"].capacity == approx(head * HEAD)
    assert found["A", "bearing", "supports[0]"].capacity == approx(bearing * 400 * 300)


@pytest.mark.parametrize("area", [2500, 6000])
def test_under_csa_a_strut_crushes_with_the_strain_that_its_tie_then_has(drawn, area):
    """At a factor k, ε1 = 2 k ε + 0.002, and k · 1060.7 kN = 19.5 · A / (1.14 + 340 k ε): a quadratic."""
    drawn["bars"][0]["area"] = area
    a, c = 340 * 750e3 / area / 200e3, 19.5 * HEAD / (750e3 * math.sqrt(2))
    factor = (math.sqrt(1.14**2 + 4 * a * c) - 1.14) / (2 * a)
    assert 1 / checks(drawn, "CSA A23.3")["L", "strut", "at C"].ratio == approx(factor)


def test_the_strain_stops_at_yield(drawn):
    drawn["bars"][0]["area"] = 1000
    assert checks(drawn, "CSA A23.3")["L", "strut", "at C"].capacity == approx(19.5 / (0.8 + 170 * 0.0062) * HEAD)


def angles_of(points, members, forces):
    truss = Truss(np.array(points, float), np.array(members), np.array(forces, float), ())
    found = crossing_ties(truss, TieStresses(*np.full((2, len(forces)), 400.0)))
    return sorted(round(math.degrees(tie.angle), 1) for tie in found[0])


def test_which_ties_weaken_a_strut():
    strut = [[0, 0], [1000, 1000]]
    assert angles_of([*strut, [0, 500], [1000, 500]], [[0, 1], [2, 3]], [-1, 1]) == [45]  # it crosses between nodes
    assert angles_of([*strut, [0, 1500], [1000, 1500]], [[0, 1], [2, 3]], [-1, 1]) == []
    assert angles_of([*strut, [-1000, 0]], [[0, 1], [0, 2]], [-1, 1]) == [45]  # it leaves behind the strut
    assert angles_of([*strut, [-1000, -1000]], [[0, 1], [0, 2]], [-1, 1]) == [90]
    # Over the corner between two ties: 54.7° to each, and 35.3° to their plane.
    points = [[0, 0, 0], [1000, 1000, 1000], [1000, 0, 0], [0, 1000, 0]]
    assert angles_of(points, [[0, 1], [0, 2], [0, 3]], [-1, 1, 1]) == [35.3, 54.7, 54.7]


def flat_beam(beam, load=400):
    """A direct strut would lie at 27°."""
    beam["geometry"] |= {"outline": [[-400, 0], [4400, 0], [4400, 1100], [-400, 1100]], "axis_distance": 80}
    beam["loads"][0] |= {"at": [2000, 1100], "force": [0, -load]}
    return beam


@pytest.mark.parametrize(("code", "flattest", "steepest"), [("ACI 318-25", 25, 30), ("AS 3600", 30, 90)])
def test_the_locator_keeps_the_codes_angle(beam, code, flattest, steepest):
    result = pipelines.run(pipelines.make_case(flat_beam(beam) | {"code": code}))
    assert result.ok
    assert flattest <= result.load_cases[0].verdict.truss.strut_tie_angles.min() < steepest


def test_the_locator_steepens_struts_that_would_crush(beam, drawn):
    beam = flat_beam(beam, 900) | {"code": "CSA A23.3"}
    result = pipelines.run(pipelines.make_case(beam))
    assert result.ok
    assert result.load_cases[0].verdict.truss.strut_tie_angles.min() > 30
    nodes = [{"id": "A", "at": [250, 80]}, {"id": "B", "at": [3750, 80]}, {"id": "C", "at": [2000, 990]}]
    direct = pipelines.run(pipelines.make_case(beam | {"nodes": nodes, "members": drawn["members"]}))
    assert "strut" in {check.kind for check in direct.load_cases[0].verdict.checks if not check.ok}


def test_under_as_3600_half_of_a_bars_length_lies_behind_its_node(drawn):
    """An N20 with 90 mm of cover needs 0.058 · 500 · 20 = 580 mm; 200 lie behind the bearing, and count for 400."""
    drawn["geometry"]["outline"] = [[-200, 0], [4200, 0], [4200, 2000], [-200, 2000]]
    drawn["bars"] = [{"from": [-150, 100], "to": [4150, 100], "count": 2, "diameter": 20, "z": [-60, 60], "fy": 500}]
    drawn["concrete"]["fc"] = 40
    developed = checks(drawn, "AS 3600")["T", "anchorage", "the developed share of its steel"]
    needed = max(0.5 * 0.775 / (1.12 * math.sqrt(40)), 0.058) * 500 * 20
    assert developed.capacity == approx(425 * 200 * math.pi * 400 / needed, rel=1e-4)


def test_a_wide_member_needs_planes_of_web_steel_and_bars_across_its_tie(drawn):
    drawn["geometry"]["thickness"] = 900
    drawn["bars"] = [{"from": [50, 100], "to": [3950, 100], "count": 2, "diameter": 40, "anchored": True}]
    drawn["web"] = [
        {"direction": way, "diameter": 20, "spacing": 100, "legs": legs} for way, legs in (("x", 1), ("y", 2))
    ]

    def failing(code):
        return {key[1:] for key, check in checks(drawn, code).items() if not check.ok}

    assert failing("ACI 318-25") - failing("ACI 318-19") == {
        ("tie bar spacing", ""),
        ("spacing at the face", ""),
        ("curtains", "along x"),
        ("leg spacing", "of the web along x"),
        ("leg spacing", "across the thickness"),
    }


def test_under_as_3600_an_end_block_has_its_steel_at_150_mpa():
    case = pipelines.read_case("prestressed-girder")
    result = pipelines.run(case.with_values({"code": "AS 3600"}))
    spalling = [c for c in result.load_cases[0].verdict.checks if c.kind == "spalling"]
    assert [c.demand for c in spalling] == approx([0.02 * case.jacking_force(case.tables.tendons[0]) / 150] * 2)
