"""A new check, a new code, or concrete of another thickness needs no change to what is there."""

from dataclasses import dataclass, replace
from enum import StrEnum

import pytest
from pytest import approx

import pipelines
import stm
from stm.checks import registry, verdict
from stm.checks.check import strength_check
from stm.codes.aci318_19 import Aci318_19
from stm.codes.registry import CODES
from stm.codes.rule import Rule
from stm.domain.places import ANYWHERE, WHOLE
from stm.model.plane.plane_model import reinforce


class HouseKind(StrEnum):
    MEAN_STRESS = "house rule"


def check_the_mean_stress(model):
    """All of the load, at 1 MPa on a square of 500 mm."""
    resistance = Rule(1.0, "house rule", "{f}", {"f": 1.0}).on(w=500, b=500)
    yield strength_check(WHOLE, HouseKind.MEAN_STRESS, ANYWHERE, model.problem.total_load, resistance)


@pytest.mark.parametrize(("name", "load"), [("deep-beam", 1500), ("three-piles", 2500)])
def test_a_check_that_is_listed_is_made_for_a_wall_and_for_a_pile_cap(name, load, monkeypatch, tmp_path):
    monkeypatch.setattr(registry, "MEMBER_CHECKS", [*registry.MEMBER_CHECKS, check_the_mean_stress])
    result = pipelines.run(name)
    verdict = result.load_cases[0].verdict
    assert (result.ok, verdict.governing.kind) == (False, HouseKind.MEAN_STRESS)
    assert verdict.load_factor == approx(250 / load)
    assert "house rule" in (result.write(tmp_path, figures=False) / "checks.csv").read_text(encoding="utf-8-sig")


def test_a_check_of_the_truss_that_is_listed_sets_the_load_factor(drawn, monkeypatch):
    monkeypatch.setattr(registry, "CHECKS", [*registry.CHECKS, check_the_mean_stress])
    assert pipelines.check(pipelines.make_case(drawn)).load_factor == approx(250 / 1500)


def test_a_code_that_is_listed_can_be_named_in_a_case(drawn, monkeypatch):
    @dataclass(frozen=True)
    class Cautious(Aci318_19):
        name: str = "Cautious 1"
        phi = 0.375

    usual = pipelines.check(pipelines.make_case(drawn | {"code": "ACI 318-19"})).load_factor
    monkeypatch.setitem(CODES, Cautious.name, Cautious)
    assert pipelines.check(pipelines.make_case(drawn | {"code": "cautious 1"})).load_factor == approx(usual / 2)


@pytest.mark.parametrize("kind", ["bearing", "strut face", "strut"])
def test_a_check_takes_its_area_from_the_concrete_that_is_there(kind, drawn):
    class ThinAtTheTop(stm.Region):
        def thickness_at(self, points):
            return self.thickness / (2 if points[:, 1].max() > 1500 else 1)

    whole = pipelines.check(pipelines.make_case(drawn)).load_cases[0].verdict
    model, region = whole.model, whole.model.problem.region
    problem = replace(model.problem, region=ThinAtTheTop(region.polygon, region.thickness, region.axis_distance))
    thin = verdict.assess(reinforce(problem, model.truss, model.basis, model.steel))
    before, after = (
        {(c.subject.name, str(c.place)): c.capacity for c in v.checks if c.kind == kind} for v in (whole, thin)
    )
    assert before
    low = {key for key in before if key[0] in "AB" or key[1] in ("at A", "at B")}
    assert after == approx({key: value / (1 if key in low else 2) for key, value in before.items()})
