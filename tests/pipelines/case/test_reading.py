"""Cases as people write them, and as they get them wrong."""

import codecs
import copy

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import pipelines
from pipelines.case.files import decoded
from pipelines.case.requirements import require_designable, require_meshable
from pipelines.case.units import Units
from pipelines.output.toml_files import as_toml

MANY = settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
SECTION = {"profile": "IPE 200", "at": [2000, 1500], "force": [0, -10]}


@pytest.mark.parametrize(
    ("values", "key", "cause"),
    [
        ({"concrete.fck": 30}, "concrete", "did you mean 'fc'"),
        (
            {"geometry.outline": [[0, 0], [4000, 2000], [4000, 0], [0, 2000]]},
            "geometry.outline",
            "crosses itself at (2000, 1000)",
        ),
        ({"loads[0].at": [2000, 2300]}, "loads[0].at", "off the concrete"),
        ({"loads[0].at": [2000, 1000]}, "loads[0].at", "not on a face"),
        ({"supports[0].at": [100, 0]}, "supports[0].at", "past the end"),
        ({"supports[0].fix": "y"}, "supports", "slide along x"),
        ({"supports[1].fix": "x"}, "supports", "rotate"),
        ({"supports[1].at": [500, 0]}, "supports[1]", "overlaps"),
        ({"geometry.thickness": -300}, "geometry.thickness", "must be positive"),
        ({"concrete.fc": 30000}, "concrete.fc", "other units"),
        ({"concrete.fc": float("nan")}, "concrete.fc", "not a finite number"),
        ({"concrete.fc": "30 kN"}, "concrete.fc", "a unit of force"),
        ({"concrete.fc": "210 kg/cm2"}, "concrete.fc", "kgf"),
        ({"concrete.lightweight": True}, "concrete.lightweight", "normal-weight"),
        ({"loads[0].force": [0, "-1,500 kN"]}, "loads[0].force[1]", "thousands separator"),
        ({"loads[0].force": [0, -1.5e6]}, "loads[0].force", "other units"),
        ({"loads[0].force": [0, 0]}, "loads", "no load"),
        ({"geometry.outline": [[0, 0], [4, 0], [4, 2], [0, 2]]}, "geometry.outline", "4 mm long"),
        ({"geometry.circles": [{"at": [100, 1000], "diameter": 400}]}, "geometry.circles[0]", "not wholly inside"),
        ({"geometry.axis_distance": 1200}, "geometry.axis_distance", "no concrete"),
        ({"analysis.mesh_size": 0.5}, "analysis.mesh_size", "max_unknowns"),
        ({"code": "ACI 318-11"}, "code", "not one of"),
        ({"national.gamma_c": 1.4}, "national", "EN 1992-1-1"),
        ({"sections": [SECTION | {"profile": "IPE 205"}]}, "sections[0]", "did you mean"),
        ({"sections": [SECTION | {"at": [2000, 100]}]}, "sections[0].at", "not wholly in"),
        ({"bars": [{"from": [0, 100], "to": [5000, 100], "area": 500}]}, "bars[0]", "leaves the concrete"),
        ({"members": [{"id": "T", "nodes": ["A", "B"]}]}, "members[0].nodes", "no node"),
    ],
)
def test_bad_input_gets_one_line_before_any_meshing(cli, save, beam, values, key, cause, tmp_path, monkeypatch):
    from pipelines.case.keys import with_values

    monkeypatch.setattr("fem.meshing.mesher.in_own_session", None)
    status, output, error = cli("run", save(with_values(beam, values)))
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert f"case.toml: {key}: " in error
    assert cause in error
    assert not (tmp_path / "results").exists()


def test_too_many_candidate_members_are_refused_with_the_setting(beam):
    with pytest.raises(pipelines.CaseError, match=r"search\.max_candidates"):
        pipelines.run(pipelines.make_case(beam | {"search": {"max_candidates": 100}}))


@pytest.mark.parametrize(
    ("text", "mpa"),
    [
        ("30 N/mm2", 30),
        ("210 kgf/cm2", 20.594),
        ("210 kgf/cm^2", 20.594),
        ("4 ksi", 27.579),
        ("30,5 mpa", 30.5),
        ("300 bar", 30),
        ("4000 lbf/in²", 27.579),
    ],
)
def test_a_quantity_may_bring_its_own_unit(beam, text, mpa):
    assert pipelines.make_case(beam | {"concrete": {"fc": text}}).concrete.fc == approx(mpa, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "height", "width"),
    [
        ("IPN 100", 100, 50),
        ("ipe300", 300, 150),
        ("HE 200 A", 190, 200),
        ("HEB 200", 200, 200),
        ("W12x26", 309.9, 164.8),
        ("W310×38.7", 310, 165),
    ],
)
def test_profiles_by_name(beam, name, height, width):
    (section,) = pipelines.make_case(beam | {"sections": [SECTION | {"profile": name}]}).sections
    assert (section.h, section.bf) == approx((height, width), abs=0.1)


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: (
            text.replace('"xy"', '"XY"')
            .replace("ACI 318-19", "aci 318-19")
            .replace("[0, 2000]]", "[0, 2000], [0, 0]]")
            .encode()
        ),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(beam, tmp_path, encode):
    clean = pipelines.make_case({"title": "Viga de Larrúa", "code": "ACI 318-19"} | beam)
    (path := tmp_path / "vigaño é.toml").write_bytes(encode(as_toml(clean.data)))
    saved = pipelines.read_case(path)
    assert (saved.title, saved.tables.code, saved.model) == (clean.title, "ACI 318-19", clean.model)


@pytest.mark.parametrize(
    "title",
    ["Балка", "转换墙 W3", "12 ℃, 77 µm, № 21 ✅", "⌀16 @ 150 ±5 → ½", "ÑÉ", "Größe", "a\u0301", "壁", "€€€ §§§"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_any_script_is_read_as_it_was_written(title, encoding):
    for text in (f'title = "{title}"\n', f"name;D\n{title};1,2\n", f'title = "{title}"\n' + "fc = 30\n" * 500):
        assert decoded(text.encode(encoding), "file") == text


@pytest.mark.parametrize("word", ["año", "Größe", "kN·m", "N/mm²", "Poutre à âme", "Seção", "Ø16", "45°", "“wall”"])
def test_western_windows_text_is_read_as_it_was_written(word):
    for text in (f'title = "{word}"\n', f"name;D\n{word};1,2\n", f'title = "{word}"\n' + "fc = 30\n" * 500):
        assert decoded(text.encode("cp1252"), "file") == text


@pytest.mark.parametrize(("title", "encoding"), [("ディープビーム、壁", "shift_jis"), ("Wall", "utf-32")])
def test_any_other_text_is_told_to_be_saved_as_utf8(beam, tmp_path, title, encoding):
    (path := tmp_path / "case.toml").write_bytes(as_toml({"title": title} | beam).encode(encoding))
    with pytest.raises(pipelines.CaseError, match="save it as UTF-8"):
        pipelines.read_case(path)


@pytest.mark.parametrize(
    ("text", "inches"),
    [('12"', 12), ("1'-2\"", 14), ("1′ 2 1/2″", 14.5), ("2'", 24), ('3/4"', 0.75), ('11-1/2"', 11.5)],
)
def test_a_length_may_be_in_feet_and_inches(text, inches):
    assert Units().read(text, "length") == approx(25.4 * inches)


@pytest.mark.parametrize("weight", [150, 23.563, "150 pcf"])
def test_a_unit_weight_in_a_us_case_is_in_pcf_unless_it_can_only_be_metric(weight):
    units = Units("in", "kip", "ksi")
    assert units.show(units.read(weight, "unit weight"), "unit weight") == "150 pcf"


def places(value, path=()):
    yield path
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from places(item, (*path, key))


ANYTHING = st.recursive(
    st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=8)
    | st.from_regex(r"-?\d{1,4} ?(mm|m|kN|MPa|in|kg|\^|/)*", fullmatch=True),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["at", "fc", "id", "x"]), inner, max_size=2)
    ),
    max_leaves=8,
)


def outcome(read):
    try:
        case = read()
        require_designable(case)
        require_meshable(case)
    except pipelines.CaseError as error:
        return str(error)
    return case.source + ": sound"


@MANY
@given(data=st.data())
def test_any_value_anywhere_gives_a_case_or_a_clear_error(drawn, data):
    extras = {
        "sections": [SECTION],
        "units": {"length": "mm"},
        "analysis": {"mesh_size": 200, "dimension": 2},
        "title": "t",
        "code": "ACI 318-14",
    }
    tables = copy.deepcopy(drawn | extras)
    tables["geometry"] |= {
        "openings": [[[1900, 400], [2100, 400], [2000, 600]]],
        "circles": [{"at": [3500, 1500], "diameter": 200}],
    }
    *path, last = data.draw(st.sampled_from(list(places(tables))[1:]))
    place = tables
    for step in path:
        place = place[step]
    if data.draw(st.integers(0, 4)):
        place[last] = data.draw(ANYTHING)
    else:
        del place[last]
    assert outcome(lambda: pipelines.make_case(tables)).startswith("case: ")


@MANY
@given(start=st.integers(0, 400), length=st.integers(0, 20), noise=st.binary(max_size=6))
def test_any_damage_to_a_file_gives_a_case_or_a_clear_error(beam, tmp_path, start, length, noise):
    text = as_toml(beam).encode()
    (path := tmp_path / "case.toml").write_bytes(text[:start] + noise + text[start + length :])
    assert outcome(lambda: pipelines.read_case(path)).startswith(f"{path}: ")
