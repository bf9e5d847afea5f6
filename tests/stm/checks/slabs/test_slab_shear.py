"""Punching and one-way shear against hand calculations."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx

import pipelines
from stm.actions.external import ExternalForce
from stm.actions.space_problem import SpaceLoad, SpacePlate, SpaceProblem, SpaceSupport
from stm.bars.bars import Bar
from stm.checks.slabs.shear import check_slab_shear
from stm.codes.basis import Basis
from stm.codes.registry import CODES
from stm.domain.solid import Prism, Solid
from stm.model.space.space_model import SpaceModel
from stm.model.space.steel import SpaceSteel
from stm.truss.truss import Truss

VERDICTS = Path(__file__).parents[3] / "verdicts"
EN, ACI, KN = "EN 1992-1-1", "ACI 318-19", 1000.0
UP = np.eye(3)[2]


class Slab:
    """Of C30, with a mat of ⌀20 at 100 whose axis is 100 from the lower face. It may be `turned`, in degrees."""

    def __init__(self, area, height, turned=0.0):
        cos, sin = math.cos(math.radians(turned)), math.sin(math.radians(turned))
        self.turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        self.prisms, self.loads, self.supports, self.reactions, self.bars = [], [], [], [], []
        self.part(area, height)
        box = np.reshape(area.bounds, (2, 2))
        for axis in (0, 1):
            for at in np.arange(box[0, 1 - axis] + 50, box[1, 1 - axis], 100):
                ends = np.column_stack([box[:, axis], [at, at]])[:, :: 1 - 2 * axis]
                self.bar(np.column_stack([ends, [100, 100]]), 20, "continues")

    def part(self, area, height):
        self.prisms.append(Prism(shapely.transform(area, lambda xy: xy @ self.turn[:2, :2]), 0.0, height))
        return self

    def bar(self, ends, diameter, kind):
        self.bars.append(Bar(ends @ self.turn, 1, diameter, math.pi * diameter**2 / 4, 500.0, (kind, kind)))

    def plate(self, at, inward, size):
        sides = (size * math.sqrt(math.pi) / 2,) * 2 if np.isscalar(size) else size
        diameter = size if np.isscalar(size) else 0.0
        return SpacePlate(at @ self.turn, sides[0], inward, breadth=sides[1], axes=self.turn[:2], diameter=diameter)

    def column(self, x, y, size, force, my=0.0):
        plate = self.plate(np.array([x, y, self.prisms[-1].high]), -UP, size)
        resultant = np.append(-force * KN * UP, my * 1e6 * self.turn[1])
        self.loads.append(SpaceLoad(plate, {f"column {len(self.loads)}": resultant}, True))
        return self

    def support(self, x, y, size, force):
        source, plate = f"support {len(self.supports)}", self.plate(np.array([x, y, 0.0]), UP, size)
        self.supports.append(SpaceSupport(source, plate, np.arange(6) == 2))
        self.reactions.append(ExternalForce(source, "reaction", force * KN * UP, plate, 4 + len(self.reactions)))
        return self

    def checks(self, code, rise=1.0):
        """Its truss has only the ties that say which face is in tension, and a strut with this `rise` on 1."""
        solid = Solid(tuple(self.prisms), 100.0)
        points = np.array([[-900, 0, 100], [900, 0, 100], [0, -900, 100], [0, 900, 100]]) @ self.turn
        points = np.vstack([points, [s.plate.at for s in self.supports], points[0] + [100, 0, 100 * rise]])
        members = np.array([[0, 1], [2, 3], [0, len(points) - 1]])
        truss = Truss(points, members, np.array([1e6, 1e6, -1e6]), tuple(self.reactions))
        problem = SpaceProblem(solid, tuple(self.loads), tuple(self.supports))
        steel = SpaceSteel(tuple(self.bars), solid=solid, basis=Basis(CODES[code](), 30, 500))
        return check_slab_shear(SpaceModel(problem, truss, steel))


def square(side):
    return shapely.box(-side / 2, -side / 2, side / 2, side / 2)


def footing(area=None, my=0.0, turned=0.0):
    """3 m square and 500 deep, with 2700 kN on a column of 400: 300 kPa."""
    return Slab(area or square(3000), 500, turned).column(0, 0, (400, 400), 2700, my).support(0, 0, (3000, 3000), 2700)


def cap(at=1350, turned=0.0):
    """3.6 m square and 900 deep, with 4800 kN on a column of 600, over four piles of 500."""
    slab = Slab(square(3600), 900, turned).column(0, 0, (600, 600), 4800)
    for x, y in ((-at, -at), (-at, at), (at, -at), (at, at)):
        slab.support(x, y, 500.0, 1200)
    return slab


def worst(checks, kind, subject=""):
    return max((c for c in checks if c.kind == kind and c.subject.name.startswith(subject)), key=lambda c: c.ratio)


def concrete_shear(depth):
    """Equation 6.2a, with that mat."""
    return 0.12 * (1 + math.sqrt(200 / depth)) * (100 * math.pi / depth * 30) ** (1 / 3)


def test_a_footing_by_en_1992_has_its_worst_perimeter_less_the_soil_within_it():
    def ratio(a):
        force = 2700e3 - 0.3 * (400**2 + 4 * 400 * a + math.pi * a**2)
        return force / ((1600 + 2 * math.pi * a) * 400 * concrete_shear(400) * 800 / a)

    checks = footing().checks(EN)
    assert worst(checks, "punching").ratio == approx(max(map(ratio, range(50, 801, 10))), rel=0.01)
    assert worst(checks, "punching at the face").ratio == approx(2652e3 / (1600 * 400 * 0.4 * 0.528 * 20), rel=1e-3)


@pytest.mark.parametrize("turned", [0, 30])
def test_a_footing_by_aci_318_is_not_excused(turned):
    checks = footing(turned=turned).checks(ACI)
    punching, one_way = worst(checks, "punching"), worst(checks, "one-way shear")
    assert punching.demand == approx(2700e3 - 0.3 * 800**2, rel=1e-3)
    assert punching.capacity == approx(0.75 * 0.33 * math.sqrt(30) * 3200 * 400, rel=1e-3)
    assert one_way.demand == approx(0.3 * 3000 * 900, rel=0.005)
    assert one_way.capacity == approx(0.75 * 0.66 * (math.pi / 400) ** (1 / 3) * math.sqrt(30) * 3000 * 400, rel=1e-3)


def test_a_moment_adds_to_the_punching_stress():
    """ACI 318: 0.4 M c / J on a square of 800. EN 1992-1-1: 0.6 M / W, by equation 6.41."""
    added = 0.4 * 300e6 * 400 / (2 / 3 * 800**3) * 3200
    assert worst(footing(my=300).checks(ACI), "punching").demand == approx(2508e3 + added, rel=1e-3)
    found = worst(footing(my=300).checks(EN), "punching")
    a = found.rule.terms["av"]
    modulus = 1.5 * 400**2 + 2 * 400 * a + 4 * a**2 + math.pi * 400 * a
    force = 2700e3 - 0.3 * (400**2 + 1600 * a + math.pi * a**2)
    assert found.demand == approx(force + 0.6 * 300e6 / modulus * (1600 + 2 * math.pi * a), rel=0.005)


def test_an_opening_takes_its_shadow_off_the_perimeter():
    """It is 300 wide at 600 from the column's middle, and so 200 wide at the perimeter."""
    holed = square(3000).difference(shapely.box(600, -150, 900, 150))
    assert worst(footing(holed).checks(ACI), "punching").rule.terms["b0"] == approx(3200 - 200, rel=1e-3)


def test_an_edge_column_has_three_sides_and_a_moment_about_their_centroid():
    """The perimeter is 600 by 800, and its centroid 420 from the edge."""
    slab = Slab(shapely.box(-200, -1500, 4200, 1500), 500)
    slab.column(0, 0, (400, 400), 660).column(4000, 0, (400, 400), 660).support(2000, 0, (4400, 3000), 1320)
    found, soil = worst(slab.checks(ACI), "punching"), 0.1 * 600 * 800
    moment, inertia = 660e3 * 220 - soil * 120, 800 * 180**2 + 2 * (600**3 / 12 + 600 * 120**2)
    share = 1 - 1 / (1 + 2 / 3 * math.sqrt(600 / 800))
    assert (found.rule.terms["b0"], found.rule.terms["αs"]) == approx((2000, 30))
    assert found.demand == approx(660e3 - soil + share * moment * 420 / inertia * 2000, rel=0.01)


def test_two_columns_that_are_near_each_other_punch_together():
    slab = Slab(square(3000), 500).column(-300, 0, (400, 400), 1350).column(300, 0, (400, 400), 1350)
    found = worst(slab.support(0, 0, (3000, 3000), 2700).checks(ACI), "punching", "column 0 and column 1")
    assert (found.demand, found.rule.terms["b0"]) == approx((2700e3 - 0.3 * 1400 * 800, 4400), rel=1e-3)


@pytest.mark.parametrize(("side", "height", "at"), [(800, 1500, 800), (1600, 700, 1600)])
def test_a_pedestal_and_a_step_punch_through_the_slab_round_them(side, height, at):
    slab = Slab(square(3000), 500)
    slab.prisms[0] = replace(slab.prisms[0], area=square(3000).difference(square(side)))
    checks = (
        slab.part(square(side), height).column(0, 0, (400, 400), 2700).support(0, 0, (3000, 3000), 2700).checks(ACI)
    )
    found = next(check for check in checks if check.kind == "punching" and check.rule.terms["d"] == approx(400))
    assert (found.demand, found.rule.terms["b0"]) == approx((2700e3 - 0.3 * (at + 400) ** 2, 4 * (at + 400)), rel=1e-3)


@pytest.mark.parametrize("turned", [0, 40])
def test_piles_near_a_column_count_by_their_distance(turned):
    """av is 900, to a fifth of the way into the pile."""
    found = worst(cap(turned=turned).checks(EN), "one-way shear")
    assert (found.demand, found.capacity) == approx((2400e3 * 900 / 1600, concrete_shear(800) * 3600 * 800), rel=0.005)


def test_a_corner_pile_has_a_perimeter_that_runs_out_to_both_edges():
    """It just clears the column. Only its quarter circle counts as u1*."""
    radius, found = 1050 * math.sqrt(2), worst(cap().checks(EN), "punching", "support")
    length = math.pi / 2 * radius + 2 * 450
    assert found.rule.terms["b0"] == approx(length, rel=0.002)
    assert found.demand == approx(1200e3 * length / (math.pi / 2 * radius), rel=0.01)
    assert found.capacity == approx(concrete_shear(800) * 1600 / (radius - 250) * length * 800, rel=0.03)


def test_a_perimeter_that_runs_from_side_to_side_is_left_to_one_way_shear():
    slab = Slab(shapely.box(-1700, -525, 1700, 525), 1000).column(0, 0, (650, 650), 3600)
    checks = slab.support(-1200, 0, 750.0, 1800).support(1200, 0, 750.0, 1800).checks(EN)
    assert "punching" not in {check.kind for check in checks}
    assert worst(checks, "one-way shear").demand == approx(1800e3 * (1200 - 225 - 325) / 1800, rel=1e-3)


def test_aci_318_excuses_a_cap_unless_a_strut_is_flat_and_then_a_pile_counts_partly():
    """The section lies 125 inside the middle of the piles."""
    assert not cap(1225).checks(ACI, rise=math.tan(math.radians(26)))
    found = worst(cap(1225).checks(ACI, rise=math.tan(math.radians(23))), "one-way shear")
    assert found.demand == approx(0.75 * 2400e3, rel=1e-3)


@pytest.mark.parametrize(("top", "counts"), [(850, True), (500, False)])
def test_links_that_reach_both_chords_carry_the_one_way_shear(top, counts):
    """⌀16 at 225 by 200, in the middle three quarters of av."""
    slab = cap()
    for x in np.arange(-1575, 1600, 225):
        for y in np.arange(-1700, 1800, 200):
            slab.bar(np.array([[x, y, 60], [x, y, top]]), 16, "closed")
    found = next(c for c in slab.checks(EN) if (c.kind, str(c.place)) == ("one-way shear", "along x"))
    links = math.pi * 64 * 18 * 675 / 225 * 500 / 1.15
    assert found.capacity == approx(links if counts else concrete_shear(800) * 3600 * 800, rel=0.01)


def test_run_gives_a_footing_the_mat_that_punching_needs():
    """By hand, with the ratio and the depth of the bars that cross the footing's middle."""
    data = pipelines.read_case(VERDICTS / "punching.toml").data | {"analysis": {"mesh_size": 400}}
    result = pipelines.run(pipelines.make_case(data))
    mat = [
        bar for bar in result.design.steel.bars if bar.segment[:, 2].max() < 125 and np.ptp(bar.segment[:, 0]) > 2800
    ]
    mat = [bar for bar in mat if abs(bar.segment[0, 1]) < 250 + 3 * 425]
    stress = 0.12 * (1 + math.sqrt(200 / 425)) * (100 * sum(bar.area for bar in mat) / (3050 * 425) * 30) ** (1 / 3)
    assert result.ok
    for a in range(100, 851, 50):
        force = 2600e3 * (1 - (500**2 + 2000 * a + math.pi * a**2) / 3200**2)
        assert force <= stress * 850 / a * (2000 + 2 * math.pi * a) * 425


@pytest.mark.slow
def test_a_slender_cap_fails_in_shear_and_is_told_why():
    result = pipelines.run(pipelines.read_case(VERDICTS / "cap-shear.toml"))
    found = worst(result.load_cases[0].verdict.checks, "one-way shear")
    assert not result.ok
    assert found.demand == approx(2400e3 * 900 / (2 * found.rule.terms["d"]), rel=1e-3)
    assert found.capacity == approx(1208e3, rel=0.05)
    assert any("One-way shear is too high" in text for text in result.warnings)


def test_run_gives_a_narrow_cap_the_links_that_its_shear_needs():
    """1800 kN count by av / 2 d = 650 / 1800, on links in the middle three quarters of av."""
    data = {
        "code": EN,
        "concrete": {"fc": 35},
        "steel": {"fy": 500},
        "geometry": {"outline": [[0, 0], [3400, 0], [3400, 1050], [0, 1050]], "z": [0, 1000], "axis_distance": 100},
        "supports": [{"at": [x, 525, 0], "diameter": 750, "fix": "z"} for x in (500, 2900)],
        "loads": [{"at": [1700, 525, 1000], "size": [650, 650], "force": [0, 0, -3600]}],
        "analysis": {"mesh_size": 400},
    }
    result = pipelines.run(pipelines.make_case(data))
    legs = [bar for bar in result.design.steel.bars if "closed" in bar.ends and np.ptp(bar.segment[:, 2]) > 700]
    assert result.ok
    assert 0.75 * sum(bar.area for bar in legs if 725 < bar.segment[0, 0] < 1375) * 500 / 1.15 >= 0.9 * 650e3
