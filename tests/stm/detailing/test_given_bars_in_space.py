"""`run` in space, on a case that has bars of its own."""

import math
from pathlib import Path

import pipelines

CASE = Path(__file__).parents[2] / "verdicts" / "given-bars-ignored.toml"


def run(**change):
    data = pipelines.read_case(CASE).data | {"analysis": {"mesh_size": 300}}
    return pipelines.run(pipelines.make_case(data | {"bars": [row | change for row in data["bars"]]}))


def bands(result):
    return [group for group in result.design.groups if group.purpose == "tie"]


def test_bars_that_fall_short_are_named_with_their_areas():
    """Each tie has 640 kN, which needs 1600 mm² at 400 MPa."""
    result = run()
    assert result.ok
    assert sorted(result.replaced) == [f"bars[{k}]" for k in range(4)]
    assert sum("226" in text and "1599" in text.replace("1600", "1599") for text in result.warnings) == 4
    assert not any("not used" in text for text in result.warnings)


def test_bars_that_do_are_kept_though_fewer_would_do():
    result = run(count=7, diameter=20, step=[0, 0, 0])
    assert result.ok
    assert not result.replaced
    assert [(group.count, group.pieces[0].size.diameter) for group in bands(result)] == [(7, 20)] * 4


def test_bars_that_are_not_anchored_give_way_to_no_less_steel():
    result = run(count=3, diameter=32, step=[0, 0, 0], ends=["straight", "straight"])
    assert result.ok
    assert len(result.replaced) == 4
    assert min(sum(bar.area for bar in group.along) for group in bands(result)) >= 3 * math.pi * 256 * 0.999
