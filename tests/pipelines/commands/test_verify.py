"""`verify` passes only what it has shown. Under ACI 318-19, with φ fy = 315 MPa and f'c = 30 MPa.

The beam spans 3400 mm and is 1200 mm deep, with a lever arm of about 1080 mm. Its 700 kN give a moment of 551 kN·m and
a tie of 510 kN, and its four 25 mm bars hold 618 kN.
"""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import pipelines
import stm
from pipelines.commands import verify as command
from pipelines.commands.problems import given_steel, make_basis, make_problem
from stm.bars.plane_ends import find_ends
from stm.checks.cracked.weak_points import developed_web, find_weak_points

FOLDER = Path(__file__).parents[2] / "verdicts"
STRAIGHT, CLOSED, PLATES = (("straight",) * 2), (("closed",) * 2), (("plate",) * 2)
STIRRUPS, LIGHT_STIRRUPS = ([{"direction": "y", "diameter": d, "spacing": s}] for d, s in ((10, 150), (8, 250)))
HUNG = [{"at": [2000, 0], "width": 300, "force": [0, -500]}]


def bar(start, end, count=4, diameter=25, ends=("hook", "hook"), **more):
    return {"from": list(start), "to": list(end), "count": count, "diameter": diameter, "ends": list(ends), **more}


def beam(*bars, thickness=350, **more):
    outline = [[0, 0], [4000, 0], [4000, 1200], [0, 1200]]
    return {
        "code": "ACI 318-19",
        "concrete": {"fc": 30},
        "steel": {"fy": 420},
        "geometry": {"outline": outline, "thickness": thickness, "axis_distance": 80},
        "supports": [{"at": [300, 0], "width": 400, "fix": "xy"}, {"at": [3700, 0], "width": 400, "fix": "y"}],
        "loads": [plate(500)],
        "bars": list(bars) or [bar((50, 80), (3950, 80))],
        "web": STIRRUPS,
    } | more


def plate(width, **more):
    return {"at": [2000, 1200], "width": width, "force": [0, -700], **more}


def hangers(top):
    stirrups = (bar((x, 40), (x, top), 2, 20, CLOSED) for x in (1900, 2000, 2100))
    return beam(bar((50, 80), (3950, 80)), *stirrups, loads=HUNG, web=LIGHT_STIRRUPS)


def knee(**bend):
    """330 kN·m close it, on a lever arm of about 660 mm: 500 kN."""
    outline = [[0, 0], [800, 0], [800, 1200], [2000, 1200], [2000, 2000], [0, 2000]]
    cuts = [{"at": at, "width": 800, "force": [0, 0], "moment": m} for at, m in (([2000, 1600], -330), ([400, 0], 330))]
    return beam(
        bar((70, 0), (2000, 1930), ends=STRAIGHT, via=[[70, 1930]], **bend),
        units={"moment": "kN*m"},
        geometry={"outline": outline, "thickness": 300, "axis_distance": 70},
        supports=[],
        loads=[],
        cuts=cuts,
        web=[{"direction": way, "diameter": 8, "spacing": 250} for way in "xy"],
    )


def verify(tables, **options):
    return pipelines.verify(pipelines.make_case(tables), **options)


def rows(result, kind):
    return [row for row in result.to_dict()["load_cases"][0]["checks"] if row["kind"] == kind]


def weak_points(tables):
    case = pipelines.make_case(tables)
    problem, basis, steel = make_problem(case, "default"), make_basis(case), given_steel(case)
    return find_weak_points(problem, basis, steel, find_ends(problem, basis, steel), 315 * steel.areas, 200)


def test_a_short_lap_passes_its_share_and_the_command_says_so(cli, tmp_path):
    status, output, _ = cli("verify", FOLDER / "verify-short-lap.toml", "--no-figures", "--out", "out")
    result = json.loads((tmp_path / "out/result.json").read_text())
    (found,) = result["load_cases"]
    assert (status, result["ok"], "does NOT carry" in output) == (1, False, True)
    assert found["load_factor"] == approx(270 / 670, rel=0.15)
    assert "lap of bars[0]" in found["governing"]
    assert [row["kind"] for row in found["checks"] if not row["ok"]] == ["peak load"]


def test_a_short_hook_holds_what_its_embedment_develops():
    """Half of the tie's force. The web steel adds to it."""
    result = pipelines.verify(FOLDER / "verify-short-hook.toml")
    assert 400 / 790 < result.load_factor < 0.9
    assert (result.ok, "bond of bars[0]" in result.load_cases[0].governing) == (False, True)


@pytest.mark.parametrize(("nominal", "phi"), [(False, 0.75), pytest.param(True, 1.0, marks=pytest.mark.slow)])
def test_a_narrow_plate_is_held_to_its_confined_bearing(nominal, phi):
    ties = [{"from": [1850, y], "to": [2150, y], "count": 4, "diameter": 16} for y in (1500, 1350)]
    case = pipelines.read_case(FOLDER / "verify-narrow-bearing.toml").with_values({"cross_ties": ties})
    result = pipelines.verify(case, nominal=nominal)
    assert result.load_factor == approx(phi * 0.85 * 30 * 2 * 300 * 80 / 1700e3)
    assert (result.ok, "bearing (loads[0])" in result.load_cases[0].governing) == (False, True)
    assert not [text for text in result.warnings if "cross_ties" in text]


def test_with_no_cross_ties_a_force_stays_within_the_breadth_of_its_plate():
    (found,) = pipelines.verify(FOLDER / "verify-narrow-bearing.toml").load_cases
    assert found.load_factor == approx(found.verification.response.peak.factor * 80 / 500)
    assert verify(beam(loads=[plate(500, breadth=320)])).ok


def test_a_squat_wall_is_held_to_the_codes_shear_limit_and_to_its_checks():
    result = pipelines.verify(FOLDER / "verify-squat-wall.toml")
    (shear,) = rows(result, "wall shear")
    assert (shear["demand"], shear["capacity"]) == approx((2300, 0.75 * 0.66 * math.sqrt(30) * 200 * 3))
    assert result.load_factor <= 1627 / 2300 < 1 < result.load_cases[0].verification.response.peak.factor
    assert (result.ok, bool(rows(result, "strut"))) == (False, True)


def test_a_thin_web_is_held_to_its_struts_at_45_degrees_where_a_truss_has_no_limit():
    web = {"outline": [[600, 250], [3400, 250], [3400, 950], [600, 950]], "thickness": 70}
    (row, *_) = rows(verify(beam(code="EN 1992-1-1", regions=[web], thickness=200)), "web crushing")
    assert (row["demand"], row["capacity"]) == approx((350, 0.5 * 30 / 1.5 * 70 * 0.9 * 1.12 / 2))


def test_a_slender_span_is_held_to_its_stirrups_at_the_flattest_angle_of_its_code():
    bottom = [(55, 60, 5), (120, 120, 4)]
    data = {
        "code": "EN 1992-1-1",
        "concrete": {"fc": 40},
        "steel": {"fy": 500},
        "geometry": {"outline": [[0, 0], [6800, 0], [6800, 800], [0, 800]], "thickness": 400, "axis_distance": 85},
        "supports": [{"at": [x, 0], "width": 300, "fix": fix} for x, fix in ((600, "xy"), (6200, "y"))],
        "loads": [{"at": [3400, 800], "width": 400, "force": [0, -860]}],
        "bars": [
            {"from": [x, y], "to": [6800 - x, y], "count": count, "diameter": 28, "ends": ["hook", "hook"]}
            for x, y, count in bottom
        ],
        "web": [{"direction": "y", "diameter": 8, "spacing": 200}],
    }
    result, strength = verify(data), 2 * 50.27 / 200 * 0.9 * 715 * 500 / 1.15 * 2.5
    assert not result.ok and result.load_factor == approx(strength / 430e3, rel=1e-3)


def test_a_short_plate_is_held_to_the_codes_bearing():
    assert verify(beam(loads=[plate(60)])).load_factor == approx(0.75 * 0.85 * 30 * 60 * 350 / 700e3)


def test_a_section_needs_hangers_for_what_a_plane_analysis_puts_on_its_top_flange():
    """8 mm stirrups at 250 mm, within 200 mm of each side of its flanges."""
    joist = {"profile": "HEB 200", "at": [2000, 400], "force": [0, -350]}
    result = verify(beam(loads=[], web=LIGHT_STIRRUPS, sections=[joist], analysis={"dimension": 2}))
    assert result.load_factor == approx(2 * math.pi * 16 / 250 * 400 * 315 / 350e3, rel=0.01)


@pytest.mark.parametrize("web", [[], [{"direction": "y", "diameter": 20, "spacing": 1000}]], ids=["none", "far apart"])
def test_a_member_with_next_to_no_stirrups_must_pass_the_codes_checks_too(web):
    result = verify(beam(web=web, loads=[plate(500, force=[0, -300])]))
    assert result.load_cases[0].verification.response.peak.factor > 1
    assert (result.ok, all(row["ok"] for row in rows(result, "least web steel"))) == (False, False)


def test_what_lies_beyond_the_plane_limits_the_load():
    """Each side of the joist brings 150 kN, and its web yields under 100 · 4.5 · 0.6 · 235 = 63 kN."""
    joist = {"profile": "IPN 100", "at": [2000, 1100], "force": [0, -300]}
    links = (bar((x, 40), (x, 1160), 2, 20, CLOSED) for x in (1900, 2100))
    result = verify(beam(bar((50, 80), (3950, 80)), *links, loads=[], sections=[joist], analysis={"dimension": 2}))
    assert result.load_factor == approx(63.45 / 150, rel=0.11)
    assert (result.ok, "steel shear" in result.load_cases[0].governing) == (False, True)


def test_prestress_has_the_factor_that_it_has_in_a_tie():
    """Under ACI 318-14, a tendon with no reserve holds 0.75 · 600 kN, on a block 57 mm deep."""
    tendon = {"points": [[0, 200], [4000, 200]], "force": 600, "anchor": [300, 350]}
    loads = [plate(150, force=[0, -300])]
    (found,) = verify(
        beam(bar((50, 80), (3950, 80), 1, 6), code="ACI 318-14", loads=loads, tendons=[tendon])
    ).load_cases
    moment = 450e3 * (1000 - 57 / 2) + 28 * 315 * 1090
    assert found.verification.response.peak.factor * 150e3 * (1700 - 150 / 4) == approx(moment, rel=0.05)


def test_with_no_truss_for_its_limits_a_member_is_not_shown_to_pass(monkeypatch):
    monkeypatch.setattr(command, "_on_given_steel", lambda *_: ([], []))
    with pytest.raises(stm.NoTrussError, match="not shown to pass"):
        verify(beam())


def test_a_bend_passes_the_share_that_its_radius_allows():
    """23.10.2 asks for 2 As fy / (b f'c), and the least mandrel gives 75 mm. The side cover is over two diameters."""
    shares = [weak.share for weak in weak_points(knee(z=[-80, -27, 27, 80]))]
    assert shares == approx([75 / (2 * 1963.5 * 420 / (300 * 30))] * 2, rel=1e-3)
    assert not weak_points(knee(bend_radius=300))


def test_a_bend_passes_no_more_than_the_leg_beyond_it_develops():
    """One 16 mm bar has ample cover, and develops over 420 · 0.8 · 16 / (1.1 √30 · 2.5) = 357 mm."""
    tables = beam(bar((100, 180), (3900, 80), 1, 16, STRAIGHT, via=[[100, 80]]))
    (weak,) = (weak for weak in weak_points(tables) if weak.bar == 1)
    assert (weak.share, weak.recovery) == approx((100 / 357, 257), rel=0.01)


def test_a_thin_end_plate_holds_what_it_takes_in_bending():
    """Its longest overhang is (140 − 25) / 2."""
    thin = {"height": 140, "breadth": 320, "thickness": 8, "weld": 8}
    shares = [weak.share for weak in weak_points(beam(bar((100, 80), (3900, 80), ends=PLATES, plate=thin)))]
    assert shares == approx([0.9 * 235 * 8**2 / (2 * 57.5**2) * 140 * 320 / 618.5e3] * 2, rel=1e-3)


def test_neither_bars_nor_stirrups_pass_through_a_flange():
    joist = {"profile": "HEB 200", "at": [2000, 700], "force": [0, -100]}
    tables = beam(bar((2050, 40), (2050, 1160), 2, 20, CLOSED), sections=[joist])
    (weak,) = weak_points(tables)
    assert (weak.start, weak.end, weak.share) == approx((500 - 10 - 40, 700 + 10 - 40, 0))
    case = pipelines.make_case(tables)
    points = np.array([[2000.0, 750.0], [2150.0, 750.0], [2000.0, 1000.0]])
    shares = developed_web(make_problem(case, "default"), make_basis(case), given_steel(case).web, points)
    assert shares[:, 1].tolist() == [0, 1, 1]


def test_straight_web_steel_develops_from_the_cover():
    """10 mm bars need the least length of 25.4.2.4, 300 mm."""
    case = pipelines.make_case(beam(web=[{"direction": "x", "diameter": 10, "spacing": 150}]))
    points = np.array([[20.0, 600.0], [190.0, 600.0], [2000.0, 600.0]])
    shares = developed_web(make_problem(case, "default"), make_basis(case), given_steel(case).web, points)
    assert shares[:, 0] == approx([0, 0.5, 1], abs=1e-3)


SOUND = {
    "a plain beam": beam(),
    "a long lap": beam(bar((50, 80), (3950, 80), laps=[[900, 3000]])),
    "hangers of 594 kN under 500 kN": hangers(1160),
    "a knee with a wide bend": knee(bend_radius=300),
}
UNSOUND = {
    "bars that stop 400 mm short of the bearings": beam(bar((900, 80), (3100, 80), ends=STRAIGHT)),
    "half the bars only 600 mm long: 309 + 120 kN": beam(
        bar((50, 80), (3950, 80), 2), bar((1700, 130), (2300, 130), 2, ends=STRAIGHT)
    ),
    "straight ends 50 mm onto the bearings": beam(bar((450, 80), (3550, 80), 3, 32, STRAIGHT)),
    "stirrups of 127 kN/m under a hung 500 kN": beam(loads=HUNG, web=LIGHT_STIRRUPS),
    "hangers a third as high as the beam": hangers(400),
    "a bend of 75 mm where 183 mm is needed": knee(),
    "plates that stop 30 mm apart at midspan": beam(
        bar((50, 80), (1985, 80), ends=("hook", "plate")),
        bar((2015, 80), (3950, 80), ends=("plate", "hook")),
        loads=[plate(500, force=[0, -300])],
    ),
    "plates that stop 30 mm short of the cuts": knee()
    | {"bars": [bar((70, 30), (1970, 1930), ends=PLATES, via=[[70, 1930]], bend_radius=300)]},
    "eight bars in 250 mm": beam(bar((50, 80), (3950, 80), 8), thickness=250),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_member_passes(name):
    result = verify(SOUND[name])
    assert (result.ok, result.load_factor >= 1) == (True, True)


@pytest.mark.parametrize("name", UNSOUND)
def test_a_member_that_is_unsound_in_one_respect_fails(name):
    assert not verify(UNSOUND[name]).ok


def test_two_layers_that_overlap_share_a_lap_between_them():
    """By EN 1992-1-1 8.7.3 such a lap is 1.5 anchorage lengths, of (25 / 4) · 435 / 3.04 each."""
    halves = (
        bar((50, 80), (2300, 80), ends=("hook", "straight")),
        bar((1700, 80), (3950, 80), ends=("straight", "hook")),
    )
    found = weak_points(beam(*halves, thickness=450, code="EN 1992-1-1", steel={"fy": 500}))
    assert [(weak.bar, weak.start) for weak in found] == [(0, 1950), (0, 1650), (1, 300), (1, 600)]
    assert [weak.share for weak in found] == approx(np.divide([300, 600] * 2, 1.5 * 25 / 4 * 435 / 3.04), rel=0.03)
