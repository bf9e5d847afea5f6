"""Cuts, springs, supports that lift, regions, plates and tendons in the elastic model."""

import numpy as np
import pytest
from pytest import approx

import pipelines
from benchmarks.verification import against_calculix


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def member(length, height, thickness=300, **tables):
    geometry = {"outline": box(0, 0, length, height), "thickness": thickness}
    return pipelines.make_case({"units": {"moment": "kN*m"}, "concrete": {"fc": 30}, "geometry": geometry, **tables})


def ends(length, height, push=0, shear=0, moment=0):
    """The same section forces at the right end, and what balances them at the left."""
    return [
        {"at": [0, height / 2], "width": height, "force": [push, -shear], "moment": -moment - shear * length / 1000},
        {"at": [length, height / 2], "width": height, "force": [-push, shear], "moment": moment},
    ]


def stress(case, *points):
    return pipelines.analyze(case).load_cases[0].stress(np.array(points, float))


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_piece_of_a_beam_has_the_stresses_of_beam_theory_right_up_to_its_cuts(dimension):
    case = member(1500, 600, cuts=ends(1500, 600, 900, 120, 90), analysis={"dimension": dimension})
    area, inertia = 300 * 600, 300 * 600**3 / 12
    x = np.array([20, 750, 1480])
    top, middle = stress(case, *([at, y] for y in (550, 300) for at in x)).reshape(2, 3, 3)
    assert top[:, 0] == approx(-900e3 / area - (90e6 + 120e3 * (1500 - x)) * 250 / inertia, rel=0.01)
    assert middle[:, 2] == approx(1.5 * 120e3 / area, rel=0.03)


def test_a_cut_through_a_flange_takes_the_stresses_of_the_tee():
    case = member(
        1500,
        600,
        200,
        cuts=ends(1500, 600, moment=100),
        regions=[{"outline": box(0, 480, 1500, 600), "thickness": 800}],
    )
    centroid = (200 * 480 * 240 + 800 * 120 * 540) / (200 * 480 + 800 * 120)
    inertia = 200 * 480**3 / 12 + 96e3 * (240 - centroid) ** 2 + 800 * 120**3 / 12 + 96e3 * (540 - centroid) ** 2
    assert stress(case, [30, 50], [750, 560])[:, 0] == approx(
        100e6 * (centroid - np.array([50, 560])) / inertia, rel=0.01
    )


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_stepped_prism_shortens_by_the_sum_of_its_parts(dimension):
    regions = [{"outline": box(0, 0, 3000, 200), "thickness": 500}, {"outline": box(2000, 0, 4000, 200), "fc": 60}]
    clamp, load = (
        {"at": [0, 100], "width": 200, "fix": "clamped"},
        {"at": [6000, 100], "width": 200, "force": [-300, 0]},
    )
    result = pipelines.analyze(
        member(6000, 200, 250, regions=regions, supports=[clamp], loads=[load], analysis={"dimension": dimension})
    )
    weak, strong = 4700 * np.sqrt([30, 60])  # the later region wins, with the member's own thickness
    expected = 300e3 / 200 * 2000 * (1 / (500 * weak) + 1 / (250 * strong) + 1 / (250 * weak))
    assert result.to_dict()["analysis"]["max_displacement"] == approx(expected, rel=0.015)


def footing(moment, **pile):
    piles = [{"at": [x, 0], "width": 500, "fix": "y" if x > 600 else "xy", **pile} for x in (600, 2400, 4200)]
    return member(
        4800,
        1500,
        1200,
        supports=piles,
        cuts=[{"at": [2400, 1500], "width": 1000, "force": [0, -3600], "moment": moment}],
    )


def reactions(case):
    return [row["force"][1] for row in pipelines.analyze(case).to_dict()["load_cases"][0]["reactions"]]


def test_soft_springs_share_a_load_as_under_a_rigid_cap():
    assert reactions(footing(1200, stiffness="2 kN/mm")) == approx(
        [1200 + 1200 / 3.6, 1200, 1200 - 1200 / 3.6], rel=0.002
    )


@pytest.mark.parametrize("spring", [{}, {"stiffness": 150}])
@pytest.mark.parametrize("side", [1, -1])
def test_a_support_that_would_pull_lifts_and_leaves_the_others_to_statics(spring, side):
    case = footing(side * 5400, lifts=True, **spring)
    assert reactions(case)[::side] == approx([3000, 600, 0], abs=0.5)
    assert any(f"lifts off supports[{1 + side}]" in text for text in pipelines.analyze(case).warnings)


def test_a_member_that_tips_over_is_refused():
    with pytest.raises(pipelines.CaseError, match="tips or slides"):
        pipelines.analyze(footing(7000, lifts=True))


def test_a_narrow_plate_presses_on_its_own_breadth_in_a_solid():
    plate = {"at": [300, 600], "width": 200, "breadth": 200, "force": [0, -400]}
    clamp = {"at": [300, 0], "width": 600, "fix": "clamped"}
    solution = (
        pipelines.analyze(member(600, 600, 600, supports=[clamp], loads=[plate], analysis={"dimension": 3}))
        .load_cases[0]
        .solution
    )
    under, beside = (np.linalg.norm(solution.mesh.points - [300, 600, z], axis=1).argmin() for z in (0, 280))
    assert solution.stress[[under, beside], 1] == approx([-400e3 / 200**2, 0], abs=1.2)


def test_a_tendon_gives_the_primary_moment_and_no_reaction():
    tendon = {"points": [[0, 400], [3000, 150], [5000, 150], [8000, 400]], "force": 1200}
    supports = [{"at": [200, 0], "width": 200, "fix": "xy"}, {"at": [7800, 0], "width": 200, "fix": "y"}]
    case = member(8000, 800, supports=supports, tendons=[tendon])
    assert reactions(case) == approx([0, 0], abs=1e-3)
    assert stress(case, [4000, 50])[0, 0] == approx(
        -1200e3 / 240e3 - 1200e3 * 250 * 350 / (300 * 800**3 / 12), rel=0.01
    )


def test_a_tendon_goes_on_through_a_cut_whose_forces_are_those_of_the_whole_section():
    case = member(2400, 600, tendons=[{"points": [[0, 200], [2400, 200]], "force": 900}], cuts=ends(2400, 600)[1:])
    assert stress(case, [2380, 50])[0, 0] == approx(-900e3 / 180e3 - 900e3 * 100 * 250 / (300 * 600**3 / 12), rel=0.01)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("frame-knee", {}),
        ("transfer-wall", {"regions[0].fc": 60}),
        ("prestressed-girder", {}),
        ("footing-on-piles", {"cuts[0].moment": 5400, **{f"supports[{k}].lifts": True for k in range(3)}}),
        ("footing-on-piles", {"analysis.dimension": 3, "analysis.mesh_size": 450}),
    ],
)
def test_calculix_runs_the_deck_of_a_real_member_to_the_same_displacements(name, values, program):
    assert against_calculix(pipelines.read_case(name).with_values(values), program("ccx")) < 1e-3
