"""The editor in Chromium, as a user works it."""

import json
import re
import signal
import tomllib
from pathlib import Path

import pytest
from pytest import approx

from benchmarks.editor_session import Editor
from pipelines.output.toml_files import as_toml

ROOT = Path(__file__).parents[3]
HOLD_FRAMES = """() => {
  const [request, held] = [requestAnimationFrame, []];
  window.requestAnimationFrame = (paint) => held.push(paint);
  window.releaseFrames = () => {
    window.requestAnimationFrame = request;
    for (const paint of held) request(paint);
  };
}"""


def saved(page, path):
    page.keyboard.press("Control+s")
    page.wait_for_selector(".notice:has-text('Saved as')")
    return tomllib.loads(path.read_text(encoding="utf-8"))


def facts(page, subject):
    page.locator(f'#view-0 [data-subject="{subject}"] .hit').dispatch_event("pointerdown", {"pointerId": 1})
    page.locator("#view-0").dispatch_event("pointerup")
    page.wait_for_selector(f"#checks h3:has-text('{subject}')")
    return page.inner_text("#checks")


def test_a_wall_drawn_from_nothing_has_the_result_of_the_command_line(visit, cli, tmp_path):
    with Editor(tmp_path) as editor:
        page = visit(editor.address)
        page.press_button("Start")
        page.wait_for_selector("text=Next: Draw the outline")
        page.drag((0, 0), (6000, 3500))
        page.press_button("Opening")
        page.drag((1000, 600), (2200, 1600))
        page.press_button("Support")
        page.click_at((300, 0))
        page.click_at((5700, 0))
        page.press_button("Load")
        page.click_at((3800, 3500))
        page.keyboard.type("-900\n")
        assert "checks pass" in page.verdict()
        assert "It buckles over" in page.inner_text("#notes")
        assert all(page.locator(f"[data-layer={name}] > *").count() for name in ("Field", "Trajectories", "Cage"))

        nodes = page.locator("#view-0 .node title").all_text_contents()
        (top,) = [text for text in nodes if "loads[0]" in text]
        y = float(re.search(r"At \(3800, ([\d.]+)\)", top)[1])
        page.drag((3800, y), (3900, 3200), drop=False)
        page.wait_for_selector("#checks:has-text('At (3800, 3200)')")  # it keeps to its load's line
        assert "Its bars are not yet chosen" in page.inner_text("#verdict")
        page.mouse.up()
        page.wait_for_selector("[role=tab]:has-text('Drawn truss') .count")
        page.verdict()
        page.drag((3800, 3200), (3800, 3000))
        page.wait_for_selector("header button:has-text('Undo'):enabled")
        page.wait_for_selector("aside:has(.job) #checks:has-text('At (3800, 3000)')")
        page.keyboard.press("Control+z")
        page.wait_for_selector("#checks:has-text('At (3800, 3200)')")

        page.press_button("Save")
        page.get_by_label("File name").fill("wall")
        page.keyboard.press("Enter")
        page.wait_for_selector("text=Saved as wall.toml")
        page.drag((3800, 3200), (3800, 3300))  # under its new name, it can still be steered
        page.wait_for_selector("header:has-text('not saved')")
        assert saved(page, tmp_path / "wall.toml")["nodes"]
        page.press_button("Report and files")
        with page.expect_download() as download:
            page.get_by_role("link", name="report.html", exact=True).click()
        assert Path(download.value.path()).read_bytes() == (tmp_path / "results/wall/report.html").read_bytes()

    data = tomllib.loads((tmp_path / "wall.toml").read_text())
    assert data["geometry"]["outline"] == [[0, 0], [6000, 0], [6000, 3500], [0, 3500]]
    assert data["geometry"]["openings"] == [[[1000, 600], [2200, 600], [2200, 1600], [1000, 1600]]]
    assert [(row["at"], row["fix"]) for row in data["supports"]] == [([300, 0], "xy"), ([5700, 0], "y")]
    assert [node["at"] for node in data["nodes"] if "loads[0]" in node.get("carries", ())] == [[3800, 3300]]
    assert cli("run", "wall.toml", "--no-figures", "--out", "again")[0] == 0
    assert (tmp_path / "again/result.json").read_bytes() == (tmp_path / "results/wall/result.json").read_bytes()


def test_steering_by_mouse_and_keyboard(visit, drawn, save, tmp_path):
    path = save({key: table for key, table in drawn.items() if key not in ("bars", "web")})
    with Editor(tmp_path, "case.toml") as editor:
        page = visit(editor.address)
        page.verdict()
        assert "Force 750 kN" in facts(page, "T")
        assert "0.75 · 0.85 · 0.75 · 30 MPa · 424.3 mm · 300 mm" in facts(page, "L")

        page.drag((2000, 1850), (2000, 1500))
        page.wait_for_selector("#checks:has-text('At (2000, 1500)')")
        page.wait_for_selector("header:has-text('not saved')")
        assert "Force 937.5 kN" in facts(page, "T")  # 750 · 1750 / 1400
        page.keyboard.press("Delete")
        page.wait_for_selector(".left-over")
        assert "is out of balance by" in page.verdict()

        page.keyboard.type("m")
        page.click_at((250, 100))
        page.click_at((3750, 100))
        page.keyboard.press("Escape")
        page.wait_for_selector(".left-over", state="detached")
        assert "kg of steel" in page.verdict()
        assert "Force 937.5 kN" in facts(page, "M1")
        page.keyboard.press("Escape")
        page.keyboard.type("n")
        page.keyboard.press("Shift+ArrowUp")
        page.wait_for_selector("#checks:not(:has-text('At (250, 100)')):has-text('At (250, ')")
        a, b, _ = (node["at"] for node in saved(page, path)["nodes"])
        assert a[1] == b[1] > 100  # the tie stays level

        page.press_button("Alternatives")
        page.locator(".alternatives button").first.click()
        assert [row["id"] for row in saved(page, path)["members"]] == ["S1", "S2", "T1"]
        page.press_button("Automatic truss")
        assert not saved(page, path).keys() & {"nodes", "members"}
        page.press_button("Check")
        page.wait_for_selector("#verdict:has-text('Load factor 1.0')")
        assert "the bars that `run` designs" in page.inner_text("#notes")


def test_tables_errors_units_and_a_users_text(visit, beam, cli, tmp_path):
    markup = '"><img src=x onerror=alert(1)>'
    beam["loads"][0] |= {"name": markup, "case": markup}
    beam["supports"][0]["width"] = "16 in"
    (path := tmp_path / "beam.toml").write_text("# Level 3\n" + as_toml({"title": markup} | beam))
    with Editor(tmp_path, "beam.toml") as editor:
        page = visit(editor.address)
        page.verdict()
        assert markup in page.text_content("#view-0")
        assert (page.field("title").input_value(), page.locator("img").count()) == (markup, 0)

        page.get_by_label("Run on each change").uncheck()
        page.enter("concrete.fc", 35)
        page.wait_for_selector("text=This result is older than the input")
        page.tab("Loads")
        page.enter("loads[0].at[1]", 2500)
        page.wait_for_selector("#view-0 .load.at-fault")
        saved(page, path)
        message = cli("run", "beam.toml")[2].strip().removeprefix("strutline: beam.toml: ")
        assert page.inner_text("#tables .fault") == message
        assert " ".join(page.locator("#view-0 .fault text").all_text_contents()) == message
        assert page.field("loads[0].at[1]").get_attribute("aria-invalid") == "true"

        page.tab("Shape")
        page.paste("geometry.outline[0][0]", "y [m]\tx [m]\r\n0\t0\r\n0\t4\r\n2,5\t4\r\n2,5\t0\r\n")
        page.wait_for_selector("#view-0 .load:not(.at-fault)")
        page.drag((1000, 2500), (1000, 2200))  # an edge takes its plate along
        page.tab("Materials")
        page.field("units.length").select_option("m")
        page.press_button("Cancel")
        assert page.field("units.length").input_value() == ""
        page.field("units.length").select_option("cm")
        page.press_button("Convert the numbers")
        data = saved(page, path)
    assert path.read_text().startswith("# Level 3\n")
    assert data["geometry"]["outline"] == [["0 m", "0 m"], ["4 m", "0 m"], ["4 m", 220], ["0 m", 220]]
    assert (data["loads"][0]["at"], [row["width"] for row in data["supports"]]) == ([200, 220], ["16 in", 40])


def test_no_edit_is_lost_and_a_changed_file_is_asked_about(visit, beam, save, tmp_path):
    path = save(beam)
    with Editor(tmp_path, "case.toml") as editor:
        page = visit(editor.address)
        page.enter("concrete.fc", 41)
        page.wait_for_selector("header:has-text('not saved')")
        page.reload()
        assert page.field("concrete.fc").input_value() == "41"
        page.press_button("Undo")
        page.wait_for_selector("header:not(:has-text('not saved'))")
        with page.expect_response(re.compile("/edit$")):
            page.press_button("Redo")
        editor.stop(signal.SIGKILL)
        page.enter("steel.fy", 500)
        page.wait_for_selector(f"text=strutline edit case.toml --port {editor.port}")
        page.close()
    with Editor(tmp_path, "case.toml", port=editor.port) as editor:
        assert editor.ask("state")["data"]["concrete"] == {"fc": 41}
        page = visit(editor.address)
        assert page.field("steel.fy").input_value() == "500"

        path.write_text(theirs := path.read_text() + "# checked on site\n")
        page.keyboard.press("Control+s")
        page.wait_for_selector("dialog:has-text('has changed on disk')")
        assert path.read_text() == theirs
        page.press_button("Overwrite it with mine")
        page.wait_for_selector("text=Saved as case.toml")
    assert path.read_text().endswith("# checked on site\n")
    assert tomllib.loads(path.read_text()) == beam | {"concrete": {"fc": 41}, "steel": {"fy": 500}}


@pytest.mark.slow
def test_a_dropped_drawing_and_a_pile_cap_from_its_form(visit, tmp_path):
    with Editor(tmp_path, "new.toml") as editor:
        page = visit(editor.address)
        page.drop(ROOT / "meshes/wall.dxf")
        page.wait_for_selector("dialog:has-text('its layers are CONCRETE, FRAME')")
        page.field("layer").fill("CONCRETE")
        page.keyboard.press("Enter")
        page.wait_for_selector(".notice:has-text('wall.dxf is read in')")
        assert len(editor.ask("state")["data"]["geometry"]["openings"]) == page.locator("#view-0 .opening").count() > 0

        page.press_button("New or open…")
        page.press_button("Pile cap")
        page.enter("pile_spacing", 1200)
        page.press_button("Start")
        page.press_button("Discard them")
        page.wait_for_selector("#view-1 .member")
        page.press_button("Along y")
        page.wait_for_selector("#view-1 [data-layer=Field] image")
        page.get_by_label("Truss", exact=True).uncheck()
        page.drag((1050, 1050), (1100, 1000))
        data = saved(page, tmp_path / "new.toml")
    assert [row["at"] for row in data["supports"]] == [[x, y, 0] for x in (450, 1650) for y in (450, 1650)]
    assert data["loads"][0]["at"] == approx([1100, 1000, 900])


def test_every_tool_and_a_second_window(visit, tmp_path):
    with Editor(tmp_path, "knee.toml") as editor:
        page = visit(editor.address)
        page.press_button("Start")
        page.wait_for_selector("text=Next: Draw the outline")
        page.get_by_label("Run on each change").uncheck()
        for corner in ((0, 0), (1000, 0), (1000, 2000), (5000, 2000), (5000, 3000), (0, 3000), (0, 0)):
            page.click_at(corner)
        page.evaluate(HOLD_FRAMES)  # on a busy machine, keys come faster than the page is painted
        page.keyboard.type("r0 0\n1000 2000\n\n450\n")
        page.evaluate("releaseFrames()")
        page.press_button("Cut")
        page.click_at((5020, 2300))
        page.keyboard.type("20\n")
        page.press_button("Circle")
        page.drag((2000, 2500), (2200, 2500))
        page.press_button("Section")
        page.click_at((3500, 2800))
        page.press_button("Tendon")
        page.keyboard.type("0, 2900\n5000, 2900\n\n800\n")
        page.drag((5000, 2000), (5000, 2200))
        page.drag((1000, 760), (1300, 1000))  # the small circle on that edge
        page.keyboard.press("Control+z")
        page.keyboard.press("Control+y")
        data = saved(page, tmp_path / "knee.toml")

        other = visit(editor.address)
        other.enter("concrete.fc", 50)
        page.bring_to_front()
        page.wait_for_selector("text=changed in another window")
    assert data["geometry"]["outline"] == [
        [0, 0],
        [1000, 0],
        [1300, 1000],
        [1000, 2000],
        [5000, 2200],
        [5000, 3000],
        [0, 3000],
    ]
    assert data["geometry"]["circles"] == [{"at": [2000, 2500], "diameter": 400}]
    assert data["regions"] == [{"outline": [[0, 0], [1000, 0], [1000, 2000], [0, 2000]], "thickness": 450}]
    assert data["cuts"] == [{"at": [5000, 2600], "width": 800, "force": [20, 0], "moment": 0}]
    assert data["sections"][0]["at"] == [3500, 2800]
    assert data["tendons"] == [{"points": [[0, 2900], [5000, 2900]], "force": 800}]


def test_another_site_in_the_same_browser_can_do_nothing(visit, beam, save, tmp_path):
    """It even has the token. Its requests bear its own origin."""
    save(beam)
    with Editor(tmp_path, "case.toml") as editor:
        page = visit(editor.address)
        page.context.route("http://localhost:*/other", lambda route: route.fulfill(body="<p>another site</p>"))
        other = page.context.new_page()
        other.goto(f"http://localhost:{editor.port}/other")
        body = json.dumps({"data": {}, "version": editor.ask("status")["version"]})
        post = "([url, body]) => fetch(url, { method: 'POST', mode: 'no-cors', body }).catch(() => {})"
        other.evaluate(post, [f"http://127.0.0.1:{editor.port}/{editor.token}/edit", body])
        assert editor.ask("state")["data"] == beam
        assert other.goto(editor.address.partition("?")[0]).status == 403
