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
from pipelines.case.schema.tables import Tables
from pipelines.case.schema.values import Table

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples(page, python):
    assert blocks(page, "python")
    assert all(python(code).strip() for code in blocks(page, "python"))


def test_the_tutorial(cli, tmp_path):
    shutil.copy(ROOT / "meshes/wall.dxf", tmp_path)
    (tmp_path / "wall.toml").write_text(blocks("docs/tutorial.md", "toml")[0])
    (tmp_path / "cap.toml").write_text(blocks("docs/tutorial.md", "toml")[1])
    commands = [shlex.split(line)[1:] for block in blocks("docs/tutorial.md", "sh") for line in block.splitlines()]
    assert [cli(*command, *["--no-figures"] * bool(k))[0] for k, command in enumerate(commands)] == [0] * 7
    assert (tmp_path / "results/wall/report.html").exists()


def test_the_reference_names_every_key_of_a_case():
    text = (ROOT / "docs/case.md").read_text(encoding="utf-8")
    tables = [Table]
    for table in tables:
        tables += [kind for kind in table.__subclasses__() if kind.__module__.startswith("pipelines.case")]
    keys = {field.alias or name for table in tables for name, field in table.model_fields.items()}
    assert Tables in tables
    assert [key for key in keys if not re.search(rf"`\[*{key}\]*`", text)] == []


def test_every_link_leads_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        page.parent / link
        for page in pages
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []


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
