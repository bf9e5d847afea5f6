"""A case file keeps what its author wrote, and is never left half written."""

import copy
import errno
import os
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.editor.document import Conflict, Document
from pipelines.editor.toml_edits import with_data
from pipelines.errors import CaseError

TEXT = """\
# Grid line C

title = "Beam # 3"  # as on the plan

# From the specification
[concrete]
fc = 30.0  # at 28 days

[geometry]
outline = [
  [0, 0],  # gridline
  [4e3, 0],
  [4_000, 2000],  # top right
  [0, 2000],
]
circles = [{ at = [900, 900], diameter = "4 in" }]

# Left
[[supports]]
at = [250, 0]
width = 400

# Right
[[supports]]
at = [3750, 0]  # on the corbel
width = "16 in"
# Checked
"""
INLINE = "concrete.fc = 30  # dotted\nsupports = [{ at = [1, 2] }, { at = [3, 4] }]  # inline\n[a.b]\nc = 1  # deep\n"


def edited(change):
    change(data := tomllib.loads(TEXT))
    return with_data(TEXT, data)


def test_one_value_changes_one_value():
    assert edited(lambda data: None) == TEXT
    assert edited(lambda data: data["concrete"].update(fc=35)) == TEXT.replace("fc = 30.0", "fc = 35")
    assert edited(lambda data: data["geometry"]["outline"][2].__setitem__(1, 2100)) == TEXT.replace(
        "[4_000, 2000]", "[4_000, 2100]"
    )


def test_a_comment_goes_with_its_own_row():
    def change(data):
        del data["supports"][0]
        data["supports"][0]["at"][0] = 3700
        data["supports"].append({"at": [9, 0]})
        data["code"] = "EC2"

    text = edited(change)
    assert "# Left" not in text
    assert (
        '# Right\n[[supports]]\nat = [3700, 0]  # on the corbel\nwidth = "16 in"\n\n[[supports]]\nat = [9, 0]' in text
    )
    assert 'code = "EC2"\n\n# From the specification\n[concrete]' in text


def places(value, path=()):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield *path, key
        if isinstance(item, dict | list):
            yield from places(item, (*path, key))


@settings(max_examples=150)
@given(st.sampled_from([TEXT, INLINE]), st.data())
def test_any_edits_are_read_back_and_the_opening_remark_stays(text, draws):
    data = tomllib.loads(text)
    values = st.sampled_from([1, 2.5, True, 'a "b"\n# c', [1, 2], [[1, 2]], {"x y": 1}, [{"at": [1, 2]}]])
    for _ in range(draws.draw(st.integers(1, 3))):
        *path, key = draws.draw(st.sampled_from(list(places(data))))
        place, value = data, copy.deepcopy(draws.draw(values))
        for step in path:
            place = place[step]
        if (how := draws.draw(st.sampled_from("sad"))) == "d" and len(place) > 1:
            del place[key]
        elif how == "a" and isinstance(place, list):
            place.insert(key, copy.deepcopy(place[0]))
        else:
            place["new" if how == "a" else key] = value
    assert tomllib.loads(written := with_data(text, data)) == data
    assert written.startswith("# Grid line C\n") == (text is TEXT)


@pytest.fixture
def document(tmp_path):
    (tmp_path / "beam.toml").write_text(TEXT)
    opened = Document("beam.toml", tmp_path)
    opened.edit(opened.data | {"title": "Träger"})
    return opened


def test_windows_line_ends_permissions_and_a_link_stay(tmp_path):
    (real := tmp_path / "real.toml").write_bytes(TEXT.replace("\n", "\r\n").encode("utf-16"))
    real.chmod(0o640)
    (tmp_path / "beam.toml").symlink_to(real)
    document = Document("beam.toml", tmp_path)
    document.edit(document.data | {"title": "Träger"})
    document.save()
    assert real.read_bytes() == TEXT.replace("Beam # 3", "Träger").replace("\n", "\r\n").encode()
    assert (real.stat().st_mode & 0o777, (tmp_path / "beam.toml").is_symlink()) == (0o640, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["beam.toml", "real.toml"]


def test_a_full_disk_leaves_the_file_and_the_edits(document, monkeypatch, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(CaseError, match="No space left on device"):
        document.save()
    assert (tmp_path / "beam.toml").read_text() == TEXT
    assert Document("beam.toml", tmp_path).data["title"] == "Träger"
    assert not list(tmp_path.glob(".*"))


def test_a_draft_remembers_which_file_it_was_made_from(document, tmp_path):
    (tmp_path / "beam.toml").write_text(theirs := TEXT.replace("30.0", "45"))
    again = Document("beam.toml", tmp_path)
    assert (again.restored, again.data) == (True, document.data)
    with pytest.raises(Conflict, match="changed on disk"):
        again.save()
    again.save("mine")
    assert (tmp_path / "beam.toml").read_text() == theirs
    assert not Document("beam.toml", tmp_path).restored


def test_two_editors_of_one_case_keep_a_draft_each(document, tmp_path):
    second = Document("beam.toml", tmp_path)
    second.edit(second.data | {"title": "Balken"})
    document.renew_draft()
    third = Document("beam.toml", tmp_path)
    assert {third.data["title"], *(each.draft.data["title"] for each in third.other_drafts())} == {"Träger", "Balken"}


def test_a_removed_row_has_its_comments_again_after_a_save_and_a_restart(document, tmp_path):
    whole = document.data
    document.edit(whole | {"supports": whole["supports"][:1]})
    document.save()
    document.edit(document.data | {"concrete": {"fc": 35}})
    again = Document("beam.toml", tmp_path)
    again.edit(whole)
    again.save()
    assert (tmp_path / "beam.toml").read_text(encoding="utf-8") == TEXT.replace("Beam # 3", "Träger")


def test_no_other_member_is_saved_over_a_file(document, beam, tmp_path):
    document.begin(beam)
    for name in (None, "beam.toml", "beam"):
        with pytest.raises(Conflict):
            document.save(name)
    document.load("beam.toml", b"title = 'of another folder'", from_a_file=True)
    with pytest.raises(Conflict):
        document.save()
    assert (tmp_path / "beam.toml").read_text() == TEXT


def test_a_file_that_is_picked_in_the_working_folder_is_the_case(tmp_path):
    (tmp_path / "beam.toml").write_text(TEXT)
    document = Document(None, tmp_path)
    document.load("beam.toml", TEXT.encode(), from_a_file=True)
    document.edit(document.data | {"title": "Beam # 4"})
    assert Document("beam.toml", tmp_path).data["title"] == "Beam # 4"
    document.save()
    assert (tmp_path / "beam.toml").read_text() == TEXT.replace("# 3", "# 4")


def test_a_case_may_name_any_file_that_it_named_on_disk(tmp_path):
    (tmp_path / "beam.toml").write_text('[[combinations]]\ncsv = "../frame/all.csv"\n')
    document = Document("beam.toml", tmp_path)
    document.require_own_files(document.data)
    with pytest.raises(CaseError, match=r"combinations\[0\].csv"):
        document.require_own_files({"combinations": [{"csv": "../frame/other.csv"}]})
