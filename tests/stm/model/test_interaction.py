"""A section's strength under an axial force and moments, against hand calculations by ACI 318."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

from stm.codes.basis import Basis
from stm.codes.registry import CODES
from stm.model.interaction import Interaction

BARS = np.array([[-140, -140], [140, -140], [140, 140], [-140, 140]], float)


def strength(outline, points, area, force, way):
    basis = Basis(CODES["ACI 318-19"](nominal=True), fc=28, fy=420)
    section = Interaction(basis, outline, 28, points, np.full(len(points), area), 420)
    return brentq(lambda moment: section.lack(force, moment * np.array(way)), 0, 1e10)


def test_the_balanced_point_of_a_square():
    block = 0.85 * 340 * 0.003 / (0.003 + 0.0021)
    concrete, pressed, pulled = 0.85 * 28 * 400 * block, 1000 * (420 - 0.85 * 28), 1000 * 420
    moment = concrete * (200 - block / 2) + (pressed + pulled) * 140
    found = strength(shapely.box(-200, -200, 200, 200), BARS, 500, concrete + pressed - pulled, (0, 1))
    assert found == approx(moment, rel=0.01)


@pytest.mark.parametrize("degrees", [0, 30, 100])
def test_half_of_a_plain_circle_has_its_centroid_for_its_arm(degrees):
    force, way = 0.85 * 28 * math.pi * 300**2 / 2, (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    found = strength(shapely.Point(0, 0).buffer(300, 64), np.zeros((0, 2)), 0, force, way)
    assert found == approx(force * 4 * 300 / (3 * math.pi), rel=0.01)


def test_a_plain_square_that_is_pressed_on_its_corner_has_a_triangle_for_its_block():
    force = 0.85 * 28 * 200**2 / 2
    found = strength(shapely.box(-200, -200, 200, 200), np.zeros((0, 2)), 0, force, (0.5**0.5, 0.5**0.5))
    assert found == approx(force * (200 - 200 / 3) * math.sqrt(2), rel=0.01)
