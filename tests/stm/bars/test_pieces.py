"""Pieces against closed forms, and the room that they take up."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import stm
from stm.bars.bending import bends_of
from stm.bars.grades import grade_name
from stm.bars.pieces import Piece
from stm.bars.shape_codes import leg_letters, shape_of
from stm.codes.bar_sizes import US, metric_size
from stm.codes.registry import design_code
from stm.detailing.layout.lanes import even_lanes
from stm.detailing.layout.laps import lap_starts
from stm.detailing.marks import marked
from stm.detailing.occupied import Occupied
from stm.detailing.shapes import link


def piece(points, radius=70.0, diameter=20, ends=("straight", "straight")):
    points = np.array([(*point, 0)[:3] for point in points], float)
    return Piece("B1", "tie", metric_size(diameter), 500, points, (radius,) * (len(points) - 2), ends)


def shape(bar):
    return shape_of(bar, bends_of(bar, design_code("EN 1992-1-1")))


def test_a_bar_with_two_hooks():
    bar = piece([(0, 300), (0, 0), (2000, 0), (2000, 300)])
    assert bar.legs == approx([310, 2020, 310])
    assert bar.cut_length == approx(2600 - 2 * 70 * (2 - math.pi / 2))
    assert bar.cut_length == approx(310 + 2020 + 310 - 60 - 2 * 20, rel=0.01)  # BS 8666: A + B + C − r − 2d
    assert bar.mass == approx(2.466e-3 * bar.cut_length, rel=1e-3)
    assert np.linalg.norm(np.diff(bar.axis, axis=0), axis=1).sum() == approx(bar.cut_length, abs=1)


@pytest.mark.parametrize(
    ("points", "radius", "code"),
    [
        ([(0, 0), (900, 0)], 70, "00"),
        ([(0, 300), (0, 0), (900, 0)], 70, "11"),
        ([(0, 900), (0, 0), (900, 0)], 300, "12"),
        ([(0, 900), (0, 0), (900, 0)], 90, "12"),  # wider than the code's mandrel of 7 diameters
        ([(0, 300), (0, 0), (900, 0), (900, 300)], 90, "99"),
        (link(110, 500, 50, 90, 120), 50, "99"),  # a hook goes round two corners
        ([(0, 0), (900, 0), (900, 400), (500, 400)], 200, "13"),
        ([(0, 0), (900, 0), (900, 140), (700, 140)], 70, "13"),
        ([(0, 300), (300, 0), (900, 0)], 70, "99"),
        ([(0, 300), (0, 0), (900, 0), (900, 300)], 70, "21"),
        ([(0, 300), (0, 0), (900, 0), (900, -300)], 70, "23"),
        ([(0, 20), (900, 20), (1100, 0), (3000, 0)], 70, "99"),
        (link(300, 500, 50, 90, 120), 50, "51"),
        (link(300, 500, 50, 135, 120), 50, "52"),
        ([(0, 20), (900, 20), (1100, 0), (3000, 0), (3000, 300)], 70, "99"),
    ],
)
def test_shape_codes(points, radius, code):
    assert shape(piece(points, radius, ends=("hook", "hook"))).code == code


@pytest.mark.parametrize("sides", [(300, 500), (500, 300)])
@pytest.mark.parametrize(("turn", "radii", "diameters"), [(90, 2.5, 5), (135, 1.5, 3)])
def test_a_links_letters_give_its_length_by_the_formula_of_bs_8666(sides, turn, radii, diameters):
    bar = piece(link(*sides, 25, turn, 100), 25, 10, ("hook", "hook"))
    a, b, c, d = shape(bar).lengths.values()
    assert (a, b, c, d) == approx((510, 310, 130, 130))
    assert bar.cut_length == approx(2 * (a + b + c) - radii * 20 - diameters * 10, rel=0.015)


@pytest.mark.parametrize("sides", [(62, 800), (800, 62)])
def test_a_narrow_link_has_the_whole_tail_of_each_hook_and_keeps_within_its_sides(sides):
    bar = piece(link(*sides, 20, 90, 80), 20, 8, ("hook", "hook"))
    assert (bar.is_closed, bar.straights.min() > 0) == (True, True)
    assert (*bar.straights[[0, -1]], *np.ptp(bar.box, axis=0)) == approx((80, 80, *sides))


def test_a_corner_bar_with_two_hooks_of_180_degrees_is_no_link():
    points = [(140, 200), (140, 0), (0, 0), (0, 900), (1500, 900), (1500, 760), (1300, 760)]
    bar = piece(points, ends=("hook", "hook"))
    assert (abs(bar.bends.sum()), bar.is_closed, shape(bar).code) == (approx(450), False, "99")


def test_every_leg_has_a_letter_and_r_is_left_for_a_radius():
    assert leg_letters(27)[15:18] + leg_letters(27)[-3:] == ("P", "Q", "S", "Z", "AA", "AB")


def test_a_piece_that_is_not_plane_is_never_scheduled_as_if_it_were():
    with pytest.raises(ValueError, match="one plane"):
        shape(piece([(0, 300, 0), (0, 0, 0), (900, 0, 0), (900, 0, 300)]))


def test_only_pieces_that_are_bent_alike_share_a_mark():
    def marks(*pieces):
        return len({each.mark for each in marked(pieces)})

    corner = replace(piece([(0, 300), (0, 0), (900, 0), (900, 600)]), radii=(70.0, 150.0))
    turned_over = replace(corner, points=corner.points[::-1] * [1, -1, 1], radii=(150.0, 70.0))
    assert (marks(corner, turned_over), marks(corner, replace(corner, radii=(150.0, 70.0)))) == (1, 2)
    left_left_right = piece([(0, 0), (500, 0), (500, 600), (-200, 600), (-200, 1400)])
    left_right_left = piece([(0, 0), (500, 0), (500, 600), (1200, 600), (1200, 1400)])
    assert marks(left_left_right, left_right_left) == 2


@pytest.mark.parametrize(
    ("size", "fy", "name"),
    [(US[3], 413.685, "Gr60"), (US[3], 420, "Gr60"), (US[3], 500, "B500"), (metric_size(20), 420, "B420")],
)
def test_a_grade_is_one_that_can_be_ordered(size, fy, name):
    assert grade_name(size, fy) == name


@pytest.mark.parametrize(
    ("points", "lack"),
    [
        ([(500, 100, 20), (500, 900, 20)], None),  # it crosses, and touches
        ([(500, 100, 12), (500, 900, 12)], 8),
        ([(100, 520), (900, 520)], None),  # a lap
        ([(100, 530), (900, 530)], 15),  # no concrete can pass
        ([(100, 545), (900, 545)], None),
        ([(100, 45), (900, 45)], 5),  # in the cover
    ],
)
def test_whether_one_more_piece_fits(points, lack):
    occupied = Occupied(stm.Region(shapely.box(0, 0, 1000, 1000), 300, 60), 40, (), ())
    occupied.add(piece([(50, 500), (950, 500)]))
    clash = occupied.clash(piece(points))
    assert (clash and clash.lack) == (lack and approx(lack))


@given(st.integers(1, 9), st.lists(st.tuples(st.integers(-200, 200), st.integers(1, 60)), max_size=5))
def test_lanes_keep_clear_of_what_they_cross_and_of_each_other(count, blocks):
    blocked = np.reshape([(at, at + width) for at, width in blocks], (-1, 2)).astype(float)
    lanes = even_lanes(count, 200, blocked, 45)
    assert lanes is not None or blocks
    if lanes is not None:
        assert (len(lanes), max(np.abs(lanes)) <= 200, min(np.diff(lanes), default=45) >= 44.98) == (count, True, True)
        assert not any(low + 0.02 < z < high - 0.02 for z in lanes for low, high in blocked)
        assert count == 1 or sum(lanes) == approx(0, abs=0.01)


def test_laps_keep_away_from_the_peak_force():
    line = np.array([[0.0, 0], [20_000, 0]])
    parts = [
        (np.array([[x, 0], [x + 4000, 0.0]]), area)
        for x, area in zip(range(0, 20_000, 4000), (1, 2, 9, 2, 1), strict=True)
    ]
    first, second = lap_starts(line, parts, 12_000, 1000, 200)
    assert (first + 1000 <= 8000, second >= 12_000, second + 1000 - first <= 12_000) == (True, True, True)
