"""Each provision against a hand calculation, in N, mm and MPa."""

from dataclasses import replace
from math import radians

import pytest
from pytest import approx

from stm import design_code
from stm.codes import aashto, aci318_14, aci318_19, en1992
from stm.codes.provision import Bond, Strut, Web

ACI14, ACI19, EC2, LRFD = map(design_code, ("ACI 318-14", "ACI 318-19", "EN 1992-1-1", "AASHTO LRFD"))
GRID, BARE = Web(0.003, 0.003), Web()
BAR = Bond(diameter=25, fy=420, fc=36, cover=50, spacing=150)


def bottle(degrees=45, **more):
    return Strut("bottle-shaped", radians(degrees), radians(degrees), **more)


@pytest.mark.parametrize(
    ("code", "modulus"), [(ACI14, 4700 * 5.4772), (EC2, 22000 * 3.8**0.3), (LRFD, 2500 * 4.3511**0.33 * 6.8948)]
)
def test_modulus_at_30_mpa(code, modulus):
    assert code.modulus(30) == approx(modulus, rel=1e-4)


@pytest.mark.parametrize(
    ("code", "fy", "stress"),
    [(ACI14, 420, 315), (ACI19, 690, 0.75 * 550), (EC2, 500, 434.78), (LRFD, 420, 378), (LRFD, 690, 0.9 * 517.1)],
)
def test_tie_stress(code, fy, stress):
    assert code.tie(fy).value == approx(stress, rel=1e-4)
    assert design_code(code.name, nominal=True).tie(fy).value == fy


@pytest.mark.parametrize(
    ("code", "fc", "strut", "web", "stress"),
    [
        (ACI14, 30, Strut("prismatic", 0), BARE, 0.75 * 0.85 * 30),
        (ACI14, 30, bottle(), GRID, 0.75 * 0.85 * 0.75 * 30),
        (ACI14, 30, bottle(), BARE, 0.75 * 0.85 * 0.60 * 30),
        (ACI14, 30, Strut("in a tension zone", 0), GRID, 0.75 * 0.85 * 0.40 * 30),
        (ACI14, 30, bottle(30), Web(0, 0.004), 0.75 * 0.85 * 0.75 * 30),  # 0.004 sin 60° = 0.0035
        (ACI14, 30, bottle(60), Web(0, 0.02), 0.75 * 0.85 * 0.60 * 30),  # one way, at only 30° to the strut
        (ACI14, 45, bottle(), GRID, 0.75 * 0.85 * 0.75 * 40),  # 23.5.3 ends at 40 MPa
        (ACI14, 60, bottle(), GRID, 0.75 * 0.85 * 0.60 * 60),
        (ACI19, 60, bottle(), Web(0.0025, 0.0025), 0.75 * 0.85 * 0.75 * 60),
        (ACI19, 30, bottle(30), Web(0, 0.0034), 0.75 * 0.85 * 0.75 * 30),  # 0.0025 / sin² 60° = 0.00333
        (ACI19, 30, bottle(30), Web(0, 0.0033), 0.75 * 0.85 * 0.40 * 30),
        # 23.4.4: V = 0.42 · 1 · √(2/5) · 6 · 1000 b = 1593.8 b, so F = 2254 b on a width of 130: 17.34 MPa
        (ACI19, 36, bottle(rise=1000, width=130), BARE, 0.75 * 17.338),
        (EC2, 30, Strut("prismatic", 0), BARE, 20),
        (EC2, 30, bottle(), GRID, 0.6 * 0.88 * 20),
        (LRFD, 30, bottle(), GRID, 0.7 * (0.85 - 30 / 137.9) * 30),
    ],
)
def test_strut_stress(code, fc, strut, web, stress):
    assert code.strut(fc, strut, web).value == approx(stress, rel=1e-4)


@pytest.mark.parametrize(
    ("code", "fc", "node", "face", "web", "stress"),
    [
        (ACI14, 21, "CCC", "bearing", BARE, 0.75 * 17.85),
        (ACI14, 21, "CCT", "strut", BARE, 0.75 * 14.28),
        (ACI19, 21, "CTT", "tie", BARE, 0.75 * 10.71),
        (EC2, 30, "CCC", "bearing", BARE, 17.6),
        (EC2, 30, "CCT", "strut", BARE, 14.96),
        (EC2, 30, "CTT", "strut", BARE, 13.2),
        (
            design_code("EN 1992-1-1", alpha_cc=0.85, gamma_c=1.4, k2=0.75),
            30,
            "CCT",
            "strut",
            BARE,
            0.75 * 0.88 * 0.85 * 30 / 1.4,
        ),
        (LRFD, 20, "CCC", "back", GRID, 0.7 * 0.85 * 20),
        (LRFD, 20, "CCT", "bearing", GRID, 0.7 * 0.70 * 20),
        (LRFD, 20, "CCC", "strut", GRID, 0.7 * 0.65 * 20),
        (LRFD, 70, "CTT", "bearing", GRID, 0.7 * 0.45 * 70),
        (LRFD, 20, "CCC", "bearing", Web(0.003, 0.002), 0.7 * 0.45 * 20),
    ],
)
def test_node_stress(code, fc, node, face, web, stress):
    assert code.face(fc, node, face, web).value == approx(stress, rel=1e-4)


def test_deep_beam_limits():
    assert ACI14.shear_limit(36).value == approx(0.75 * 0.83 * 6)
    assert [code.least_web(200).value for code in (ACI14, EC2, LRFD)] == approx([0.0025, 0.002, 0.003])
    assert EC2.least_web(100).value == approx(2 * 150 / (1000 * 100))
    assert [code.web_spacing(1000, 120).value for code in (ACI14, EC2, LRFD)] == approx([200, 240, 250])
    assert [code.least_angle() and code.least_angle().value for code in (ACI14, ACI19, EC2, LRFD)] == [25, 25, None, 25]


def test_bursting():
    assert en1992.bursting_force(1500, 250, 2000, available=1000) == approx(1500 / 4 * 750 / 1000)
    assert en1992.bursting_force(1000, 200, 2000) == approx(250 * (1 - 0.7 * 200 / 1000))
    needed, given = EC2.crack_control(
        30, bottle(force=1e6, width=200, length=2000, thickness=300), Web(0.002, 0.004, 500, 500)
    )
    assert (needed.value, given.value) == approx((2 * 215e3 / (434.78 * 300 * 2000), 0.003), rel=1e-4)


def test_aci_development_lengths():
    assert aci318_14.straight_length(BAR).value == approx(420 * 25 / (1.1 * 6 * 2.5))
    small_top = Bond(16, 420, 100, cover=24, spacing=200, top=True)
    assert aci318_14.straight_length(small_top).value == approx(420 * 1.3 * 0.8 * 16 / (1.1 * 8.3 * 2))
    assert aci318_14.hook_length(BAR).value == approx(0.24 * 420 * 25 / 6)
    assert aci318_14.head_length(BAR).value == approx(0.19 * 420 * 25 / 6)
    assert aci318_14.head_length(small_top) is None  # its cover is under 2 db
    assert aci318_19.hook_length(BAR).value == approx(420 * 1.25 * (36 / 105 + 0.6) * 125 / (23 * 6))
    assert aci318_19.head_length(Bond(25, 420, 49, 50, 100)).value == approx(420 * 1.6 * 1.25 * 125 / (31 * 7))
    assert ACI19.development(Bond(25, 550, 36, 50, 150), "straight")[0].value == approx(
        550 * 1.15 * 25 / (1.1 * 6 * 2.5)
    )
    assert [ACI14.development(replace(BAR, tied=True), end)[1] for end in ("straight", "hook", "head")] == [
        300,
        200,
        200,
    ]


def test_eurocode_anchorage():
    """C30: fctd = 0.7 · 2.896 / 1.5 = 1.352, fbd = 3.041, and lb,rqd = 20 · 434.8 / (4 · 3.041) = 714.8 mm."""
    assert EC2.development(Bond(20, 500, 30, 20, 150), "straight")[0].value == approx(714.8, rel=1e-3)
    assert EC2.development(Bond(20, 500, 30, 40, 150, top=True), "straight")[0].value == approx(
        0.85 * 714.8 / 0.7, rel=1e-3
    )
    assert EC2.development(Bond(20, 500, 30, 80, 400), "hook")[0].value == approx(0.7 * 0.85 * 714.8, rel=1e-3)
    assert EC2.development(BAR, "head") is None


def test_aashto_development_lengths_of_a_number_8_bar_in_inches():
    bar = Bond(25.4, 60 * aashto.KSI, 4 * aashto.KSI, cover=1.5 * 25.4, spacing=200)
    assert aashto.straight_length(bar).value / 25.4 == approx(2.4 * 60 / 2 * (1 / 2))
    assert aashto.hook_length(bar).value / 25.4 == approx(38 / 2)


def test_clear_spacing():
    assert [ACI14.clear_spacing(*sizes).value for sizes in ((12, 10), (32, 10), (12, 30))] == approx([25, 32, 40])
    assert [EC2.clear_spacing(*sizes).value for sizes in ((12, 10), (32, 10), (12, 30))] == approx([20, 32, 35])
    assert [LRFD.clear_spacing(*sizes).value for sizes in ((12, 10), (32, 10), (12, 30))] == approx([38.1, 48, 45])


@pytest.mark.parametrize(
    ("code", "fc", "fy", "clause"),
    [
        (ACI14, 45, 420, "23.5.3"),
        (ACI19, 15, 420, "19.2.1.1"),
        (ACI19, 80, 420, "25.4.1.4"),
        (ACI19, 30, 690, "20.2.2.4"),
        (EC2, 100, 500, "3.1.2"),
        (EC2, 30, 300, "3.2.2"),
        (LRFD, 110, 420, "5.4.2.1"),
        (LRFD, 30, 600, "5.8.2.1"),
    ],
)
def test_a_strength_out_of_range_is_never_silent(code, fc, fy, clause):
    assert any(clause in limit.clause for limit, _ in code.out_of_range(fc, fy))
    assert not code.out_of_range(30, 420)


@pytest.mark.parametrize(
    ("code", "more", "length"),
    [
        (ACI14, {"other_cover": 65}, 0.24 * 420 * 25 / 6),
        (ACI14, {"side_cover": 65, "other_cover": 65, "end_cover": 50}, 0.7 * 420),
        (ACI14, {"side_cover": 65, "other_cover": 65, "end_cover": 49}, 420),
        (ACI14, {"side_cover": 65, "other_cover": 65, "end_cover": 50, "tied": True}, 0.7 * 0.8 * 420),
        (ACI14, {"tied": True}, 420),  # its thin cover calls for those ties
        (ACI19, {"spacing": 100, "other_cover": 65}, 420 * 1.6 * 1.25 * (36 / 105 + 0.6) * 125 / (23 * 6)),
        (ACI19, {"spacing": 100, "tied": True, "side_cover": 150}, 420 * (36 / 105 + 0.6) * 125 / (23 * 6)),
        (
            LRFD,
            {"side_cover": 65, "other_cover": 65, "end_cover": 50, "tied": True},
            0.8 * 38 / 60 * 25 * 60.92 / 5.221**0.5,
        ),
    ],
)
def test_what_cover_and_ties_earn_a_hook(code, more, length):
    assert code.development(replace(BAR, **more), "hook")[0].value == approx(length, rel=2e-3)


@pytest.mark.parametrize(("code", "factor"), [(ACI14, 1.3), (ACI19, 1.3), (LRFD, 1.3), (EC2, 1.5)])
def test_a_lap_of_all_the_bars(code, factor):
    assert code.lap(BAR).value == approx(factor * code.development(BAR, "straight")[0].value)
    assert code.lap(replace(BAR, diameter=4)).value == {EC2: 200, LRFD: 304.8}.get(code, 300)


@pytest.mark.parametrize(
    ("code", "diameter", "tails", "mandrel", "link_tails"),
    [
        (ACI14, 10, (120, 65), 40, (75, 75)),
        (ACI14, 20, (240, 80), 120, (240, 120)),
        (LRFD, 16, (192, 65), 64, (96, 96)),
        (EC2, 8, (40, 40), 32, (80, 50)),
        (EC2, 20, (100, 100), 140, (200, 100)),
    ],
)
def test_tails_and_a_stirrups_mandrel(code, diameter, tails, mandrel, link_tails):
    hooks = code.hooks(diameter)
    assert (hooks.tails[90], hooks.tails[180], hooks.link_mandrel) == (*tails, mandrel)
    assert (hooks.link_tails[90], hooks.link_tails[135]) == link_tails


def test_the_spacing_of_legs():
    assert [code.leg_spacing(30, d, 1.0).value for code in (ACI19, EC2) for d in (500, 900)] == [500, 600, 375, 600]
    assert ACI14.leg_spacing(30, 500, 1.0) is None
    assert [ACI19.leg_spacing(36, d, 0.75 * 0.5 * 6 + 0.01).value for d in (500, 900)] == [250, 300]
