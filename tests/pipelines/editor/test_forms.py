"""Forms from the schema, units, pasted cells, and the short forms."""

from typing import Annotated

import numpy as np
import pytest
from pytest import approx

import pipelines
from pipelines.api.steps import ready_to_run
from pipelines.case.schema.tables import Tables
from pipelines.case.schema.values import Point, Table, quantity
from pipelines.editor import forms
from pipelines.editor.document import Document
from pipelines.editor.pasted import pasted_rows
from pipelines.editor.quantities import converted
from pipelines.editor.review import review
from pipelines.editor.starters import STARTERS, UNIT_SYSTEMS, started, starter_form
from pipelines.errors import CaseError
from pipelines.examples import example_files

COLUMNS = [("x", True), ("y", True), ("name", False)]


class Axle(Table):
    at: Point
    weight: Annotated[float, quantity("force")] = 5e4
    """Of both wheels."""


class WithAxles(Tables):
    axles: tuple[Axle, ...] = ()


def test_a_new_table_gets_its_tab_its_units_and_its_meaning(monkeypatch):
    monkeypatch.setattr(forms, "Tables", WithAxles)
    form = forms.case_form(False)
    at, weight = form.fields[-1].fields[0].fields
    assert forms.tabs(form)["Axles"] == ("axles",)
    assert ([part.key for part in at.fields], at.required, at.fields[0].dimension) == (["x", "y"], True, "length")
    assert (weight.kind, weight.dimension, weight.default, weight.meaning) == (
        "number",
        "force",
        5e4,
        "Of both wheels.",
    )


def leaves(value):
    if isinstance(value, dict | list | tuple):
        return [leaf for item in (value.values() if isinstance(value, dict) else value) for leaf in leaves(item)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize("name", example_files())
def test_in_other_units_it_is_the_same_member(name):
    case, units = pipelines.read_case(name), {"length": "ft", "force": "tf", "stress": "psi", "moment": "kip*in"}
    other = pipelines.make_case(converted(case.data, forms.case_form(hasattr(case, "space")), units))
    for part in ("tables", "space")[: 1 + hasattr(case, "space")]:
        one, two = (leaves(getattr(each, part).model_dump(exclude={"units"})) for each in (case, other))
        assert two == approx(one, rel=1e-8)


@pytest.mark.parametrize(
    "text",
    [
        "0\t1.5\r\n400\t-2\r\n",
        "0;1,5\n400;−2",
        "0, 1.5\n400, -2",
        "0 1.5\n\n400   -2\n",
        "[0, 1.5],\n[400, -2],",
        "Corners\t\nY\tX\n1,5\t0\n-2\t400",
    ],
)
def test_pasted_cells(text):
    assert pasted_rows(text, COLUMNS, 0) == [{0: "0", 1: "1.5"}, {0: "400", 1: "-2"}]


def test_a_pasted_heading_gives_its_unit_and_a_name_stays_as_it_is():
    assert pasted_rows("name\ty [m]\n1,5\t2", COLUMNS, 0) == [{2: "1,5", 1: "2 m"}]
    assert pasted_rows("7\n8", COLUMNS, 1) == [{1: "7"}, {1: "8"}]


def test_a_pasted_blank_stays_a_blank_in_its_own_row():
    assert pasted_rows("7\r\n\r\n8\r\n", COLUMNS, 1) == [{1: "7"}, {1: ""}, {1: "8"}]
    assert pasted_rows("1\t\n\t2\n", COLUMNS, 0) == [{0: "1", 1: ""}, {0: "", 1: "2"}]


def test_pasted_factors_go_under_their_own_load_cases():
    columns = [("name", False), ("W+", True), ("W-", True), ("Q (snow)", True)]
    assert pasted_rows("Combination\tW-\tQ (snow)\nU\t1,5\t0,75\n", columns, 0) == [{0: "U", 2: "1.5", 3: "0.75"}]


def test_a_paste_may_have_a_row_of_units_and_thousands():
    columns = [("case", False), ("Fy", True)]
    assert pasted_rows("Load case\tFy\nText\ttonf\nD\t-1.450,5\n", columns, 0) == [{0: "D", 1: "-1450.5 tonf"}]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.500\t2,5\n0\t0", "thousands separator"),
        ("y [m]\n-1.500\n-800", "thousands separator"),
        ("1,500\t0\n2\t0", "thousands separator"),
        ("0,5\n4,2", "decimal mark"),
        ("x\tz\n1\t2", "no column 'z'"),
        ("1\t2\t3\t4\n1\t2\t3\t4", "room for 3"),
    ],
)
def test_pasted_cells_that_could_be_misread_are_refused(text, cause):
    with pytest.raises(CaseError, match=cause):
        pasted_rows(text, COLUMNS, 0)


def short_form(title, system="mm, kN, MPa", **values):
    kind, units = STARTERS[title], UNIT_SYSTEMS[system]
    return pipelines.make_case(started(kind, starter_form(kind, units)[1] | values, units))


@pytest.mark.parametrize("system", UNIT_SYSTEMS)
@pytest.mark.parametrize("title", [title for title in STARTERS if not title.startswith("Empty")])
def test_every_short_form_starts_with_a_sound_case_of_the_same_size_in_any_units(title, system):
    assert ready_to_run(short_form(title, system)).shape.size == approx(short_form(title).shape.size, rel=0.05)


@pytest.mark.parametrize("title", STARTERS)
def test_no_field_of_a_short_form_has_a_hidden_default(title):
    kind, units = STARTERS[title], UNIT_SYSTEMS["in, kip, ksi"]
    form, values = starter_form(kind, units)
    for key in (own.key for own in form.fields if own.kind in ("number", "text", "choice")):
        with pytest.raises(CaseError, match=f"^{key}: "):
            started(kind, {name: value for name, value in values.items() if name != key}, units)


def test_an_opening_of_a_short_form_needs_all_its_numbers():
    with pytest.raises(CaseError, match=r"openings\[0\].y: is blank"):
        short_form("Wall with openings", openings=[{"x": 500}])


def test_a_combination_in_space_has_the_sum_of_its_factored_forces_and_moments(tmp_path):
    data = short_form("Pile cap", My=100).data
    (tmp_path / "wind.csv").write_text("case,Fx,Fy,Fz,Mx,My,Mz\nW,50,0,0,0,40,0\nL,0,0,-300,0,0,0\n")
    column = data["cuts"][0]
    data["cuts"] = [{"at": column["at"], "size": column["size"], "csv": "wind.csv"}, column | {"case": "D"}]
    data["combinations"] = [{"name": "U", "factors": {"D": 0.9, "W": 1.5}}]
    total = {"force": [75, 0, -2160], "moment": [0, 150, 0]}
    assert review(Document(None, tmp_path), data)["acting"] == {"U": {"cuts[0]": total, "cuts[1]": {}}}


def test_a_frame_corner_closes_under_a_positive_moment():
    result = pipelines.run(short_form("Frame corner", moment=200, shear=0))
    truss = result.load_cases[0].verdict.truss
    top = truss.ties[truss.segments[truss.ties][..., 1].min(axis=1) > 1800]
    lever = np.ptp(truss.points[truss.points[:, 0] > 1690, 1])
    assert result.ok
    assert truss.forces[top].max() == approx(200e6 / lever, rel=0.01)


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"concrete": {"fc": 30, "fck": 1}}, "concrete.fck"),
        ({"colour": 1}, "colour"),
        ({"supports": 3}, "supports"),
        ({"units": {"length": "parsnip"}}, "units.length"),
        ({"steel": {"fy": "nan"}}, "steel.fy"),
        ({"sections": [3], "geometry": []}, "geometry"),
    ],
)
def test_a_fault_has_the_key_of_its_field_and_the_words_of_the_command_line(beam, change, key, tmp_path):
    with pytest.raises(CaseError) as error:
        pipelines.make_case(beam | change, source="untitled.toml")
    fault = review(Document(None, tmp_path), beam | change)["fault"]
    assert fault == {"key": key, "text": str(error.value).removeprefix("untitled.toml: ")}
