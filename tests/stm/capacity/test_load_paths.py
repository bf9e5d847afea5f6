"""`check` adds up the paths that a load can take, and says why a bar does not count."""

import math

from pytest import approx

import pipelines
from benchmarks.members import box
from tests.case_tables import bearings, tables

BEAM = tables(
    box(5000, 800),
    60,
    [{"at": [500, 0], "width": 300, "fix": "xy"}, {"at": [4500, 0], "width": 300, "fix": "y"}],
    [{"at": [x, 800], "width": 300, "force": [0, -300]} for x in (2200, 2800)],
    thickness=400,
)
BOTTOM = {"name": "bottom", "from": [10, 60], "to": [4990, 60], "count": 5, "diameter": 28, "anchored": True}
STIRRUPS = {"direction": "y", "diameter": 8, "spacing": 200, "legs": 2}
BENT_UP = {"name": "bent up", "from": [50, 740], "to": [4950, 740], "count": 2, "diameter": 20, "bend_radius": 300}
BENT_UP["via"] = [[1100, 740], [1700, 140], [3300, 140], [3900, 740]]


def check(data, **more):
    return pipelines.check(pipelines.make_case(data | more))


def test_bent_up_bars_add_their_upward_pull_to_the_stirrups():
    alone, both = (check(BEAM, bars=bars, web=[STIRRUPS]) for bars in ([BOTTOM], [BOTTOM, BENT_UP]))
    pull = 0.75 * 420 * 2 * math.pi * 10**2
    assert (both.load_factor - alone.load_factor) * 300e3 == approx(pull * math.sqrt(0.5), rel=0.2)


def test_a_bar_that_stops_short_of_its_node_is_named():
    beam = tables(box(3000, 1500), 80, bearings(3000, 400), [{"at": [1500, 1500], "width": 400, "force": [0, -600]}])
    beam["geometry"]["thickness"] = 300
    whole = {"from": [10, 80], "to": [2990, 80], "count": 2, "diameter": 20, "anchored": True}
    short = {"from": [700, 80], "to": [2990, 80], "count": 2, "diameter": 16}
    result = check(beam, bars=[whole, short])
    assert any(text.startswith("The bars of bars[1] do not count: they stop 500 mm short") for text in result.warnings)
    assert not any("do not count" in text for text in check(beam, bars=[whole]).warnings)
