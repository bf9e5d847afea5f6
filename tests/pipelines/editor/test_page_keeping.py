"""In Chromium: no edit and no comment is lost."""

import shutil
import signal
import tomllib

from benchmarks.editor_session import Editor
from pipelines.output.toml_files import as_toml


def save_now(page):
    with page.expect_response(lambda response: response.url.endswith("/save")):
        page.keyboard.press("Control+s")


def test_edits_that_never_reached_the_editor_are_offered_until_they_are_answered(visit, unfinished, save, tmp_path):
    save(unfinished)
    with Editor(tmp_path, "case.toml") as editor:
        old = visit(editor.address)
        editor.stop(signal.SIGKILL)
        old.enter("concrete.fc", 41)
        old.wait_for_selector("text=The editor has stopped")
    save(unfinished | {"title": "Changed on disk"})
    with Editor(tmp_path, "case.toml", port=editor.port) as editor:
        page = visit(editor.address)
        page.reload()
        page.enter("concrete.fc", 33)
        assert page.case()["title"] == "Changed on disk"
        page.reload()
        page.press_button("Use those instead")
        assert page.case() == unfinished | {"concrete": {"fc": 41}}
        page.reload()
        assert (page.case()["concrete"], page.get_by_text("never reached").count()) == ({"fc": 41}, 0)

        old.bring_to_front()
        old.enter("concrete.fc", 42)
        old.wait_for_selector("text=The editor was started again")
        page.bring_to_front()
        page.enter("concrete.fc", 43)
        page.wait_for_selector("text=never reached")
        old.close()
        page.reload()
        page.press_button("Use those instead")
        assert page.case()["concrete"] == {"fc": 42}


def test_the_draft_of_a_case_that_was_named_in_the_page_is_offered(visit, unfinished, tmp_path):
    with Editor(tmp_path) as editor:
        editor.ask("begin", data=unfinished)
        page = visit(editor.address)
        page.press_button("Save")
        page.get_by_label("File name").fill("wall")
        page.keyboard.press("Enter")
        page.wait_for_selector("text=Saved as wall.toml")
        page.enter("concrete.fc", 44)
        page.case()
        shutil.rmtree(tmp_path / "results")  # with the draft in it
    with Editor(tmp_path) as editor:
        page = visit(editor.address)
        page.reload()
        page.wait_for_selector("dialog .notice:has-text('wall.toml has edits')")
        page.press_button("Open them")
        page.wait_for_selector("header:has-text('wall.toml (not saved)')")
        save_now(page)
        assert editor.ask("drafts") == {"drafts": []}
    assert tomllib.loads((tmp_path / "wall.toml").read_text()) == unfinished | {"concrete": {"fc": 44}}
    assert not (tmp_path / "results").exists()


def test_another_windows_edits_are_asked_about_before_a_new_member_starts(opened, unfinished, shared_editor):
    page = opened(unfinished)
    page.press_button("New or open…")
    page.press_button("An example")
    example = page.locator(".examples button").first.element_handle()
    edit = {"data": unfinished | {"title": "Theirs"}, "version": shared_editor.ask("status")["version"]}
    edit_and_click = """async ([example, url, edit]) => {
      const request = new XMLHttpRequest();  // it blocks, so that the page has no time to notice
      request.open("POST", url, false);
      request.send(JSON.stringify(edit));
      example.click();
    }"""
    page.evaluate(edit_and_click, [example, f"/{shared_editor.token}/edit", edit])
    page.wait_for_selector("dialog:has-text('has edits that are not saved')")
    assert page.case()["title"] == "Theirs"


def test_a_row_that_is_removed_saved_and_brought_back_has_its_comments(opened, unfinished, shared_editor):
    text = as_toml(unfinished) + "\n# The crane\n[[loads]]\nat = [1e3, 2000]  # grid B\nwidth = 200\nforce = [0, -90]\n"
    page, path = opened(text), shared_editor.folder / "case.toml"
    page.tab("Loads")
    page.get_by_label("Remove loads[1]").click()
    save_now(page)
    assert "crane" not in path.read_text()
    page.press_button("Undo")
    page.enter("loads[1].width", 250)
    save_now(page)
    assert path.read_text() == text.replace("width = 200", "width = 250")


def test_a_file_that_is_moved_away_leaves_the_case_on_the_page(opened, unfinished, shared_editor):
    page, path = opened(unfinished), shared_editor.folder / "case.toml"
    path.write_text(path.read_text() + "# checked\n")
    page.wait_for_selector("text=Load the file")
    page.route("**/reload", lambda route: (path.unlink(), route.continue_()))  # just as the button is pressed
    page.press_button("Load the file")
    page.wait_for_selector("text=there is nothing to load")
    assert page.case() == unfinished
    page.press_button("Save it again")
    page.wait_for_selector("text=Saved as case.toml")
    assert tomllib.loads(path.read_text()) == unfinished
