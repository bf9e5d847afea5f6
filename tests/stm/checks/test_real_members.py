"""Narrow plates, regions, curved-bar nodes, compression steel, nibs and tendons, against hand calculations."""

import copy
import math

import pytest
from pytest import approx

import pipelines
import stm
from pipelines.output.case_files import with_bars


def checks(result, kind, place=""):
    return [c for found in result.load_cases for c in found.verdict.checks if c.kind == kind and place in str(c.place)]


def check(data, values=None):
    return pipelines.check(pipelines.make_case(data).with_values(values or {}))


def reinforced(result):
    return with_bars(result.case, result.design)


@pytest.mark.parametrize(
    ("code", "breadth", "stress"),
    [
        ("ACI 318-14", 200, 0.75 * 0.85 * 30),
        ("ACI 318-19", 200, 0.75 * 0.85 * 30 * 1.5),
        ("ACI 318-19", 100, 0.75 * 0.85 * 30 * 2),
        ("AASHTO LRFD", 200, 0.7 * 0.85 * 30 * 1.5),
        ("EN 1992-1-1", 120, 0.88 * 20 * 2.5),
    ],
)
def test_a_narrow_plate_bears_on_its_own_area_with_the_codes_confinement(drawn, code, breadth, stress):
    (bearing,) = checks(check(drawn, {"code": code, "loads[0].breadth": breadth}), "bearing", "loads[0]")
    assert bearing.capacity == approx(stress * 500 * breadth)


def test_the_end_of_the_member_limits_confinement(drawn):
    result = check(drawn, {"code": "ACI 318-19", "supports[0].breadth": 150})
    (bearing,) = checks(result, "bearing", "supports[0]")
    assert bearing.rule.terms["βc"] == approx(250 / 200, abs=0.011)


def test_a_narrow_plate_needs_ties_through_the_thickness_where_its_force_spreads(drawn):
    drawn |= {"code": "ACI 318-19", "loads": [drawn["loads"][0] | {"breadth": 200}]}
    row = {"from": [1800, 1850], "to": [2200, 1850], "count": 4, "diameter": 12}
    (bare,), (tied,), (far,) = (
        checks(check(drawn, {"cross_ties": rows}), "cross ties")
        for rows in ([], [row], [row | {"from": [1800, 1000], "to": [2200, 1000]}])
    )
    assert bare.demand == approx(1500e3 * (1 - 200 / 300) / 4)
    assert (bare.capacity, tied.capacity, far.capacity) == approx((0, 0.75 * 420 * 4 * math.pi * 36, 0))
    designed = pipelines.run(pipelines.make_case(drawn))
    assert designed.ok
    assert check(reinforced(designed)).ok


def test_each_check_has_the_thickness_and_the_concrete_that_are_there(drawn):
    column = {"outline": [[0, 0], [600, 0], [600, 2000], [0, 2000]], "thickness": 500, "fc": 40}
    result = check(drawn, {"regions": [column]})
    left, right = (checks(result, "bearing", f"supports[{k}]")[0].capacity for k in (0, 1))
    assert (left, right) == approx((0.75 * 0.85 * 0.8 * 40 * 400 * 500, 0.75 * 0.85 * 0.8 * 30 * 400 * 300))


def test_a_strut_fails_in_a_thin_region_that_lies_between_its_nodes(drawn):
    thin = {"outline": [[500, 400], [1500, 400], [1500, 1400], [500, 1400]], "thickness": 60}
    assert check(drawn).ok
    assert [c.subject.name for c in checks(check(drawn, {"regions": [thin]}), "strut") if not c.ok] == ["L"]


def test_one_bar_goes_round_a_closing_knee_on_the_radius_that_its_concrete_needs(example):
    result = example("frame-knee")
    (bars,) = result.design.schedule
    assert bars.corners[0] == approx([65, 1835])
    (radius,) = checks(result, "bend radius", "B1")[-1:]
    cover = radius.rule.terms.get("2 db/cc", 1)
    assert radius.demand == approx(2 * bars.arrangement.area * 420 / (400 * 35) * cover)
    tight = reinforced(result)
    for row in tight["bars"]:
        row["bend_radius"] = 0.9 * radius.demand
    assert not all(c.ok for c in checks(check(tight), "bend radius"))


def test_a_bend_that_no_tie_turns_at_is_a_hook(drawn):
    bar = {"count": 8, "diameter": 20, "from": [60, 100], "to": [3940, 100]}
    bent = bar | {"from": [60, 900], "via": [[60, 100], [3940, 100]], "to": [3940, 900]}
    hooked, turned = (check(drawn, {"bars": [row]}) for row in (bar | {"ends": ["hook", "hook"]}, bent))
    assert [c.demand for c in checks(turned, "anchorage")] == approx([0.24 * 420 * 20 / math.sqrt(30)] * 2)
    assert turned.load_factor == approx(hooked.load_factor)


@pytest.fixture
def shallow_chord():
    """Two loads of 1000 kN on a lever arm of 1850 mm, with a chord 100 mm deep."""
    nodes = {"A": [300, 100], "B": [6700, 100], "C": [2300, 1950], "D": [4700, 1950]}
    return {
        "concrete": {"fc": 30},
        "steel": {"fy": 420},
        "geometry": {"outline": [[0, 0], [7000, 0], [7000, 2000], [0, 2000]], "thickness": 500, "axis_distance": 100},
        "supports": [{"at": [300, 0], "width": 400, "fix": "xy"}, {"at": [6700, 0], "width": 400, "fix": "y"}],
        "loads": [{"at": [x, 2000], "width": 400, "force": [0, -1000]} for x in (2300, 4700)],
        "nodes": [{"id": name, "at": at} for name, at in nodes.items()],
        "members": [{"id": pair, "nodes": list(pair)} for pair in ("AB", "AC", "CD", "DB")],
        "bars": [
            {"from": [50, 100], "to": [6950, 100], "count": 6, "diameter": 28, "anchored": True},
            {"from": [50, 1950], "to": [6950, 1950], "count": 3, "diameter": 20},
        ],
        "web": [{"direction": way, "diameter": 16, "spacing": 250} for way in "xy"],
    }


def test_bars_along_a_strut_add_their_force_if_ties_hold_them(shallow_chord):
    concrete, steel = 0.75 * 0.85 * 30 * 100 * 500, 0.75 * 420 * 3 * math.pi * 100
    held = check(shallow_chord)
    assert [c.capacity for c in checks(held, "strut") if c.subject.name == "CD"] == approx([concrete + steel] * 3)
    assert held.ok
    loose = check(shallow_chord, {"bars[1].diameter": 12, "bars[1].count": 3})  # 16 diameters are under 250 mm
    assert [c.capacity for c in checks(loose, "strut") if c.subject.name == "CD"] == approx([concrete] * 3)
    assert [(c.demand, c.capacity) for c in checks(loose, "compression ties")] == [(250, 192)]


def test_a_bar_that_stops_at_the_node_is_not_developed_in_compression(shallow_chord):
    short = check(shallow_chord, {"bars[1].from": [2300, 1950]})
    share = 200 / (0.24 * 420 * 20 / math.sqrt(30))
    assert checks(short, "strut", "at D")[0].rule.terms["A's"] == approx(share * 3 * math.pi * 100)


def test_run_adds_bars_and_their_ties_where_a_chord_falls_short(shallow_chord):
    result = pipelines.run(pipelines.make_case({key: rows for key, rows in shallow_chord.items() if key != "bars"}))
    (bars,) = (bars for bars in result.design.schedule if bars.purpose == "compression")
    assert bars.arrangement.area >= (1000e3 * 2000 / 1850 - 0.75 * 0.85 * 30 * 100 * 500) / (0.75 * 420)
    assert result.ok
    assert check(reinforced(result)).ok
    assert pipelines.verify(pipelines.make_case(reinforced(result))).ok


def test_two_layers_serve_one_tie_though_web_steel_lies_beside_them(drawn):
    layers = [drawn["bars"][0] | {"from": [50, y], "to": [3950, y], "area": 1250} for y in (70, 170)]
    free = {key: rows for key, rows in drawn.items() if key not in ("nodes", "members")}
    found = check(free, {"bars": layers, "geometry.axis_distance": 70}).load_cases[0].verdict
    assert found.sizes.provided.max() == approx(2500)


def test_the_hangers_beside_a_nib_must_lift_its_whole_reaction(example):
    design = reinforced(example("dapped-ends"))
    assert [c.demand for c in checks(check(design), "hanger")] == approx([250e3] * 2)
    design["bars"] = [bar for bar in design["bars"] if bar["ends"] != ["closed", "closed"]]
    assert not any(c.ok for c in checks(check(design), "hanger"))


@pytest.mark.parametrize(
    ("code", "bonded", "stress", "reserve"),
    [
        ("ACI 318-19", True, 1100, 420),
        ("ACI 318-19", True, 1400, 270),
        ("ACI 318-14", False, 1100, 70),
        ("AASHTO LRFD", True, 1100, 500),
        ("AASHTO LRFD", False, 1100, 0),
        ("EN 1992-1-1", True, 1100, 1670 - 1.15 * 1100),
        ("EN 1992-1-1", False, 1100, 115),
    ],
)
def test_what_a_tendon_can_add(code, bonded, stress, reserve):
    assert stm.design_code(code).tendon_reserve(1670, stress, bonded, 500) == approx(reserve)


def test_a_tendon_saves_steel_and_its_anchors_are_designed_for_jacking(example):
    result = example("prestressed-girder")
    plain = pipelines.run(result.case.with_values({"tendons": []}))
    assert result.design.mass < plain.design.mass
    assert [c.demand for c in checks(result, "anchor bearing")] == approx([1.2 * 1250e3] * 2)
    slope = 750 / math.hypot(750, 2800)
    bursting = [c.demand for c in checks(result, "bursting") if c.subject.name.startswith("tendons")]
    assert bursting == approx([1.2 * 1250e3 * ((1 - 250 / 2000) / 4 + slope / 2)] * 2)
    links = [p for p in result.design.cage.pieces if p.is_closed and 200 < p.points[0, 0] < 2000]
    assert 2 * sum(p.size.area for p in links) * 0.75 * 420 >= bursting[0]
    (middle,) = (m for m in result.to_dict()["load_cases"][0]["members"] if m["kind"] == "tie" and m["force"] < 640)
    assert middle["area_required"] == approx(middle["force"] * 1e3 / (0.75 * 420) - 900, rel=1e-3)
    assert checks(result, "compression at transfer")


def test_prestress_does_not_grow_with_the_load(example):
    """Twice the loads have half the factor. Were the prestress scaled with them, it would be more."""
    design = {k: v for k, v in reinforced(example("prestressed-girder")).items() if k not in ("nodes", "members")}
    doubled = copy.deepcopy(design)
    for load in doubled["loads"]:
        load["force"][1] *= 2
    one, two = (pipelines.verify(pipelines.make_case(data)).load_factor for data in (design, doubled))
    assert one == approx(2 * two, rel=0.02)
