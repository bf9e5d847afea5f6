"""Where forces enter a member: joints, pulled plates, steel beams and narrow plates."""

import math

import pytest
from pytest import approx

import pipelines


def test_a_knee_has_the_shear_of_its_beams_chord(checks):
    """ACI 318-19 15.4.2.3: 0.75 · 1.0 √f'c on the joint's area, where neither member goes on."""
    outline = [[0, 0], [500, 0], [500, 2400], [2500, 2400], [2500, 3000], [0, 3000]]
    knee = {
        "concrete": {"fc": 30},
        "steel": {"fy": 420},
        "geometry": {"outline": outline, "thickness": 400, "axis_distance": 65},
        "supports": [{"at": [250, 0], "width": 500, "fix": "clamped"}],
        "loads": [{"at": [2350, 3000], "width": 200, "force": [0, -60]}],
    }
    result = pipelines.run(pipelines.make_case(knee))
    (check,) = checks(result, "joint shear")
    assert check.capacity == approx(0.75 * math.sqrt(30) * 500 * 400, rel=0.01)
    assert 60e3 * 1850 / 535 <= check.demand <= 60e3 * 2300 / 400
    assert result.ok and checks(result, "joint ties")


@pytest.fixture
def hung(beam):
    beam["loads"] = [{"at": [2000, 0], "width": 200, "force": [0, -400], "embedment": 300}]
    return beam


def test_bars_beside_a_pulled_plate_take_its_whole_force(hung, checks):
    """ACI 318-19 17.5.2.1: at 0.75 fy, within half of the embedment from the anchors."""
    result = pipelines.run(pipelines.make_case(hung))
    legs = [
        piece.size.area
        for piece in result.design.cage.pieces
        for first, second in zip(piece.points[:-1], piece.points[1:], strict=True)
        if (first[1] - 200) * (second[1] - 200) < 0 and abs(first[0] - 2000) <= 250
    ]
    assert result.ok and checks(result, "anchor reinforcement")[0].demand == approx(400e3)
    assert 0.75 * 420 * sum(legs) >= 400e3


def test_stirrups_that_lie_outside_the_cone_do_not_hold_a_pulled_plate(hung, drawn, checks):
    hung |= {"bars": drawn["bars"], "web": [{"direction": w, "diameter": 12, "spacing": 200, "legs": 2} for w in "xy"]}
    result = pipelines.check(pipelines.make_case(hung))
    assert result.load_factor * 400e3 <= 0.75 * 420 * 2 * 113.1 * 500 / 200 * 1.001
    assert not checks(result, "anchor reinforcement")[0].ok


@pytest.mark.parametrize(("force", "passes"), [(103, True), (140, False)])
def test_a_steel_beam_yields_in_shear_at_the_node(checks, force, passes):
    """AISC 360 G2.1: 0.6 fy h tw on each side, for an IPN 100 of 235 MPa."""
    case = pipelines.read_case("hybrid-node").with_values({"sections[0].force": [0, -force]})
    (check,) = checks(pipelines.check(case), "steel shear")
    assert (check.demand, check.capacity, check.ok) == (approx(force * 500), approx(0.6 * 235 * 100 * 4.5), passes)


def test_holes_for_bars_weaken_that_beam(drawn, checks):
    drawn["loads"] = []
    drawn["sections"] = [{"profile": "IPE 300", "at": [2000, 1750], "connection": "through", "force": [0, -400]}]
    drawn["nodes"][2]["at"] = [2000, 1700]
    drawn["bars"].append({"from": [50, 1600], "to": [3950, 1600], "count": 3, "diameter": 32})
    (check,) = checks(pipelines.check(pipelines.make_case(drawn | {"analysis": {"dimension": 2}})), "steel shear")
    assert check.capacity < 0.9 * 0.6 * 235 * 300 * 7.1
    assert str(check.place) == "with its holes"


def test_a_narrow_column_punches_through_a_wide_slab(beam, checks):
    """ACI 318-19 22.6.5.2: 0.75 · 0.33 √f'c on 4 (300 + 240) · 240."""
    beam["geometry"] = {"outline": [[0, 0], [3000, 0], [3000, 300], [0, 300]], "thickness": 3000, "axis_distance": 60}
    beam["supports"][1]["at"] = [2750, 0]
    beam["loads"] = [{"at": [1500, 300], "width": 300, "breadth": 300, "force": [0, -800]}]
    result = pipelines.run(pipelines.make_case(beam))
    (check,) = checks(result, "punching")
    assert not result.ok and check.capacity == approx(0.75 * 0.33 * math.sqrt(30) * 4 * 540 * 240, rel=0.02)
