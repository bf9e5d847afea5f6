"""Each provision of ACI 318-25, EN 1992-1-1:2023, AASHTO's 10th edition, AS 3600 and CSA A23.3, by hand.

In N, mm and MPa, unless a test says otherwise.
"""

from dataclasses import replace
from math import inf, pi, radians

import pytest
from pytest import approx

from stm import design_code
from stm.codes.aashto import KSI
from stm.codes.provision import Bend, Bond, Chord, CorbelSection, CrossingTie, Slab, Strut, Web

ACI, EN, LRFD, AS, CSA = map(
    design_code, ("ACI 318-25", "EN 1992-1-1:2023", "AASHTO LRFD 10th", "AS 3600", "CSA A23.3")
)
GRID = Web(0.003, 0.003, 500, 500)
BAR = Bond(diameter=20, fy=500, fc=36, cover=40, spacing=150)
CHORD = Chord(needs=5000, fy=500, thickness=300, depth=900, height=1000, slenderness=6)
CORBEL = CorbelSection(shear=400e3, pull=0, arm=200, thickness=300, depth=450, height=500, tie=200e3)


def near(value):
    return approx(value, rel=1e-3)


def crossed(degrees, stress=inf, kind="bottle-shaped", **more):
    return Strut(kind, radians(degrees), ties=(CrossingTie(radians(degrees), 400, stress),), **more)


def length(code, end="straight", **more):
    return code.development(replace(BAR, **more), end)[0].value


@pytest.mark.parametrize(
    ("code", "modulus", "peak"),
    [(EN, 9500 * 40 ** (1 / 3), 32 * 0.85 / 1.5), (AS, 30100, 0.65 * 32), (CSA, 25568, 0.65 * 32)],
)
def test_the_modulus_and_the_peak_stress_of_32_mpa(code, modulus, peak):
    assert (code.modulus(32), code.concrete_strength(32)) == near((modulus, peak))
    assert design_code(code.name, nominal=True).concrete_strength(32) == 32


@pytest.mark.parametrize(
    ("code", "fy", "stress"), [(ACI, 420, 315), (EN, 500, 434.8), (AS, 500, 425), (AS, 600, 425), (CSA, 600, 425)]
)
def test_a_tie(code, fy, stress):
    assert code.tie(fy).value == near(stress)
    assert design_code(code.name, nominal=True).tie(fy).value == fy


@pytest.mark.parametrize(
    ("code", "fc", "strut", "stress"),
    [
        (ACI, 30, crossed(45), 0.75 * 0.85 * 0.75 * 30),
        (EN, 30, Strut("prismatic", 0), 17.0),
        (EN, 60, Strut("prismatic", 0), 0.8736 * 34),  # ηcc = (40/60)^⅓
        (EN, 30, crossed(45), 17 / 1.33),
        (EN, 30, crossed(30), 17 / 1.77),
        (EN, 30, crossed(30, end="CCC"), 17),
        (EN, 30, crossed(30, kind="in a tension zone", end="CCC"), 17 / 1.77),
        (design_code(EN.name, k_tc=1.0, gamma_c=1.4), 28, crossed(90), 20 / 1.11),
        (AS, 40, crossed(45, kind="prismatic"), 23.4),
        (AS, 40, crossed(45), 23.4 / 1.66),
        (AS, 40, crossed(30), 23.4 / 2.98),
        (AS, 40, crossed(20), 23.4 * 0.3),
        (CSA, 40, Strut("prismatic", 0), 0.65 * 34),
        (CSA, 40, crossed(45), 26 / (0.8 + 170 * 0.006)),
        (CSA, 40, crossed(45, stress=200), 26 / (0.8 + 170 * 0.004)),
        (CSA, 40, crossed(30, stress=1000), 26 / (0.8 + 170 * 0.014)),
        (CSA, 40, crossed(90), 0.65 * 34),
    ],
)
def test_a_strut(code, fc, strut, stress):
    assert code.strut(fc, strut, GRID).value == near(stress)


def test_a_pile_caps_strut_under_the_codes_that_weaken_it():
    assert [code.cap_strut(30, crossed(45)).value for code in (EN, AS, CSA)] == near(
        [17 / 1.33, 17.55 / 1.66, 19.5 / 1.82]
    )


def test_the_nodes():
    def stresses(code):
        return [code.face(30, node, "bearing", GRID, 3.0).value for node in ("CCC", "CCT", "CTT")]

    assert stresses(ACI) == near([19.125, 15.3, 11.475])
    assert stresses(EN) == near([17, 17 / 1.77, 17 / 1.77])
    assert stresses(AS) == near([17.55, 14.04, 10.53])
    assert stresses(CSA) == near([16.575, 14.625, 12.675])
    assert EN.face(30, "CCT", "tie", GRID) is None


def test_confinement():
    assert [(c.confinement().most, c.confines_struts) for c in (ACI, EN, AS, CSA)] == [
        (2, True),
        (3, True),
        (2, False),
        (2, False),
    ]
    # A plate of 200 × 100 that has room to double its 100 grows by 100 both ways, to 300 × 200.
    assert EN.confinement().factor(2.0, (200, 100)) == approx(3**0.5, abs=0.01)
    assert AS.confinement().factor(2.0, (200, 100)) == 2


def test_the_least_angles():
    assert [code.least_angle().value for code in (ACI, EN, LRFD, AS)] == [25, 20, 25, 30]
    assert (AS.least_angle(tendon=True).value, CSA.least_angle()) == (20, None)


def test_the_steel_across_a_strut():
    strut = crossed(45, force=1.5e6, width=250, length=2000, thickness=300, room=1000)
    needs, has = EN.crack_control(30, strut, GRID)
    assert (needs.value, has.value) == near((2 * 1.5e6 / 4 * 0.75 / (434.8 * 300 * 2000), 0.003))
    assert EN.least_bursting(250, 5000, 2000) == 0.25
    # It cracks from 2 · 0.35 · 300 · 1750 · 0.36 · 6 = 794 kN.
    assert AS.crack_control(36, strut, GRID)[0].value == near(1.5e6 / 5 / (425 * 300 * 1750))
    assert [AS.crack_control(36, replace(strut, force=f), GRID)[0].value > 0 for f in (790e3, 800e3)] == [False, True]
    assert AS.crack_control(36, replace(strut, slope=radians(30)), Web(0.01, 0))[1].value == 0
    assert [rule.value for rule in CSA.crack_control(30, strut, Web(0.004, 0.001))] == [0.002, 0.001]


def test_the_least_web_and_its_spacing():
    assert [code.least_web(300, 30, 500).value for code in (ACI, EN, AS, CSA)] == near(
        [0.0025, 0.002896, 0.0025, 0.002]
    )
    assert [code.web_spacing(2000, 120).value for code in (ACI, EN, AS, CSA)] == [300, 360, 300, 300]
    assert [code.web_spacing(2000, 400).value for code in (EN, AS)] == [400, 350]
    curtains = [ACI.least_curtains(*each) for each in ((260, False), (220, True), (220, False), (200, True))]
    assert [rule and rule.value for rule in curtains] == [2, 2, None, None]
    assert (CSA.least_curtains(150, False).value, ACI.curtain_spacing().value, ACI.tie_bar_spacing().value) == (
        2,
        600,
        600,
    )


def test_the_least_tension_steel():
    assert EN.least_tie(30, CHORD).value == near(2.896 * 300 * 1000**2 / 6 / (0.9 * 900 * 500))
    assert AS.least_tie(36, CHORD).value == near(0.2 / 0.81 * 3.6 / 500 * 300 * 900)
    assert CSA.least_tie(36, CHORD).value == near(0.2 * 6 * 300 * 1000 / 500)
    assert CSA.least_tie(36, replace(CHORD, needs=300)).value == near(400)
    assert [code.least_tie(30, replace(CHORD, slenderness=2)) for code in (EN, AS)] == [None, None]


def test_a_slender_span():
    assert EN.concrete_shear(30, 500, 0.01, 16).value == near(0.9 * 0.66 / 1.4 * (30 * 32 / 500) ** (1 / 3))
    assert AS.concrete_shear(36, 1000, 0.01).value == near(0.7 * 200 / 2170 * 6 * 0.9)
    assert CSA.concrete_shear(36, 1000, 0.01).value == near(0.65 * 230 / 1900 * 6 * 0.9)
    assert [code.least_stirrups(36, 500, 2.0, 500).value for code in (EN, AS, CSA)] == near([0.00096, 0.00096, 0.00072])
    assert [code.least_stirrups(36, 500, 0.1, 500) for code in (AS, CSA)] == [None, None]
    assert all(code.least_stirrups(36, 500, 0.1, 700) for code in (AS, CSA))  # over 750 high
    assert [code.stirrup_spacing(36, 600, 0.5).value for code in (EN, AS, CSA)] == near([450, 450, 378])
    assert [code.stirrup_spacing(36, 500, 3.0).value for code in (AS, CSA)] == near([250, 157.5])
    assert [code.leg_spacing(36, 500, 0.5).value for code in (ACI, EN, AS)] == [500, 375, 500]


def test_a_corbel():
    """A pull of 80 kN, 50 over the main steel on a lever arm of 360, adds 91.1 kN to the tie's 200."""
    for code in (AS, CSA):
        assert [rule.value for rule in code.corbel(30, 400, CORBEL).tie_forces.values()] == near([291.1e3])
    rules = CSA.corbel(30, 400, CORBEL)
    assert (rules.least_tie.value, rules.links.value, rules.edge_height.value) == near((405, 291.1e3 / 340 / 2, 225))
    assert [code.corbel(30, 400, replace(CORBEL, arm=800)) for code in (EN, AS, CSA)] == [None] * 3


def test_the_hooks_of_aci_318_25():
    assert length(ACI, "hook", fy=420, tied=True) == near(420 * 20 / (4.2 * 6))
    assert length(ACI, "hook", fy=420, diameter=32, tied=True) == near(420 * 1.15 * 32 / (4.2 * 6))
    thick = {"side_cover": 65, "other_cover": 65, "end_cover": 50, "tied": True}
    assert length(ACI, "hook", fy=420, **thick) == near(0.7 * 0.8 * 333.3)
    assert ACI.development(BAR, "head") is None


def test_anchorage_by_en_1992_of_2023():
    straight = 50 * 20 * (434.78 / 435) ** 1.5 * (25 / 36) ** 0.5 * (1.5 * 20 / 40) ** 0.5
    assert [length(EN), length(EN, top=True), length(EN, "hook")] == near([straight, 1.2 * straight, straight - 300])
    assert EN.lap(BAR).value == near(1.2 * straight)
    assert EN.compression_length(BAR) == near(straight * (400 / 434.8) ** 1.5)
    # A head of 44.7 at 50 from two faces has ad = 24.1, and takes 4 · 20.4 + 8 · 4 · 1.204 · 1.955 · 1.216 = 173.2 MPa.
    assert length(EN, "head") == near(1.1 * straight * (1 - (173.2 / 434.8) ** 1.5))


def test_development_by_aashtos_10th_edition_in_inches_and_ksi():
    bar = Bond(25.4, 60 * KSI, 4 * KSI, cover=2 * 25.4, spacing=8 * 25.4, tied=True)

    def by_hand(held):
        return 0.17 * ((60 - held) / (1.97 * 4**0.25)) ** 2 / 2.5

    lengths = [LRFD.development(bar, end)[0].value / 25.4 for end in ("straight", "hook", "head")]
    assert lengths == near([by_hand(0), by_hand(3.5 * 0.65 * 4 / 0.79) + 4, by_hand(0.5 * 0.65 * 4 * 4)])
    assert LRFD.lap(bar).value / 25.4 == near(1.3 * by_hand(0))
    assert LRFD.development(replace(bar, cover=40), "head") is None


def test_anchorage_by_as_3600():
    straight = 0.5 * 0.85 * 500 * 20 / (1.12 * 6)
    assert [length(AS), length(AS, top=True), length(AS, "hook"), length(AS, "head")] == near(
        [straight, 1.3 * straight, 0.6 * straight, straight / 2]
    )
    assert length(AS, fc=100, cover=80) == near(0.058 * 500 * 20)
    assert (AS.lap(BAR).value, AS.compression_length(BAR)) == near((1.25 * straight, 435))
    assert AS.development(replace(BAR, cover=30), "head") is None


def test_anchorage_by_csa_a23_3():
    bar = {"diameter": 25.2, "fy": 400}
    assert length(CSA, **bar) == near(0.45 * 400 * 25.2 / 6)
    assert length(CSA, diameter=16, fy=400, top=True, fc=81) == near(0.45 * 1.3 * 0.8 * 400 * 16 / 8)
    assert length(CSA, spacing=60, **bar) == near(1.15 * 400 * 500 / (40 * 6))
    assert length(CSA, "hook", tied=True, **bar) == near(100 * 25.2 / 6)
    assert length(CSA, "hook", side_cover=60, other_cover=60, end_cover=50, tied=True, **bar) == near(0.56 * 420)
    assert (CSA.lap(replace(BAR, **bar)).value, CSA.compression_length(replace(BAR, **bar))) == near((1.3 * 756, 443.5))


def test_mandrels_hooks_and_spacing():
    assert [EN.mandrel(16), EN.mandrel(20), AS.mandrel(20), CSA.mandrel(19.5), CSA.mandrel(29.9)] == near(
        [64, 140, 100, 120, 250]
    )
    assert [EN.hooks(20).tails, CSA.hooks(16).tails] == [{90: 200, 180: 100}, {90: 192, 180: 64}]
    assert AS.hooks(20).tails == near({90: 80 + pi / 4 * 120, 180: 80})
    assert [code.hooks(10).link_mandrel for code in (EN, AS, CSA)] == [40, 40, 40]
    assert [code.clear_spacing(25, 20).value for code in (EN, AS, CSA)] == near([25, 30, 35])


def test_a_curved_bar_node():
    bend = Bend(BAR, count=4, area=1256, force=500e3, thickness=300, side_cover=24)
    assert ACI.bend_radius(bend, GRID).value == near(2 * 1256 * 500 / (300 * 36) * 30 / 24)
    assert CSA.bend_radius(bend, GRID).value == near(500e3 / (0.65 * 0.65 * 36 * 300))
    assert AS.bend_radius(bend, GRID).value == near(500e3 / (0.65 * 0.6 * 0.9 * 36 * 300))
    assert AS.bend_radius(replace(bend, force=100e3), GRID).value == 100
    # Its radius, put back into formula 11.1, gives the bars' 398 MPa.
    mandrel = 2 * EN.bend_radius(bend, GRID).value / 20
    assert 0.65 * 20.4 * mandrel + 6 / 1.5 * 1.8 ** (1 / 3) * (1.2 + 0.5) * (16 + 0.7 * mandrel) == near(398.1)


def test_bars_in_a_strut():
    assert [code.compression_steel(500).value for code in (EN, AS, CSA)] == near([400, 325, 340])
    ties = [code.compression_ties(24, 10, 500) for code in (EN, AS, CSA)]
    assert [(rule.value, size) for rule, size in ties] == [(300, 6), (360, 10), (384, near(7.2))]


def test_tendons():
    assert [code.tendon_reserve(1600, 1100, True, 500) for code in (EN, AS, CSA)] == near(
        [1600 - 1.15 * 1100, 500, 400]
    )
    assert [code.tendon_reserve(1600, 1100, False, 500) for code in (EN, AS, CSA)] == near([115, 0, 0])
    assert [code.anchor_force(1000).value for code in (EN, AS, CSA)] == near([1200, 1150, 1200])
    assert [code.most_jacking(1600) for code in (EN, AS, CSA)] == near([1440, 1600, 1504])
    assert AS.end_block_steel(300e3).value == 2000


def test_a_footing():
    slab = Slab(width=2000, height=1000, depth=900, least_width=2000)
    assert [code.least_mat(36, 500, slab).value for code in (EN, AS, CSA)] == near(
        [3.271 * 2000 * 1e6 / (5.4 * 900 * 500), 0.2 / 0.81 * 3.6 / 500 * 2000 * 900, 4000]
    )
    assert CSA.least_cap_depth().value == 300


@pytest.mark.parametrize(
    ("code", "fc", "fy", "clause"),
    [
        (EN, 110, 500, "5.1.3"),
        (EN, 30, 300, "5.2.2"),
        (AS, 15, 500, "1.1.2"),
        (AS, 30, 600, "3.2.1"),
        (CSA, 90, 400, "8.6.1.1"),
        (CSA, 30, 600, "8.5.1"),
    ],
)
def test_a_strength_out_of_range_is_never_silent(code, fc, fy, clause):
    assert any(clause in limit.clause for limit, _ in code.out_of_range(fc, fy))
    assert not code.out_of_range(30, 500)
