"""The trusses that are found."""

import numpy as np
import pytest
import shapely
from pytest import approx

import pipelines
import stm
from benchmarks.mesh_sizes import differences
from benchmarks.orientations import MIRROR, SAME, TURN, difference, oriented
from benchmarks.random_members import attempt, faults
from pipelines.examples import example_files
from pipelines.output.case_files import with_bars, with_trusses
from tests.shop_reader import misbent

# The least tie work on a fine grid with no rule on angles or widths, in kN·m, and the members that an engineer would
# draw. `benchmarks/least_tie_work.py` finds such a figure.
REFERENCE = {
    "hybrid-node": (233, 11),
    "hybrid-two-nodes": (1064, 12),
    "deep-beam": (2552, 3),
    "wall-with-opening": (11187, 14),
    "dapped-ends": (2679, 17),
    "hung-load": (2804, 5),
    "hammerhead-us": (12786, 12),
    "double-corbel": (110, 7),
    "two-spans": (9496, 12),
    "anchor-block": (141, 6),  # P (1 − a / h) / 4 over h / 2: the force must spread, which that program does not ask
    "uniform-load": (1725, 10),
    "wall-two-winds": (1288, 14),
    "frame-knee": (1897, 12),
    "transfer-wall": (5721, 6),
    "footing-on-piles": (5511, 7),
    "prestressed-girder": (4340, 12),
    "straddle-bent": (76357, 29),
    "five-column-cap": (37548, 60),
}
PLANE_EXAMPLES = [name for name in example_files() if "z" not in pipelines.read_case(name).data["geometry"]]


def truss_of(result):
    return result.load_cases[0].verdict.truss


def run(data, values=None):
    return pipelines.run(pipelines.make_case(data).with_values(values or {}))


def ties(truss, axis):
    """The segments and forces, in kN, of the ties along an axis."""
    chosen = [t for t in truss.ties if abs(truss.headings[t, axis]) > 0.9999]
    return truss.segments[chosen], truss.forces[chosen] / 1e3


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n == "hybrid-two-nodes")) for n in PLANE_EXAMPLES]
)
def test_every_example_is_valid_simple_and_thrifty(example, name):
    result, (work, members) = example(name), REFERENCE[name]
    assert result.ok
    assert not faults(result.case, result.to_dict())
    for found in result.load_cases:
        truss = found.verdict.truss
        assert len(truss.members) <= 1.5 * members
        assert truss.tie_work / 1e6 <= 1.15 * work
        assert len(ties(truss, 0)[1]) + len(ties(truss, 1)[1]) == len(truss.ties)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(n, marks=[pytest.mark.slow] * (n not in ("deep-beam", "dapped-ends", "frame-knee", "hung-load")))
        for n in PLANE_EXAMPLES
    ],
)
def test_every_examples_bars_carry_its_load_by_check_and_by_cracked_analysis(example, name):
    reinforced = pipelines.make_case(with_bars(example(name).case, example(name).design))
    assert pipelines.check(reinforced).ok
    assert pipelines.verify(reinforced).load_factor >= 1


@pytest.mark.parametrize(
    "name", ["dapped-ends", "two-spans", "uniform-load", "hammerhead-us", "anchor-block", "wall-two-winds"]
)
def test_a_written_truss_runs_again_to_the_same_forces(example, name):
    first = example(name)
    again = run(with_trusses(first.case, {found.name: found.verdict for found in first.load_cases}))
    assert again.ok
    for a, b in zip(first.load_cases, again.load_cases, strict=True):
        assert b.verdict.truss.forces == approx(a.verdict.truss.forces, rel=1e-3)


def test_the_papers_truss_is_found_unaided(example):
    result = example("hybrid-node")
    truss = truss_of(result)
    assert ties(truss, 1)[1] == approx([51.5, 51.5], abs=0.01)
    assert 139 <= ties(truss, 0)[1].max() <= 155
    (load,) = (e for e in truss.external if e.role == "load")
    assert truss.points[load.node] == approx([1100, 350], abs=0.01)
    assert sum(away[1] < -0.4 for away in truss.joints[load.node][1]) == 2
    assert any("2 ⌀14" in text and "less than" in text for text in result.warnings)
    hangers = [bars for bars in result.design.schedule if bars.purpose.startswith("hanger")]
    assert sum(bars.required for bars in hangers) == approx(
        result.load_cases[0].solution.hung_shares[0] * 103e3 / 315, rel=0.01
    )


def test_what_the_examples_should_show(example):
    assert 730 <= ties(truss_of(example("deep-beam")), 0)[1][0] <= 800
    assert ties(truss_of(example("hung-load")), 1)[1] == approx([800], rel=1e-4)
    assert ties(truss_of(example("anchor-block")), 0)[1] == approx([0.25 * 1500 * (1 - 250 / 1000)], rel=0.1)
    assert 0.6 <= 1000e3 / ties(truss_of(example("uniform-load")), 0)[1].max() / 3000 <= 0.9
    segments, forces = ties(truss_of(example("dapped-ends")), 1)
    assert forces[np.abs(segments[:, 0, 0] - 2000) > 1400] == approx([250, 250], rel=1e-3)
    assert any(
        s[0, 1] > 1500 and s[:, 0].min() < 5000 < s[:, 0].max() for s in ties(truss_of(example("two-spans")), 0)[0]
    )
    between = truss_of(example("hybrid-two-nodes"))
    assert np.abs(between.headings[np.abs(between.segments[..., 0].mean(axis=1) - 2200) < 690, 1]).max() < 1e-4
    wall = truss_of(example("wall-with-opening"))
    assert any(np.allclose(segment[:, 0], [4750, 7250]) for segment in wall.segments[wall.struts])


def test_tension_at_a_re_entrant_corner_gets_steel(example):
    """No tie passes the lower left corner of the opening, which the field shows in tension."""
    design = example("wall-with-opening").design
    (check,) = (c for c in design.verdicts[0].checks if (c.kind, str(c.place)) == ("corner", "at (500, 500) mm"))
    near = [b.segment for b in design.schedule if shapely.LineString(b.segment).dwithin(shapely.Point(500, 500), 101)]
    assert 0 < check.ratio <= 1
    assert {int(np.argmax(np.ptp(segment, axis=0))) for segment in near} == {0, 1}


def test_redundant_reactions_are_the_elastic_ones(example):
    rigid, giving = example("two-spans").load_cases
    for found in rigid, giving:
        reactions = {e.source: e.force[1] for e in found.verdict.truss.external if e.is_reaction}
        assert [reactions[f"supports[{k}]"] for k in range(3)] == approx(found.solution.reactions[:, 1], rel=1e-4)


def test_load_cases_share_the_tie_over_the_door_and_one_set_of_bars(rigid_example):
    design = rigid_example("wall-two-winds").design
    (shared,) = (bars for bars in design.schedule if {case for case, _ in bars.serves} == {0, 1})
    needed = max(design.verdicts[case].sizes.required[tie] for case, tie in shared.serves)
    assert shared.required == approx(4 / 3 * needed)  # it is under the least steel of ACI 318 9.6.1.2


@pytest.mark.parametrize("name", ["dapped-ends", "hammerhead-us", "uniform-load"])
def test_a_symmetric_problem_has_a_symmetric_truss(example, name):
    truss = truss_of(example(name))
    assert max(difference(truss, truss, MIRROR, (example(name).case.shape.polygon.bounds[2], 0))) < 1e-5


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *(("two-spans", change) for change in ("mirrored", "turned", "in inches", "finer")),
        *(pytest.param("wall-with-opening", c, marks=pytest.mark.slow) for c in ("mirrored", "in inches", "finer")),
    ],
)
def test_the_truss_belongs_to_the_member_alone(example, name, change):
    """The wall is not turned: its sill would stand upright, and its bars would need the spacing of a column's."""
    data = example(name).case.data
    turn, shift = {"mirrored": (MIRROR, (123456.7, -890)), "turned": (TURN, (0, 0))}.get(change, (SAME, (0, 0)))
    if change == "in inches":
        data = oriented(data, length=25.4, force=4.4482216152605) | {
            "units": {"length": "in", "force": "kip"},
            "detailing": {"sizes": "metric"},
        }
    else:
        data = oriented(data, turn, shift) | ({"analysis": {"mesh_size": 110}} if change == "finer" else {})
    assert max(difference(truss_of(example(name)), truss_of(run(data)), turn, shift)) < 5e-3


@pytest.mark.parametrize("seed", [30, pytest.param(76, marks=pytest.mark.slow)])
def test_near_equal_trusses_do_not_take_turns_as_the_mesh_changes(seed):
    assert not differences(seed)


def test_simplicity_trades_members_against_steel(example):
    data = example("wall-with-opening").case.data
    intricate, plain = (truss_of(run(data, {"search.simplicity": value})) for value in (0, 4))
    assert len(intricate.members) > len(plain.members)
    assert intricate.tie_work < plain.tie_work


@pytest.mark.slow
def test_inclined_ties_come_on_request_and_save_steel(example):
    truss = truss_of(run(example("wall-with-opening").case.data, {"search.inclined_ties": True}))
    assert np.abs(truss.headings[truss.ties]).min(axis=1).max() > 0.3
    assert truss.tie_work < truss_of(example("wall-with-opening")).tie_work


def test_alternatives_are_distinct_and_ranked_by_strain_energy(example):
    (found,) = run(example("wall-with-opening").case.data, {"search.alternatives": 3}).to_dict()["load_cases"]
    energies = [other["strain_energy"] for other in found["alternatives"]]
    assert len(set(np.round(energies, 3))) == 3
    assert energies == sorted(energies)


def test_an_overloaded_member_gets_a_valid_truss_and_a_thickness_that_would_do(beam):
    result = run(beam, {"loads[0].force": [0, -4500]})
    assert not result.ok
    assert not faults(result.case, result.to_dict())
    (advice,) = (text for text in result.warnings if "A thickness of" in text)
    assert run(
        beam, {"loads[0].force": [0, -4500], "geometry.thickness": float(advice.split("thickness of ")[1].split()[0])}
    ).ok


def test_a_member_with_no_room_for_a_tie_has_no_truss(beam):
    outline = [[0, 0], [4000, 0], [4000, 2000], [2600, 2000], [2600, 150], [1400, 150], [1400, 2000], [0, 2000]]
    with pytest.raises(stm.NoTrussError, match="axis_distance"):
        run(beam, {"geometry.outline": outline, "loads[0].at": [1000, 2000]})


@pytest.mark.parametrize(
    "seed", [pytest.param(k, marks=[pytest.mark.slow] * (k in (1006, 1007, 1008))) for k in range(1000, 1013)]
)
def test_a_random_member_of_each_kind(seed):
    assert attempt(seed)[0].startswith("valid")


@pytest.mark.parametrize("name", PLANE_EXAMPLES)
def test_every_examples_bars_are_rebuilt_from_the_shops_files(example, name, tmp_path):
    assert misbent(example(name).write(tmp_path, figures=False)) == []
