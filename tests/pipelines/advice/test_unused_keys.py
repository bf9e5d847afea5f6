"""What is read is used, or gets a warning."""

import pytest

import pipelines


@pytest.mark.parametrize(
    ("command", "values", "key"),
    [
        ("mesh", {"geometry.layer": "A"}, "geometry.layer"),
        ("check", {"analysis.field_order": "xx yy xy"}, "analysis.field_order"),
        ("check", {"analysis.mesh_size": 200}, "analysis.mesh_size"),
        ("check", {"analysis.service": 0.6}, "analysis.service"),
        ("check", {"concrete.unit_weight": 24}, "concrete.unit_weight"),
        ("check", {"search.simplicity": 2}, "search.simplicity"),
        ("check", {"web[0].legs": 4}, "web[0].legs"),
        ("check", {"members[0].tension_zone": True}, "tension_zone"),
        ("check", {"nodes[2].carries": {"loads[0]": 0.5}}, "carries"),
        ("check", {"nodes[2].carries": {"self-weight": 1}}, "nodes[2].carries"),
        ("check", {"code": "EN 1992-1-1", "bars[0].anchored": False, "bars[0].ends": ["head", "head"]}, "heads"),
        ("analyze", {"reactions": [{"support": 0, "force": [0, 750]}]}, "[[reactions]]"),
    ],
)
def test_a_key_that_has_no_effect_gets_a_warning(drawn, command, values, key):
    case, step = pipelines.make_case(drawn), getattr(pipelines, command)
    assert [sum(key in text for text in step(c).warnings) for c in (case, case.with_values(values))] == [0, 1]
