"""The standard orientation."""

from itertools import product

import numpy as np
import pytest

from stm.domain.orientation import standard_orientation

CORNERS = np.array([[0.0, 0], [400, 0], [400, 200], [0, 200]])
PLATES = np.array([[50.0, 0], [300, 200]])


@pytest.mark.parametrize("axis", [0, 1])
def test_a_member_has_one_orientation_however_it_is_given(axis):
    found = []
    for axes, signs in product((np.eye(2), np.eye(2)[::-1]), product((1, -1), repeat=2)):
        corners, plates = (points @ (axes * signs).T + [7000, -30] for points in (CORNERS, PLATES))
        centre = corners.mean(axis=0)
        orientation = standard_orientation(centre, [corners - centre, plates - centre], axis)
        assert orientation.inverse(orientation(plates)) == pytest.approx(plates)
        found.append(orientation(plates)[:, [axis, 1 - axis]].tolist())
    # The corners lay it along the axis; the plate that is furthest from the centre then goes to the back.
    assert found == [[[-150, -100], [100, 100]]] * 8
