"""Members in compression: their axial limit, their least steel, and their buckling."""

import math

import numpy as np
import pytest
from pytest import approx

import pipelines
from stm.checks.columns.plane_sway import second_order_bending

MODULUS = 4700 * math.sqrt(30)


def run(data):
    return pipelines.run(pipelines.make_case(data))


def critical(breadth, thickness, length):
    """ACI 318 6.6.4.4: 0.75 π² EI / l², with EI = 0.4 Ec Ig / 1.6."""
    return 0.75 * math.pi**2 * 0.25 * MODULUS * breadth * thickness**3 / 12 / length**2


@pytest.mark.parametrize(("width", "length"), [(3000, 7000), (1500, 14000)])
def test_a_wall_buckles_up_to_its_floor_or_else_as_a_cantilever(member, checks, width, length):
    data = member("buckling")
    data["loads"][0]["width"] = width
    (check,) = checks(result := run(data), "buckling")
    left = 1 - 2 * (15 + 0.03 * 150) / 150  # the most that the least eccentricity leaves of the buckling load
    assert not result.ok and 4500e3 / check.ratio == approx(left * critical(3000, 150, length), rel=0.04)
    assert any(f"{length} mm" in text and "effective_length" in text for text in result.to_dict()["assumptions"])


@pytest.mark.parametrize(("length", "passes"), [(4900, False), (2400, True)])
def test_a_stated_effective_length_decides(member, checks, length, passes):
    """At 16 thicknesses the wall formula gives 0.65 · 0.55 · 30 · 450,000 · 0.75 = 3620 kN, and the magnifier more."""
    data = member("buckling") | {"buckling": {"effective_length": length}}
    data["loads"][0]["force"] = [0, -3500]
    (check,) = checks(result := run(data), "buckling")
    assert result.ok == check.ok == passes
    assert check.capacity < critical(3000, 150, length)


def test_a_point_load_buckles_only_the_part_of_a_long_wall_that_is_near_it(member, checks):
    data = member("buckling")
    data["geometry"]["outline"] = [[0, 0], [12000, 0], [12000, 3000], [0, 3000]]
    data["supports"] = [{"at": [6000, 0], "width": 12000, "fix": "clamped"}]
    data["loads"] = [{"at": [6000, 3000], "width": 1500, "force": [0, -2500]}]
    (check,) = checks(run(data), "buckling")
    assert not check.ok and check.capacity < critical(6000, 150, 6000)


def test_a_stocky_beam_has_no_check_of_buckling(beam, checks):
    beam["geometry"]["thickness"] = 400
    assert not checks(run(beam), "buckling")


@pytest.mark.parametrize("force", [1500, 3000])
def test_a_column_has_the_steel_for_its_axial_limit_and_one_per_cent(member, checks, force):
    data = member("column-axial") | {"buckling": {"effective_length": 2400}}
    data["loads"][0]["force"] = [0, -force]
    result = run(data)
    (limit,), (least,) = checks(result, "axial limit"), checks(result, "least column steel")
    needed = max((force * 1e3 / 0.52 - 0.85 * 30 * 160e3) / (420 - 0.85 * 30), 1600)  # ACI 318 22.4.2 and 10.6.1
    assert result.ok and needed <= least.capacity <= 1.5 * needed
    pieces = result.design.cage.pieces
    assert least.capacity == approx(
        sum(p.size.area for p in pieces if p.mark[0] == "B" and np.ptp(p.points[:, 1]) > 2500)
    )
    links = sorted(p.points[0, 1] for p in pieces if p.is_closed and np.ptp(p.points[:, 0]) > 300)
    assert np.diff([0, *links, 3000]).max() <= 16 * max(p.size.diameter for p in pieces)  # ACI 318 25.7.2
    assert limit.capacity == approx(0.52 * (0.85 * 30 * (160e3 - least.capacity) + 420 * least.capacity))


def test_the_same_column_with_a_free_top_fails(member, checks):
    result = run(member("column-axial"))
    assert not result.ok and checks(result, "buckling")[0].capacity < critical(400, 400, 6000) < 3000e3


def test_a_column_with_given_bars_keeps_the_limit_and_needs_ties(member, checks):
    data = member("column-axial") | {"buckling": {"effective_length": 2400}}
    data["bars"] = [{"from": [x, 0], "to": [x, 2950], "count": 3, "diameter": 10} for x in (60, 340)]
    result = pipelines.check(pipelines.make_case(data))
    assert result.load_factor * 3000 == approx(0.52 * (0.85 * 30 * (160e3 - 471) + 420 * 471) / 1e3, rel=0.005)
    assert not checks(result, "least column steel")[0].ok and not checks(result, "column ties")[0].ok


@pytest.mark.parametrize(("braces", "passes"), [({}, False), ({"brace_spacing": 4000}, True)])
def test_a_narrow_beam_is_held_sideways_every_fifty_breadths(beam, checks, braces, passes):
    beam["geometry"] = {"outline": [[0, 0], [12000, 0], [12000, 1200], [0, 1200]], "thickness": 200}
    beam["geometry"]["axis_distance"] = 70
    beam["supports"][1]["at"], beam["loads"] = [11750, 0], [{"at": [6000, 1200], "width": 400, "force": [0, -80]}]
    found = checks(result := run(beam | {"buckling": braces}), "lateral bracing")
    assert result.ok == passes
    assert [(check.demand, check.capacity) for check in found] == ([] if passes else [(11100, 50 * 200)])


@pytest.fixture
def mast(member):
    """A cantilever 4.5 m high, with 500 kN on it and 30 kN across its top."""
    data = member("column-axial")
    data["geometry"]["outline"] = [[0, 0], [400, 0], [400, 4500], [0, 4500]]
    data["loads"] = [
        {"at": [200, 4500], "width": 400, "force": [0, -500]},
        {"at": [0, 4400], "width": 200, "force": [30, 0]},
    ]
    return data


def test_a_slender_column_has_bars_for_its_magnified_moment(mast):
    moment = 30e3 * 4400 / (1 - 500e3 / critical(400, 400, 9000))
    block = 340 - math.sqrt(340**2 - 2 * (moment + 500e3 * 140) / (0.9 * 0.85 * 30 * 400))
    needed = (0.9 * 0.85 * 30 * 400 * block - 500e3) / (0.9 * 420)  # with the highest φ of any section
    result = run(mast)
    pulled = [p for p in result.design.cage.pieces if p.points[:, 0].max() < 150 and p.points[:, 1].min() < 1]
    assert result.ok and needed <= sum(piece.size.area for piece in pulled) <= 2.2 * needed


@pytest.mark.parametrize(("thickness", "at"), [(600, 180), (1500, 180), (600, 150)])
@pytest.mark.parametrize("share", [1.03, 1.3])
def test_a_column_over_its_buckling_load_fails_whatever_the_rule_for_plain_walls_allows(checks, thickness, at, share):
    """EN 1992-1-1 (5.26) and (5.17), for a cantilever of C50 that is 300 deep."""
    buckling = math.pi**2 * 0.3 / 1.6 * 22_000 * 5.8**0.3 / 1.2 * thickness * 300**3 / 12 / 6750**2
    data = between_two_cuts(300, thickness, 0, (0, 0)) | {"concrete": {"fc": 50}, "cuts": []}
    data["geometry"] |= {"outline": [[0, 0], [300, 0], [300, 3375], [0, 3375]], "axis_distance": 50}
    data["supports"] = [{"at": [150, 0], "width": 300, "fix": "clamped"}]
    data["loads"] = [{"at": [at, 3375], "width": 240, "force": [0, -share * buckling / 1e3]}]
    result = run(data)
    assert not result.ok and checks(result, "second-order moment")[0].capacity < buckling


def test_a_straight_column_is_no_wall_out_of_its_plane_either(checks):
    """ACI 318-19 11.5.3 would allow 0.65 · 0.55 · 90 · 0.41 = 13.2 MPa, but it buckles at 11.4."""
    data = between_two_cuts(700, 244, 2150, (0, 0)) | {"code": "ACI 318-19", "concrete": {"fc": 90}}
    result = run(data)
    assert not result.ok and checks(result, "second-order moment")[0].capacity < critical(700, 244, 6000) * 3**0.5


def test_the_footing_of_a_slender_column_holds_the_moment_that_its_sway_adds(mast, checks):
    """Each half takes half of the growth, at the column's face."""
    foot = [[-900, -900], [1300, -900], [1300, 0], [400, 0], [400, 4500], [0, 4500], [0, 0], [-900, 0]]
    mast["geometry"]["outline"] = foot
    mast["supports"] = [{"at": [x, -900], "width": 300, "fix": fix} for x, fix in ((-700, "xy"), (1100, "y"))]
    result = run(mast)
    model = result.load_cases[0].verdict.model
    beside = [each for each in second_order_bending(model.problem, model.truss, model.basis) if each.limb.axis == 0]
    assert sorted(each.swaying for each in beside) == approx(np.array([-1, -1, 1, 1]) * 30e3 * 4400 / 2, rel=0.03)
    assert result.ok and len(checks(result, "second-order moment")) == 3


def between_two_cuts(width, thickness, force, moments):
    cuts = [(6000, -force, -moments[0]), (0, force, moments[1])]
    shear = (moments[1] - moments[0]) / 6
    return {
        "code": "EN 1992-1-1",
        "units": {"moment": "kN*m"},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "geometry": {
            "outline": [[0, 0], [width, 0], [width, 6000], [0, 6000]],
            "thickness": thickness,
            "axis_distance": 60,
        },
        "cuts": [
            {"at": [width / 2, y], "width": width, "force": [shear if y else -shear, push], "moment": moment}
            for y, push, moment in cuts
        ],
    }


def test_a_column_that_bends_in_its_plane_and_is_slender_out_of_it_has_bars_for_both():
    """EN 1992-1-1 5.8.9: by nominal curvature, 404 and 100 kNm act together, and need about 2900 mm² in all."""
    result = run(between_two_cuts(600, 300, 1350, (330, 330)))
    along = [p for p in result.design.cage.pieces if (p.points[:, 1].min() - 3000) * (p.points[:, 1].max() - 3000) < 0]
    assert not result.ok or sum(piece.size.area for piece in along) >= 2900


@pytest.mark.parametrize(("force", "together"), [(1350, True), (300, False)])
def test_a_columns_axes_are_checked_apart_if_one_eccentricity_is_under_a_fifth_of_the_other(force, together):
    """Out of the plane 15 mm grow to 51 or 18, of 300. In it they are 244 or 1100, of 600."""
    model = run(between_two_cuts(600, 300, force, (330, 330))).load_cases[0].verdict.model
    assert any(each.leans for each in second_order_bending(model.problem, model.truss, model.basis)) == together


def test_a_stated_length_over_a_columns_height_means_that_it_sways(checks):
    """In double curvature, Cm = 0.4 would leave it no growth."""
    result = run(between_two_cuts(500, 500, 600, (-60, 60)) | {"buckling": {"effective_length": 9000}})
    modulus = 0.3 / 1.6 * 22_000 * 3.8**0.3 / 1.2
    growth = 1 / (1 - 600e3 / (math.pi**2 * modulus * 500**4 / 12 / 9000**2))
    assert checks(result, "second-order moment")[0].rule.terms["δ"] == approx(growth, rel=0.01)


def test_bars_for_the_first_order_moment_alone_fail(mast, as_built, checks):
    braced = as_built(run(mast | {"buckling": {"effective_length": 2000}}))
    result = pipelines.check(pipelines.make_case(braced | {"buckling": {}}))
    assert not checks(result, "second-order moment")[0].ok and 0.6 < result.load_factor < 1


@pytest.mark.parametrize(("force", "is_a_column"), [(2000, True), (400, False)])
def test_the_stubs_at_a_joint_are_columns_unless_they_are_lightly_loaded(member, checks, force, is_a_column):
    data = member("column-axial") | {"supports": [], "loads": []}
    outline = [[0, 0], [500, 0], [500, 1000], [1500, 1000], [1500, 1600], [500, 1600], [500, 2600], [0, 2600]]
    data["geometry"] |= {"outline": outline, "thickness": 500, "axis_distance": 70}
    data["cuts"] = [
        {"at": [1500, 1300], "width": 600, "force": [0, -104], "moment": 0},
        {"at": [250, 0], "width": 500, "force": [50, force + 104], "moment": 0},
        {"at": [250, 2600], "width": 500, "force": [-50, -force], "moment": 0},
    ]
    result = run(data)
    assert result.ok and [check.demand for check in checks(result, "least column steel")] == [2500] * 2 * is_a_column
    assert any("goes on beyond the member" in text for text in result.not_checked) != is_a_column


@pytest.mark.parametrize(("ratio", "spacing"), [(0.003, 300), (0.001, 2 * 70.9 / (0.001 * 300))])
def test_web_steel_that_has_only_a_ratio_must_be_enough_to_tie_bars_in_compression(drawn, ratio, spacing):
    """ACI 318 25.7.2: ties of 9.5 mm, no further apart than the member is thick."""
    drawn["nodes"][2:] = [{"id": "C", "at": [1400, 1900]}, {"id": "D", "at": [2600, 1900]}]
    drawn["members"][2:] = [{"id": "R", "nodes": ["D", "B"]}, {"id": "M", "nodes": ["C", "D"]}]
    drawn["loads"] = [{"at": [x, 2000], "width": 400, "force": [0, -700]} for x in (1400, 2600)]
    drawn["bars"].append({"from": [50, 1900], "to": [3950, 1900], "count": 2, "diameter": 25})
    drawn["web"][1]["ratio"] = ratio
    model = pipelines.check(pipelines.make_case(drawn)).load_cases[0].verdict.model
    (held,) = model.strut_steel.values()
    assert (held.spacing, held.resistance is not None) == (approx(spacing, rel=0.02), ratio == 0.003)
