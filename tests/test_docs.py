"""The examples in the README and the manual run as they are written."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import fem
import pipelines
import stm
from docs import reference
from pipelines.case.schema.space import SpaceTables
from pipelines.case.schema.tables import Tables
from pipelines.editor.forms import case_form

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples(page, python):
    assert blocks(page, "python")
    assert all(python(code).strip() for code in blocks(page, "python"))


@pytest.fixture
def tutorial(tmp_path):
    """Its files, in the working folder."""
    for name in ("wall.dxf", "frame.xlsx"):
        shutil.copy(ROOT / "meshes" / name, tmp_path)
    for name, text in zip(("wall", "knee", "frame", "cap"), blocks("docs/tutorial.md", "toml"), strict=True):
        (tmp_path / f"{name}.toml").write_text(text)
        pipelines.read_case(tmp_path / f"{name}.toml")


def test_the_tutorial_goes_from_a_workbook_to_a_report(cli, tmp_path, tutorial):
    assert cli("run", "frame.toml")[0] == 0
    dead = "".join(f"<td>{value * 9.80665:.4g}</td>" for value in (-2, -7, -5))
    assert f"<td>DEAD</td>{dead}" in (tmp_path / "results/frame/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("count", [1, pytest.param(None, marks=pytest.mark.slow)])
def test_the_tutorial(cli, tmp_path, tutorial, count):
    commands = [shlex.split(line)[1:] for block in blocks("docs/tutorial.md", "sh") for line in block.splitlines()]
    assert {cli(*command, "--no-figures")[0] for command in commands[:count]} == {0}
    assert (tmp_path / "results/wall/truss.toml").exists()


@pytest.mark.parametrize("page", reference.PAGES)
def test_the_generated_tables_are_up_to_date(page):
    """If this fails, run docs/reference.py."""
    assert reference.renewed(page) == (ROOT / "docs" / page).read_text(encoding="utf-8")


@pytest.mark.parametrize(("page", "tables", "in_space"), [("case.md", Tables, False), ("space.md", SpaceTables, True)])
def test_the_reference_has_every_table_and_a_meaning_for_every_key(page, tables, in_space):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    names = [name for found in reference.BLOCK.finditer(text) for name in found[3].split()]
    assert sorted(names) == sorted(tables.model_fields)
    assert [row[0] for form in case_form(in_space).fields for row in reference.key_rows(form) if not row[-1]] == []


def test_every_link_leads_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        page.parent / link
        for page in pages
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []
    for page in pages:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8")):
            headings = re.findall(r"^#+ (.*)", (page.parent / (target or page.name)).read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_architecture_shows_the_folders_in_the_order_that_is_enforced():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    for contract in (contract for contract in contracts if "containers" in contract):
        package, layers = contract["containers"][0].replace(".", "/"), contract["layers"][::-1]
        table = text.partition(f"| `{package}/` |")[2].partition("\n\n")[0]
        folders = [name for layer in layers for name in layer.split(" | ") if (ROOT / package / name).is_dir()]
        assert re.findall(r"`(\w+)/`", table) == folders
    assert [path for path in re.findall(r"`(\w+/[\w/.-]+)`", text) if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("package", [fem, stm, pipelines])
def test_the_public_names_are_few_and_all_there(package):
    assert len(package.__all__) <= 20
    assert all(callable(getattr(package, name)) for name in package.__all__)
