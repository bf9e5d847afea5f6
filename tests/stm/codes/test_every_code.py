"""What holds for each code of the registry, and so for one that is added."""

import csv
import math
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

import pipelines
from stm import design_code
from stm.codes.provision import Bend, Bond, Chord, CorbelSection, CrossingTie, Punching, Slab, Strut, Web
from stm.codes.registry import CODES
from stm.codes.rule import Rule
from stm.domain.region import Region
from stm.model.plane.joints import joint_box

OWN_RULES = {"placing", "ductility", "elastic field", "Adebar and Zhou", "plastic plate", "fillet weld"}
every_code = pytest.mark.parametrize("name", CODES)


def rules_of(code):
    web, bar = Web(0.003, 0.004, 500, 500), Bond(20, 420, 36, 70, 150, True, 70, 70, 60, True)
    strut = Strut("bottle-shaped", 0.7, 0.7, 900, 1400, 200, 1e6, 300, 1, 800, (CrossingTie(0.7, 420, 300),))
    slab, corbel = Slab(2000, 1000, 900, 2000), code.corbel(30, 420, CorbelSection(4e5, 0, 200, 300, 450, 500, 2e5))
    found = [
        *(code.tie(420), code.least_tie(30, Chord(900, 420, 300, 900, 1000, 6)), code.cap_strut(30, strut)),
        *(
            code.strut(30, replace(strut, kind=kind), web)
            for kind in ("prismatic", "bottle-shaped", "in a tension zone")
        ),
        *(code.face(30, node, face, web, 2.0) for node in ("CCC", "CCT", "CTT") for face in ("bearing", "back")),
        *(*code.crack_control(30, strut, web), code.least_angle(), code.shear_limit(30), code.shear_limit(30, False)),
        *(code.concrete_shear(30, 500, 0.01), code.least_stirrups(30, 420, 3.0), code.least_web(300, 30, 420)),
        *(rule(30, 700, stress) for rule in (code.stirrup_spacing, code.leg_spacing) for stress in (0.3, 5.0)),
        *(code.web_spacing(900, 300), code.strut_steel_spacing(900, 300), code.lap(bar), code.clear_spacing(20, 20)),
        *(
            (code.development(bond, end) or [None])[0]
            for bond in (bar, replace(bar, spacing=45))
            for end in ("straight", "hook", "head")
        ),
        *(code.layer_spacing(20, 20), code.bend_radius(Bend(bar, 4, 1256, 4e5, 300, 25), web), code.anchor_force(1e6)),
        *(code.compression_steel(420), code.compression_ties(20, 10, 300)[0], code.least_mat(30, 420, slab)),
        *(code.least_cap_depth(), code.least_skin(420, slab), code.least_curtains(300, True), code.curtain_spacing()),
        *(code.tie_bar_spacing(), code.end_block_steel(1e5), corbel.least_tie, corbel.links, corbel.edge_height),
        *corbel.tie_forces.values(),
        *(code.least_footing_depth(), code.least_pile_edge(), code.least_pile_embedment(), code.edge_spreading()),
        *(code.face_bar_spacing(420, 50), code.column_bar_spacing(25, 20), code.level_web_spacing(900, 100)),
        *(vars(wall).values() if (wall := code.wall_web(900, 200)) else ()),
        *((code.tie_back() or [None])[0], code.steep_shear_limit(30, 1.2)),
        code.punching_mat(30, 420, Punching(600, 0.004, 300, 4000, 1600), 1.2, 2500),
        getattr(code.end_ties(replace(bar, diameter=36, fy=550, spacing=100), "straight", 1500), "area", None),
        *((code.development(replace(bar, fy=500, spacing=45), "hook") or [None])[:1]),
        *(code.column_strength(30, 420, 9e4, 900), code.unbraced_length(300, 900), code.joint_shear(30, 1)),
        *(code.least_column_steel(30, 420, 9e4, force) for force in (1e5, 1e6)),
        *(code.buckling_stress(30, 420, 0.003, 250, length) for length in (500, 5000, 6000, 12_000)),
        *(code.joint_ties(30, 420)[0], *vars(code.transfer_limits(25, 420)).values(), *code.flange_shear(30)),
        *(code.anchor_reinforcement(420), code.section_shear(250, 400, 900, 900), code.section_shear(250, 400, 900, 9)),
        *(code.punching(30, Punching(600, 0.004, 300, 4000, 1600, span=900)), code.punching_at_the_face(30)),
        *(code.slab_shear(30, 600, ratio, 20, 900, on_soil) for ratio in (0.001, 0.01) for on_soil in (True, False)),
    ]
    return [rule for rule in found if rule is not None]


def worked_out(rule):
    text = re.sub(r"\{(.*?)\}", lambda symbol: f"({float(rule.terms[symbol[1]])!r})", rule.formula)
    return eval(text.translate(str.maketrans({"·": "*", "−": "-", "²": "**2", "^": "**", "°": ""})))


def is_accounted_for(code, clause):
    return clause in {"", *OWN_RULES} or " of " in clause or any(each.covers(clause) for each in code.provisions)


@every_code
def test_each_printed_formula_gives_the_value_that_is_used(name):
    rules = [rule for rule in rules_of(design_code(name)) if rule.formula]
    assert len(rules) > 30
    assert [rule for rule in rules if worked_out(rule) != approx(rule.value, rel=2e-3)] == []


@every_code
def test_each_clause_is_listed_with_its_source(name):
    code = design_code(name)
    clauses = {rule.clause for rule in rules_of(code)} | {
        getattr(code, key) for key in dir(code) if key.endswith("_clause")
    }
    clauses |= {code.confinement().clause} if code.confinement() else set()
    assert {clause for clause in clauses if not is_accounted_for(code, clause)} == set()


@every_code
def test_a_design_passes_its_check_and_keeps_the_codes_angle_and_bars(name, beam, tmp_path):
    beam["geometry"]["outline"] = [[-300, 0], [4300, 0], [4300, 2000], [-300, 2000]]
    result, code = pipelines.run(pipelines.make_case(beam | {"code": name})), design_code(name)
    assert result.ok
    assert pipelines.check(result.write(tmp_path, figures=False) / "reinforced.toml").ok
    assert all(is_accounted_for(code, check.clause) for check in result.load_cases[0].verdict.checks)
    form = {"AS 3600": r"N\d+", "CSA A23.3": r"\d+M"}.get(name, r"⌀\d+")
    assert all(re.fullmatch(form, piece.size.name) for piece in result.design.cage.pieces)
    assert re.search(r"B1 .*\d" + ("-" if name == "CSA A23.3" else " ") + form, str(result))


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("EC2", "EN 1992-1-1"),
        ("EN 1992-1-1:2004", "EN 1992-1-1"),
        ("ec2:2023", "EN 1992-1-1:2023"),
        ("AASHTO", "AASHTO LRFD"),
        ("AASHTO LRFD 10", "AASHTO LRFD 10th"),
        ("as3600", "AS 3600"),
        ("EN 1992-1-1:２０２３", "EN 1992-1-1:2023"),
    ],
)
def test_a_name_keeps_its_edition(beam, given, name):
    assert pipelines.make_case(beam | {"code": given}).code().name == name


@pytest.mark.parametrize(
    ("name", "key"), [("EN 1992-1-1", "k_tc"), ("EN 1992-1-1:2023", "alpha_cc"), ("AS 3600", "gamma_c")]
)
def test_another_codes_parameter_is_refused(beam, name, key):
    with pytest.raises(pipelines.CaseError, match=f"{key} belongs to EN"):
        pipelines.make_case(beam | {"code": name, "national": {key: 1.0}})


def test_sizes_are_allowed_by_their_names(beam):
    case = pipelines.make_case(beam | {"code": "CSA A23.3", "detailing": {"sizes": ["10M", "25M"]}})
    assert case.tables.detailing.sizes == (11.3, 25.2)
    with pytest.raises(pipelines.CaseError, match="'N14' is not one of N10, N12"):
        pipelines.make_case(beam | {"detailing": {"sizes": ["N14"]}})


def test_a_bar_that_a_change_of_units_leaves_a_hair_off_is_its_size(drawn):
    drawn["bars"][0] = {"from": [50, 100], "to": [3950, 100], "count": 4, "diameter": "0.767717 in"}
    bond = (
        pipelines.check(pipelines.make_case(drawn | {"code": "CSA A23.3"}))
        .load_cases[0]
        .verdict.model.ties.ends.bonds[0]
    )
    assert bond.diameter == 19.5


def test_a_check_says_whether_its_provision_is_confirmed(drawn, tmp_path):
    result = pipelines.check(pipelines.make_case(drawn))
    standings = {check["clause"]: check["provision"] for check in result.to_dict()["load_cases"][0]["checks"]}
    assert (standings["23.7.2"], standings["23.5.3"]) == ("confirmed", "not confirmed")
    assert re.search(r"Not confirmed against a source.*23\.5\.3", str(result))
    folder = result.write(tmp_path)
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert '23.5.3<br><span class="note doubt">not confirmed' in report
    assert "<td>23.7.2</td>" in report
    rows = csv.DictReader((folder / "checks.csv").read_text(encoding="utf-8-sig").splitlines())
    assert {row["provision"] for row in rows if row["clause"].endswith("23.5.3")} == {"not confirmed"}


def test_what_is_borrowed_or_counts_on_an_unconfirmed_factor_says_so():
    code = design_code("CSA A23.3")
    node = code.face(30, "CCC", "bearing", Web())
    assert [code.standing(rule) for rule in (node, node.times(**{"√(A2/A1)": 2}), code.anchor_force(1))] == [
        "confirmed",
        "not confirmed",
        "not in this code",
    ]
    assert code.standing(Rule(math.pi, "99.9", "")) == "not confirmed"


@every_code
def test_no_provision_within_a_plain_member_is_left_to_a_note(drawn, name):
    assert pipelines.check(pipelines.make_case(drawn | {"code": name})).not_checked == ()


@pytest.mark.parametrize(
    ("hole", "is_a_frame"),
    [
        ((500, 0, 5500, 2400), True),
        ((500, 500, 5500, 2500), True),
        ((900, 700, 2100, 1700), False),
        ((900, 0, 1900, 2100), False),
        ((0, 0, 400, 1500), False),
    ],
    ids=["portal", "closed frame", "window", "door", "dapped end"],
)
def test_a_frame_has_joints_and_a_wall_has_none(hole, is_a_frame):
    region = Region(shapely.box(0, 0, 6000, 3000) - shapely.box(*hole), 300, 60)
    assert any(joint_box(region, *corner) is not None for corner in region.notches[0]) == is_a_frame


def test_a_nominal_strength_that_many_tests_fell_short_of_says_so(drawn):
    case = pipelines.make_case(drawn | {"code": "EN 1992-1-1:2023"})
    said = ["no lower bound" in " ".join(pipelines.check(case, nominal=flag).warnings) for flag in (True, False)]
    assert said == [True, False]


@pytest.mark.parametrize(("code", "fc", "fy"), [("EN 1992-1-1", 90, 600), ("CSA A23.3", 80, 500)])
def test_strengths_count_only_as_far_as_the_code_covers_them(drawn, code, fc, fy):
    def capacities(fc, fy):
        result = pipelines.check(
            pipelines.make_case(drawn | {"code": code, "concrete": {"fc": fc}, "steel": {"fy": fy}})
        )
        return [c.capacity for c in result.load_cases[0].verdict.checks if c.kind in ("bearing", "tie")]

    assert capacities(fc + 30, fy + 100) == approx(capacities(fc, fy))
    assert np.all(np.less(capacities(fc - 10, fy - 50), capacities(fc, fy)))
