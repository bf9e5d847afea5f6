"""In Chromium: what is shown or handed out is the result of the input, and of the load case in view."""

import json
import re
import shutil

import pytest

import pipelines
from pipelines.editor.scene import cage_scene
from pipelines.examples import example_files
from pipelines.results.case_result import CaseResult

COMBINATIONS = [{"name": "U1", "factors": {"D": 1.4}}, {"name": "U2", "factors": {"D": 1.2, "L": 1.6}}]


def fetched(page, name):
    address = page.get_by_role("link", name=name, exact=True, include_hidden=True).evaluate("(link) => link.href")
    answer = page.request.get(address)
    assert answer.ok
    return answer.body()


def labels(page):
    page.pixel((0, 0))
    return page.locator("#view-0 .load .label").all_text_contents()


@pytest.fixture
def combined(drawn):
    """600 kN of dead load and 300 kN of live load on one plate."""
    plate = drawn["loads"][0]
    loads = [plate | {"force": [0, -600], "case": "D"}, plate | {"force": [0, -300], "case": "L"}]
    return drawn | {"loads": loads, "combinations": COMBINATIONS}


def test_the_files_are_those_of_the_input_on_the_page(opened, drawn, shared_editor):
    page = opened({key: table for key, table in drawn.items() if key not in ("bars", "web")})
    folder = shared_editor.folder / "results/case"
    page.enter("concrete.fc", 12)
    assert "FAIL" in page.verdict()
    page.press_button("Report and files")
    report = fetched(page, "report.html")
    assert b"checks FAIL" in report

    passing = pipelines.run(shared_editor.folder / "case.toml")
    assert passing.ok
    for disturb in (lambda: passing.write(folder, figures=False), lambda: shutil.rmtree(folder)):
        disturb()
        assert fetched(page, "report.html") == report
        page.press_button("Close")
        page.wait_for_selector("dialog", state="detached")
        page.press_button("Report and files")
        assert json.loads(fetched(page, "result.json"))["ok"] is False
        assert (folder / "report.html").read_bytes() == report

    page.press_button("Close")
    page.get_by_label("Run on each change").uncheck()
    page.enter("concrete.fc", 13)
    held = []
    page.route("**/work", lambda route: held.append(route))
    with page.expect_request("**/work"):
        page.press_button("Report and files")
    page.enter("concrete.fc", 14)  # while they are being made
    page.case()
    held[0].continue_()
    page.wait_for_selector("dialog:has-text('The input has changed since')")
    assert page.locator("dialog a").count() == 0


def test_the_highest_checks_are_listed_the_governing_one_is_named_and_all_can_be_shown(opened, example):
    page = opened(example_files()["wall-with-opening"].read_text(encoding="utf-8"))
    verdict = example("wall-with-opening").load_cases[0].verdict
    ratios = sorted((check.ratio for check in verdict.checks), reverse=True)

    def listed():
        return [float(text) for text in page.locator("#checks .ratio").all_text_contents()]

    page.verdict()
    assert listed() == pytest.approx(ratios[:40], abs=0.0051)
    assert f"Governing: {verdict.governing.subject.name} {verdict.governing.kind}" in page.inner_text("#checks")
    page.press_button("Show all")
    page.wait_for_selector("text=Show the highest")
    assert listed() == pytest.approx(ratios, abs=0.0051)


def test_the_governing_check_names_its_combination_and_a_worse_one(opened, combined):
    page = opened(combined | {"combinations": COMBINATIONS})
    page.verdict()
    page.get_by_label("Load case").select_option("U1")  # 840 kN, and the other 1200
    assert re.search(r"U1\. Governing: .*The worst load case is 'U2'", page.inner_text("#checks"), re.DOTALL)


def test_a_combination_has_its_own_arrows_and_its_own_error(opened, combined):
    combined["loads"].append({"at": [1000, 2000], "width": 200, "force": [0, -400], "case": "S"})
    combined["combinations"] = [*COMBINATIONS, {"name": "U3", "factors": {"D": 1.0, "S": 0.5}}]
    page = opened(combined)
    assert "loads[2] has no node" in page.verdict()
    assert (page.get_by_label("Load case").input_value(), labels(page)) == ("U3 (FAILS)", ["600 kN", "200 kN"])
    for name, force in (("U1", "840 kN"), ("U2", "1200 kN")):
        page.get_by_label("Load case").select_option(name)
        assert (labels(page), page.locator("#view-0 .load .arrow").count()) == ([force], 1)
        assert page.locator("#view-0 :is(.at-fault, .fault)").count() == 0
        assert "another load case is not valid: 'U3'" in page.verdict()
    page.press_button("Show U3")
    assert "loads[2] has no node" in page.verdict()


def test_a_service_combination_has_its_cracks_its_deflection_and_its_own_pictures(opened, combined, shared_editor):
    service = {"name": "SLS", "factors": {"D": 1.0, "L": 1.0}, "service": True}
    page = opened(combined | {"combinations": [COMBINATIONS[1], service], "analysis": {"mesh_size": 500}})
    page.verdict()
    page.press_button("Verify")
    page.wait_for_selector("#checks .picture")
    page.get_by_label("Load case").select_option("SLS")
    page.wait_for_selector("#checks:has-text('Deflection in service')")
    written = json.loads((shared_editor.folder / "results/case-verify/result.json").read_text())
    found = written["load_cases"][1]["verification"]["service"]
    shown = [float(number) for number in re.findall(r"in service: ([\d.]+) mm", page.inner_text("#checks"))]
    assert shown == pytest.approx([found["deflection"], found["crack_width"]], abs=6e-4)
    assert [name.split("/")[0] for name in page.locator("#checks .picture").all_text_contents()] == ["SLS"] * 3
    page.wait_for_function("() => [...document.images].every((image) => image.naturalWidth)")
    assert labels(page) == ["900 kN"]


def test_check_of_a_pile_cap_has_its_bars_and_the_note_on_cover(opened):
    page = opened(example_files()["three-piles"].read_text(encoding="utf-8"))
    page.verdict()
    designed = page.locator("#view-0 .bars").count()
    page.press_button("Check")
    page.wait_for_selector("#verdict:has-text('Load factor')")
    assert "It is not cast against the ground" in page.inner_text("#notes")
    assert page.locator("#view-0 .bars").count() == designed > 0


def test_every_bar_that_a_case_in_space_gives_is_drawn():
    row = {"from": [100, 400, 125], "to": [2000, 400, 125], "count": 3, "diameter": 20, "step": [0, 100, 0]}
    case = pipelines.make_case(pipelines.read_case("four-piles").data | {"bars": [row]})
    (bars,) = cage_scene(CaseResult(case, "check", ()))
    assert bars["lines"] == [[[100, y, 125], [2000, y, 125]] for y in (300, 400, 500)]


def test_the_verdict_says_that_the_cases_own_bars_were_replaced(opened, drawn):
    drawn["bars"][0]["area"] = 1500  # the tie needs 750 kN / (0.75 · 420 MPa) = 2381 mm²
    page = opened(drawn)
    page.verdict()
    assert "own steel was REPLACED" in page.inner_text("#verdict h2")
    assert page.locator("#verdict .passes").count() == 0
    page.press_button("Check")
    page.wait_for_selector("#verdict:has-text('Load factor 0.63')")
    assert page.locator("aside .switch button").all_text_contents() == ["Design: steel replaced", "Check: FAILS"]
