"""The paper's closed form."""

import pytest
from pytest import approx

import stm


def test_the_closed_form_follows_statics_where_the_printed_one_is_unsafe():
    node = stm.HybridNode(100.0, n1=4, n2=1.5)
    reaction = 100 * 1.5 / 5.5
    assert [node.forces[name] for name in ("T1", "T3", "P1", "P2")] == approx(
        [reaction, 4 * reaction, 3 * reaction, 100 * 4 * 0.5 / 5.5]
    )
    assert node.printed_forces["T3"] < 0.4 * node.forces["T3"]
    with pytest.raises(ValueError, match="lever arm"):
        stm.HybridNode(100.0, 0.5, 4)
