"""In Chromium: the page puts no value in a case that the user did not give."""

import shutil
import tomllib
from pathlib import Path

import ezdxf
import pytest
from pytest import approx

OUTLINE = [[0, 0], [3000, 0], [3000, 1200], [0, 1200]]


@pytest.fixture
def drawing(tmp_path):
    document = ezdxf.new(units=ezdxf.units.MM)
    document.modelspace().add_lwpolyline(OUTLINE, close=True)
    document.saveas(tmp_path / "panel.dxf")
    return tmp_path / "panel.dxf"


def test_a_dropped_drawing_takes_what_was_typed_on_the_start_screen(opened, drawing):
    page = opened({})
    page.field("code").select_option("EN 1992-1-1")
    page.enter("fc", 25)
    page.field("thickness").fill("220")  # and is still in that field
    page.drop(drawing)
    page.wait_for_selector(".notice:has-text('EN 1992-1-1, fc 25 MPa, fy 420 MPa, thickness 220 mm')")
    data = page.case()
    assert (data["code"], data["concrete"], data["geometry"]["thickness"]) == ("EN 1992-1-1", {"fc": 25}, 220)
    assert sorted(data["geometry"]["outline"]) == sorted(OUTLINE)


def test_a_drawing_from_new_or_open_is_a_new_member(opened, unfinished, drawing, shared_editor):
    page, path = opened(unfinished), shared_editor.folder / "case.toml"
    page.press_button("New or open…")
    with page.expect_file_chooser() as chooser:
        page.press_button("A case file or a DXF…")
    chooser.value.set_files(drawing)
    page.wait_for_selector("header:has-text('untitled.toml')")
    page.press_button("Save")
    page.get_by_label("File name").fill("panel")
    page.keyboard.press("Enter")
    page.wait_for_selector("text=Saved as panel.toml")
    assert tomllib.loads(path.read_text()) == unfinished
    assert not tomllib.loads(path.with_name("panel.toml").read_text()).keys() & {"supports", "loads"}


def test_a_drawing_that_is_dropped_on_a_member_asks_what_it_is_for(opened, unfinished, drawing):
    page = opened(unfinished)
    page.drop(drawing)
    page.press_button("Replace this member's shape")
    page.wait_for_selector(".notice:has-text('panel.dxf is read in')")
    assert sorted(page.case()["geometry"]["outline"]) == sorted(OUTLINE)
    assert page.case()["loads"] == unfinished["loads"]
    page.press_button("Undo")
    page.drop(drawing)
    page.press_button("A new member of the same materials")
    page.wait_for_selector("header:has-text('untitled.toml')")
    assert page.case().keys() == {"concrete", "geometry"}
    assert page.case()["concrete"] == unfinished["concrete"]


def test_an_emptied_field_of_a_short_form_has_no_value(opened):
    page = opened({})
    page.press_button("Corbel")
    page.enter("pull", "")
    page.press_button("Start")
    page.wait_for_selector("dialog .fault:has-text('pull: is blank')")
    assert (page.field("pull").get_attribute("aria-invalid"), page.case()) == ("true", {})
    page.field("pull").fill("0")
    page.press_button("Start")
    page.wait_for_selector("dialog", state="detached")
    assert page.case()["loads"][0]["force"] == [0, -280]


def test_a_short_form_keeps_what_was_typed_in_other_units_and_in_other_forms(opened):
    page = opened({})

    def shown(*keys):
        page.pixel((0, 0))
        return [float(page.field(key).input_value()) for key in keys]

    page.enter("fc", 27.5)
    page.press_button("Deep beam")
    page.enter("span", 5080)
    page.enter("load", -1000)
    page.get_by_label("Units", exact=True).select_option("in, kip, ksi")
    assert shown("span", "load", "fc", "depth") == approx([200, -224.8089, 3.988538, 2000 / 25.4])
    page.press_button("Corbel")
    assert shown("fc") == approx([3.988538])
    page.press_button("Deep beam")
    page.get_by_label("Units", exact=True).select_option("mm, kN, MPa")
    assert shown("span", "load", "fc", "depth") == [5080, -1000, 27.5, 2000]


def test_a_force_has_one_sign_in_the_tool_and_in_a_short_form_and_that_is_in_view(opened, unfinished):
    page = opened(unfinished)
    page.press_button("Load")
    page.click_at((1000, 2000))
    page.wait_for_selector("#tables .fault:has-text('loads[1].force[1]: is blank')")
    page.keyboard.type("800\n")
    page.wait_for_selector("#view-0 .label:text-is('800 kN upwards')")
    assert page.case()["loads"][1]["force"] == [0, 800]
    assert "+ up" in page.inner_text("#tables th:has-text('Fy')")

    page.press_button("New or open…")
    page.press_button("Deep beam")
    assert page.field("load").input_value() == "-1500"
    assert "+ up" in page.inner_text("dialog label:has([name=load])")
    page.enter("load", 800)
    page.wait_for_selector("dialog .label:text-is('800 kN upwards')")


def test_a_number_that_is_emptied_or_not_yet_typed_is_marked_and_is_not_zero(opened, unfinished):
    page = opened(unfinished)
    page.tab("Loads")
    page.enter("loads[0].force[1]", "")
    page.enter("loads[1].at[0]", 700)
    assert [page.case()["loads"][0]["force"], page.case()["loads"][1]] == [[0, ""], {"at": [700, ""]}]
    assert page.marked() == ["loads[0].force[1]", "loads[1].at[1]"]


def test_a_cut_takes_its_forces_from_a_workbook_and_its_load_cases_get_factors(opened, shared_editor):
    folder = Path(__file__).parents[2] / "tables/workbook"
    shutil.copy(folder / "forces.xlsx", shared_editor.folder)
    whole = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
    del whole["steel"]  # so that nothing is run
    page = opened(whole | {"cuts": [{"at": [450, 1400], "width": 900}]})
    page.tab("Cuts")
    page.enter("cuts[0].csv", "forces.xlsx")
    page.enter("cuts[0].sheet", "Element Forces - Frames")
    page.enter("cuts[0].columns", '{ Fx = "V2", Fy = P, M = M3 }')
    page.enter("cuts[0].where", 'Frame = 7, Station = 0, OutputCase = ["DEAD", "U, old"]')
    assert page.case()["cuts"][0]["where"] == {"Frame": 7, "Station": 0, "OutputCase": ["DEAD", "U, old"]}
    page.pixel((0, 0))
    assert page.field("cuts[0].where").input_value() == 'Frame = 7, Station = 0, OutputCase = DEAD, "U, old"'
    page.enter("cuts[0].where", "Frame = 7, Station = 0")
    assert page.case()["cuts"] == [whole["cuts"][0] | {"sheet": "Element Forces - Frames"}]
    page.tab("Combinations")
    page.enter("combinations[0].name", "U")
    page.enter("combinations[0].factors.DEAD", 1.5)
    page.case()
    assert shared_editor.ask("state")["review"]["acting"] == {"U": {"cuts[0]": {"force": [30, -600], "moment": 90}}}


def test_a_double_click_does_one_thing(opened, unfinished):
    page = opened(unfinished)
    page.press_button("Support")
    page.mouse.dblclick(*page.pixel((2000, 0)), delay=40)
    page.click_at((2100, 0))  # on the new one
    assert [row["at"] for row in page.case()["supports"]] == [[250, 0], [3750, 0], [2000, 0]]
    page.get_by_label("Remove supports[0]").dblclick(delay=40)
    assert [row["at"] for row in page.case()["supports"]] == [[3750, 0], [2000, 0]]

    page.press_button("Load")
    page.mouse.dblclick(*page.pixel((1000, 2000)), delay=40)
    page.keyboard.type("-80\n")
    assert [row["force"] for row in page.case()["loads"]] == [[0, -1500], [0, -80]]
    page.get_by_role("button", name="Undo").dblclick(delay=40)
    assert page.case()["loads"] == unfinished["loads"]
