"""Whole members, worked by hand.

The deep beam has struts at 45°, so its tie takes 750 kN and each strut 1060.7 kN. Over a bearing the zone is
400 × 200 mm and the strut (400 + 200)/√2 = 424.3 mm wide. Under the load it is 500 × 300 mm, and each strut has
(250 + 300)/√2 = 388.9 mm. The member is 300 mm thick.
"""

import math
import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import pipelines
from pipelines.output.case_files import with_bars
from stm.checks.omissions import Omitted
from stm.codes.registry import CODES
from stm.domain.places import OfBars, OfNode

QUICK = settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
FOOT, HEAD = 600 / math.sqrt(2), 550 / math.sqrt(2)


def checked(data, values=None, nominal=False):
    return pipelines.check(pipelines.make_case(data).with_values(values or {}), nominal=nominal)


def capacities(result):
    return {(c.subject.name, c.kind, str(c.place)): c.capacity for c in result.load_cases[0].verdict.checks}


def failing(result):
    return {c.kind for c in result.load_cases[0].verdict.checks if not c.ok}


@pytest.mark.parametrize(
    ("code", "steel", "strut", "ccc", "cct", "ccc_strut", "cct_strut", "governing", "factor"),
    [
        ("ACI 318-14", 315, 14.344, 19.125, 15.3, 19.125, 15.3, "T", 1.05),
        ("ACI 318-19", 315, 14.344, 19.125, 15.3, 19.125, 15.3, "T", 1.05),
        ("EN 1992-1-1", 365.22, 10.56, 17.6, 14.96, 17.6, 14.96, "L", 10.56 * HEAD * 300 / 1060.66e3),
        ("AASHTO LRFD", 378, 13.281, 17.85, 14.7, 13.281, 13.281, "T", 14.7 * 200 * 300 / 750e3),
    ],
)
def test_a_worked_example(drawn, code, steel, strut, ccc, cct, ccc_strut, cct_strut, governing, factor):
    result = checked(drawn, {"code": code})
    expected = {
        ("T", "tie", ""): steel * 2500,
        ("L", "strut", "at A"): strut * FOOT * 300,
        ("L", "strut", "at C"): strut * HEAD * 300,
        ("A", "bearing", "supports[0]"): cct * 400 * 300,
        ("A", "strut face", "L"): cct_strut * FOOT * 300,
        ("C", "bearing", "loads[0]"): ccc * 500 * 300,
        ("C", "back face", "between the struts"): ccc * 300 * 300,
        ("C", "strut face", "R"): ccc_strut * HEAD * 300,
    }
    if code.startswith("ACI"):
        expected["A", "tie face", "T"] = cct * 200 * 300
        expected["member", "deep-beam shear", "from A to C"] = 0.75 * 0.83 * math.sqrt(30) * 300 * 1900
    found = capacities(result)
    assert {key: found[key] for key in expected} == approx(expected, rel=1e-4)
    assert result.load_cases[0].verdict.truss.forces == approx([750e3, -1060.66e3, -1060.66e3], rel=1e-5)
    assert (result.load_cases[0].governing, result.load_factor, result.ok) == (
        governing,
        approx(factor, rel=1e-4),
        True,
    )


def test_nominal_sets_every_safety_factor_to_one(drawn):
    assert checked(drawn, nominal=True).load_factor == approx(2500 * 420 / 750e3)


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("tie", {"bars[0].area": 2000}),
        ("bearing", {"supports[0].width": 150}),
        ("strut", {"members[1].tension_zone": True}),
        ("strut face", {"concrete.fc": 16}),
        ("back face", {"nodes[2].at": [2000, 1950]}),
        ("tie face", {"concrete.fc": 23}),
        ("deep-beam shear", {"geometry.thickness": 110}),
        ("least web steel", {"web[0].ratio": 0.002}),
        ("crack control", {"code": "EN 1992-1-1", "web": []}),
        ("anchorage", {"bars[0].anchored": False}),
        (
            "angle",
            {
                "geometry.outline": [[0, 0], [4000, 0], [4000, 1000], [0, 1000]],
                "loads[0].at": [2000, 1000],
                "nodes[2].at": [2000, 850],
            },
        ),
    ],
)
def test_each_kind_of_check_can_fail(drawn, kind, values):
    result = checked(drawn, values)
    assert kind in failing(result)
    assert not result.ok


def test_a_strut_is_no_wider_than_the_concrete_beside_an_opening(drawn):
    """The opening's corner is 100/√2 from the strut's axis."""
    result = checked(drawn, {"geometry.openings": [[[1100, 550], [1400, 550], [1400, 850], [1100, 850]]]})
    assert capacities(result)["L", "strut", "along its length"] == approx(14.344 * 200 / math.sqrt(2) * 300, rel=1e-4)


def test_a_straight_bar_develops_from_its_end_to_the_edge_of_the_extended_nodal_zone(drawn):
    """It has 200 mm to the node, then 400/2 + 100/tan 45°. With 48.75 mm between centres, cb/db is 0.975."""
    bars = [{"from": [50, 100], "to": [3950, 100], "count": 5, "diameter": 25}]
    needed = 420 * 25 / (1.1 * math.sqrt(30) * (195 / 4 / 2 / 25))
    assert checked(drawn, {"bars": bars}).load_factor == approx(315 * 5 * 490.87 * 500 / needed / 750e3, rel=1e-3)


def test_steel_away_from_a_tie_does_not_count(drawn):
    result = checked(drawn, {"bars[0].from": [50, 600], "bars[0].to": [3950, 600], "web": []})
    assert (result.load_factor, result.ok) == (0, False)


def test_bars_that_do_not_fit_fail_their_spacing(drawn):
    del drawn["bars"]
    result = pipelines.run(
        pipelines.make_case(drawn).with_values(
            {"geometry.thickness": 100, "detailing.cover": 40, "loads[0].force": [0, -4000]}
        )
    )
    assert "bar spacing" in failing(result)


def test_an_anchored_section_needs_its_hangers():
    result = pipelines.check(
        pipelines.read_case("hybrid-node").with_values({"sections[0].connection": "anchored", "web[0].spacing": 200})
    )
    assert capacities(result)["sections[0]", "hanger", ""] == approx(315 * 2 * 78.54 / 200 * 250, rel=1e-4)
    assert "hanger" in failing(result)


@QUICK
@given(
    code=st.sampled_from(list(CODES)), load=st.floats(200, 3000), more=st.floats(1, 2), height=st.integers(1100, 1940)
)
def test_more_load_never_lowers_a_ratio(drawn, code, load, more, height):
    def ratios(force):
        checks = (
            checked(drawn, {"code": code, "loads[0].force": [0, -force], "nodes[2].at": [2000, height]})
            .load_cases[0]
            .verdict.checks
        )
        return {(c.subject.name, c.kind, str(c.place)): c.ratio for c in checks}

    before, after = ratios(load), ratios(load * more)
    assert all(after[key] >= ratio - 1e-9 for key, ratio in before.items())


def sampled(count, **options):
    """Seeded rows. Hypothesis mixes in the constants of the source, so its rows for a search would change with them."""
    rng = random.Random(0)
    return [[rng.choice(list(values)) for values in options.values()] for _ in range(count)]


@pytest.mark.parametrize(
    ("code", "fc", "more", "key", "draws"),
    [
        ["ACI 318-14", 18, 1.25, "steel.fy", False],
        *sampled(6, code=CODES, fc=range(18, 71), more=(1.01, 1.1, 1.3), key=("concrete.fc", "steel.fy"), draws=(0, 1)),
    ],
)
def test_stronger_material_never_lowers_the_load_factor(drawn, code, fc, more, key, draws):
    """The search can stop about 2% short of its best. In the first row, only part of fy may count in the web."""
    values = {"code": code, "concrete.fc": fc, "steel.fy": 420} | ({} if draws else {"nodes": [], "members": []})
    assert checked(drawn, values | {key: values[key] * more}).load_factor >= checked(drawn, values).load_factor * (
        1 - 1e-9 if draws else 0.98
    )


@pytest.mark.parametrize(
    ("code", "place", "load", "sizes", "draws"),
    sampled(6, code=CODES, place=range(900, 3101), load=range(200, 1101), sizes=("metric", "US"), draws=(0, 1)),
)
def test_designed_bars_carry_their_load(beam, code, place, load, sizes, draws):
    case = pipelines.make_case(beam).with_values(
        {"code": code, "loads[0].at": [place, 2000], "loads[0].force": [0, -load], "detailing.sizes": sizes}
    )
    result = pipelines.run(case)
    assert result.ok
    assert checked(with_bars(case, result.design), {} if draws else {"nodes": [], "members": []}).load_factor >= 1


def test_a_bar_that_is_named_as_a_node_is_no_part_of_that_nodes_checks(drawn):
    drawn["bars"][0] |= {"name": "C", "diameter": 28}
    del drawn["bars"][0]["area"]
    verdict = pipelines.check(pipelines.make_case(drawn)).load_cases[0].verdict
    kinds = {type(each): {c.kind for c in verdict.checks if c.subject == each} for each in (OfNode("C"), OfBars("C"))}
    assert "bearing" in kinds[OfNode] - kinds[OfBars] and "bar spacing" in kinds[OfBars] - kinds[OfNode]


def test_a_verdict_lists_what_lies_outside_the_member(beam):
    beam["loads"][0]["force"] = [500, -1500]
    verdict = pipelines.run(pipelines.make_case(beam)).load_cases[0].verdict
    sheared = {each.subject.name: each.size for each in verdict.omissions if each.kind is Omitted.SHEARED_FIXINGS}
    assert sheared == approx({"loads[0]": 500e3, "supports[0]": 500e3})
