"""The deck, as CalculiX runs it."""

import re
import subprocess
import tomllib
from pathlib import Path

import pytest

import pipelines
from benchmarks import verification as v


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("hybrid-node", {"analysis.mesh_size": 110, "sections[0].force": [8, -103, 5]}),
        ("hybrid-node", {"analysis.dimension": 2}),
        pytest.param("two-spans", {"analysis.self_weight": True}, marks=pytest.mark.slow),
        ("wall-two-winds", {}),
    ],
)
def test_calculix_runs_the_deck_to_the_same_displacements(name, values, program):
    assert v.against_calculix(pipelines.read_case(name).with_values(values), program("ccx")) < 1e-3


def test_calculix_writes_displacements_and_stresses_from_the_deck(program, tmp_path):
    pipelines.analyze("deep-beam").write(tmp_path, figures=False, inp=True)
    subprocess.run([program("ccx"), "model"], cwd=tmp_path, check=True, capture_output=True)
    assert {"DISP", "STRESS"} <= set((tmp_path / "model.frd").read_text().split())


def deck_in_contact(folder, **tables):
    data = tomllib.loads((Path(__file__).parents[2] / "shop-files/deck-contact-thickness.toml").read_text())
    pipelines.analyze(pipelines.make_case(data | tables)).write(folder, figures=False, inp=True)
    return (folder / "model.inp").read_text()


def test_abaqus_is_told_the_thickness_of_a_plane_contact_and_how_it_sticks(tmp_path):
    deck = deck_in_contact(tmp_path)
    assert re.findall(r"\*SURFACE INTERACTION.*\n(.*)\n", deck) == ["300"]
    ((slip, friction),) = re.findall(r"\*FRICTION, ELASTIC SLIP=(.*)\n([^,]*),.*\n\*", deck)
    # μ p / k, at p = 0.0002 E and for a layer of a two-hundredth of 200 mm with k = 0.2 E / 1 mm
    assert (float(slip), float(friction)) == pytest.approx((0.5 * 2e-4 / 0.2, 0.5))


def test_each_face_in_contact_has_the_thickness_of_the_concrete_behind_it(tmp_path):
    flange = {"outline": [[0, 400], [2000, 400], [2000, 600], [0, 600]], "thickness": 500}
    deck = deck_in_contact(tmp_path, regions=[flange])
    thicknesses = dict(re.findall(r"\*SURFACE INTERACTION, NAME=(.*)\n(.*)\n", deck))
    in_the_flange = set(re.findall(r"^\d+", re.search(r"ELSET=CONCRETE_REGION0\n([^*]*)", deck)[1], re.MULTILINE))
    found = set()
    for interaction, surface in re.findall(r"\*CONTACT PAIR, INTERACTION=(\w+),.*\n(\w+),", deck):
        cells = re.findall(r"(\d+), S", re.search(rf"NAME={surface}, TYPE=ELEMENT\n([^*]*)", deck)[1])
        found |= {(cell in in_the_flange, thicknesses[interaction]) for cell in cells}
    assert found == {(True, "500"), (False, "300")}
