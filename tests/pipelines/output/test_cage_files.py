"""The cage on paper and in other programs' files. Each must show the pieces of `cage.json`."""

import csv
import json
import re
from collections import Counter
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import pyvista
import shapely
from pytest import approx

import pipelines
from benchmarks.cage_faults import beads, length
from pipelines.drawing.sheets import draw_cage, sheets
from pipelines.output import ifc
from pipelines.output.cage_pdf import paint
from tests.shop_reader import misbent

TITLE = "=Käfig @1 %%c 'x' \\X2\\ <b>$a$"


@pytest.fixture(scope="module")
def knee(tmp_path_factory):
    result = pipelines.run(pipelines.read_case("frame-knee").with_values({"title": TITLE}))
    folder = result.write(tmp_path_factory.mktemp("knee"), ifc=True)
    return folder, json.loads((folder / "cage.json").read_text())["bars"]


def test_the_schedule_has_every_piece_and_the_whole_mass(knee):
    folder, bars = knee
    rows = {
        row["mark"]: row for row in csv.DictReader((folder / "bars.csv").read_text(encoding="utf-8-sig").splitlines())
    }
    assert {mark: int(row["pieces"]) for mark, row in rows.items()} == Counter(bar["mark"] for bar in bars)
    assert [float(rows[bar["mark"]]["cut_length [mm]"]) for bar in bars] == approx(list(map(length, bars)), abs=2)
    mass = sum(length(bar) * np.pi / 4 * bar["diameter"] ** 2 * 7.85e-6 for bar in bars)
    assert sum(float(row["mass [kg]"]) for row in rows.values()) == approx(mass, rel=1e-3)
    assert json.loads((folder / "result.json").read_text())["steel_mass"] == approx(mass, rel=1e-3)


def test_a_users_title_is_one_field_of_the_bvbs_file(knee):
    folder, _ = knee
    assert (misbent(folder), (folder / "cage.abs").read_text()[:16]) == ([], "BF2D@Hj=Kafig _1")


def test_the_ifc_is_valid_and_its_bars_read_back(knee):
    import ifcopenshell
    import ifcopenshell.geom
    import ifcopenshell.validate

    folder, bars = knee
    model, log = ifcopenshell.open(folder / "cage.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=True)
    assert (model.schema, log.statements, model.by_type("IfcProject")[0].Name) == ("IFC4", [], TITLE)

    def box(element):
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), element)
        points = np.reshape(shape.geometry.verts, (-1, 3))[:, [0, 2, 1]] * [1000, 1000, -1000]
        return np.array([points.min(axis=0), points.max(axis=0)])

    read = sorted(model.by_type("IfcReinforcingBar"), key=lambda each: each.id())
    assert [(each.Name, each.NominalDiameter) for each in read] == [(bar["mark"], bar["diameter"]) for bar in bars]
    for each, bar in {each.Name: (each, bar) for each, bar in zip(read, bars, strict=True)}.values():
        axis = beads(bar)
        assert box(each) == approx(np.array([axis.min(axis=0), axis.max(axis=0)]), abs=bar["diameter"] / 2 + 1)
        assert each.BarLength == approx(length(bar), abs=1)
    assert box(model.by_type("IfcBeam")[0]) == approx(np.array([[0, 0, -200], [1700, 1900, 200]]), abs=0.1)


def test_without_ifcopenshell_it_says_so_before_any_work(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(ifc, "find_spec", lambda name: None)
    status, _, error = cli("run", "deep-beam", "--ifc")
    assert (status, "strutline[ifc]" in error, (tmp_path / "results").exists()) == (2, True, False)


def test_the_tubes_in_paraview(knee):
    folder, bars = knee
    tubes = pyvista.read(folder / "model.vtm")["cage"]
    assert tubes.area == approx(sum(length(bar) * 8 * bar["diameter"] * np.sin(np.pi / 8) for bar in bars), rel=0.01)
    assert set(tubes["diameter"]) == {bar["diameter"] for bar in bars}


def test_every_load_case_shows_the_one_cage(example, tmp_path):
    folder = example("wall-two-winds").write(tmp_path, figures=False)
    assert [pyvista.read(path)["cage"].n_cells > 0 for path in folder.glob("*/model.vtm")] == [True] * 4


def test_the_dxf_has_the_bars_where_they_are_and_a_users_text_as_text(knee):
    folder, bars = knee
    document = ezdxf.readfile(folder / "cage.dxf")
    space = document.modelspace()
    drawn = shapely.MultiLineString([list(line.vertices()) for line in space.query('LWPOLYLINE[layer=="BARS"]')])
    ties = shapely.points(np.vstack([beads(bar)[:, :2] for bar in bars if bar["purpose"] == "tie"]))
    assert (document.audit().has_errors, shapely.distance(drawn, ties).max() < 1) == (False, True)
    texts = {text.plain_text() for text in space.query("TEXT")}
    assert {bar["mark"] for bar in bars} <= texts
    assert any(text.dxf.text.startswith("=Käfig @1 %%%%%%c") for text in space.query("TEXT"))
    assert (folder / "cage.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    "name",
    [
        "five-column-cap",
        "double-corbel",
        *(
            pytest.param(each, marks=pytest.mark.slow)
            for each in (
                "hammerhead-us",
                "wall-with-opening",
            )
        ),
    ],
)
def test_no_text_is_printed_over_another_or_off_its_sheet(example, name):
    """By the letters as they are really set."""
    result, marks = example(name), ""
    for sheet, paper in sheets(draw_cage(result)):
        figure = paint(sheet, np.array([(0, 0), paper]))
        boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in figure.axes[0].texts]
        assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
        assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for _, box in boxes)
        marks += " ".join(text.text for text in sheet.texts if text.layer == "CALLOUTS")
        assert list(paper) in ([420, 297], [431.8, 279.4])
    assert [family for family in result.design.cage.by_family if family not in marks] == []


def test_a_case_in_feet_reads_as_in_the_us(example):
    result = example("five-column-cap")
    texts = [text.text for view in draw_cage(result).views for text in view.texts]
    assert any(re.search(r"#\d at \d+\S? in$", text) for text in texts)
    assert ("Bending schedule [in, lb]" in texts, any("in = 1 ft" in text for text in texts)) == (True, True)
    assert re.search(r"Steel: [\d,]+ lb", str(result))


def test_a_failing_cage_is_marked_in_every_file(beam, tmp_path):
    beam["loads"][0]["force"] = [0, -4000]
    folder = pipelines.run(pipelines.make_case(beam)).write(tmp_path, figures=False, ifc=True)
    assert all("CHECKS FAIL" in (folder / f"cage.{kind}").read_text(encoding="utf-8") for kind in ("dxf", "abs", "ifc"))
