"""Section forces and combinations from the tables of frame programs. The right values are by hand."""

import re
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx

import pipelines

TABLES, VERDICTS = (Path(__file__).parents[2] / name for name in ("tables", "verdicts"))
TONF, KIP = 9.80665, 4.4482216
BAR_AXES = {"Fx": "V2", "Fy": "P", "M": "M3"}
CSI = "Frame,Station,OutputCase,CaseType,StepType,P,V2,M3\nText,m,Text,Text,Text,KN,KN,KN-m\n"


def applied(case):
    """By load case, in kN and kN·m."""
    sums = {name: np.sum([(*f.force, f.moment) for f in each.forces], axis=0) for name, each in case.loadings.items()}
    return {name: tuple(each / [1e3, 1e3, 1e6]) for name, each in sums.items()}


def like(forces):
    return {name: approx(values, rel=1e-4) for name, values in forces.items()}


def stored(name, **cut):
    data = tomllib.loads((TABLES / name / "case.toml").read_text(encoding="utf-8"))
    data["cuts"][0] |= cut
    return pipelines.make_case(data, folder=TABLES / name)


@pytest.fixture
def column(tmp_path):
    """A short column, whose cut has this text for its table."""

    def make(text, combinations=None, file="forces.csv", **cut):
        data = tomllib.loads((TABLES / "workbook/case.toml").read_text(encoding="utf-8"))
        data["cuts"] = [{"at": [450, 1400], "width": 900, "csv": file, "columns": BAR_AXES} | cut]
        if text is not None:
            (tmp_path / file).write_text(text, encoding="utf-8")
        if isinstance(combinations, str):
            (tmp_path / "combinations.csv").write_text(combinations, encoding="utf-8")
            combinations = [{"csv": "combinations.csv"}]
        return pipelines.make_case(data | {"combinations": combinations}, folder=tmp_path)

    return make


@pytest.mark.parametrize(
    ("name", "forces"),
    [
        ("units-row-dropped", {"U1": (20 * TONF, -80 * TONF, 15 * TONF)}),
        ("unit-without-brackets", {"U1": (40.25 * KIP, -180.5 * KIP, 1500 * KIP * 0.0254)}),
        ("spectrum-has-no-sign", {"U": (114, -180, 322), "U, EQX reversed": (-66, -780, -178)}),
        ("units-row-refused", {"U1": (20, -80, 15)}),
        ("moment-unit-spelling", {"U1": (20 * TONF, -80 * TONF, 15 * TONF)}),
        ("max-min-rows", {"DEAD": (20, -400, 60), "U2": (95, -520, 210)}),
        ("case-heading-unknown", {"DL": (20.5, -400.5, 60.5), "LL": (10.5, -200.5, 30.5)}),
        ("combinations-load-heading", {"U1": (0, -800, 0)}),
        ("combinations-whole-table", {"U1": (0, -800, 0), "U2": (0, -560, 0)}),
        ("title-with-two-cells", {"DEAD": (20, -400, 60)}),
        ("workbook", {"DEAD": (20, -400, 60)}),
    ],
)
def test_an_export_gives_its_forces(name, forces):
    assert applied(stored(name)) == like(forces)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("vertical-force-dropped", "out of the plane .*'FZ.*1450 kN.*columns"),
        ("reactions-pull-the-cap", 'opposite sign.*Fz = "-FZ"'),
        ("envelope-read-as-sum", "'ENV' is an envelope"),
        ("case-in-compound-column", "differ under 'Node'.*`where`"),
    ],
)
def test_an_export_that_would_be_misread_is_refused_by_its_cause(name, cause):
    with pytest.raises(pipelines.CaseError, match=cause):
        stored(name)


def test_what_the_refusals_ask_for_gives_the_forces():
    assert applied(stored("case-in-compound-column", where={"Bar": 3, "Node": 5})) == like({"1": (-18.2, -412.5, 55.1)})
    cap = stored("reactions-pull-the-cap", columns={"Fz": "-FZ"})
    assert cap.space.cuts[0].resultant == approx((0, 0, -1200.5e3, 0, 0, 0))
    case = stored("vertical-force-dropped", columns={"Fx": "-FX", "Fy": "-FZ", "M": "MY"})
    assert applied(case) == like({"U1": (120.5, -1450.2, -188)})
    assert [re.search("'(..) ", text)[1] for text in case.warnings] == ["FY", "MX", "MZ"]


def test_the_two_caps_whose_tables_were_misread():
    assert applied(pipelines.read_case(VERDICTS / "csv-heading-unit.toml")) == like({"D": (0, -800 * KIP, 0)})
    with pytest.raises(pipelines.CaseError, match="not read: 'FZ', which has up to 2400 kN"):
        pipelines.read_case(VERDICTS / "csv-dropped-columns.toml")


def test_an_envelope_of_combinations_is_passed_over_with_a_warning():
    assert [text for text in stored("combinations-whole-table").warnings if "passed over" in text and "'ENV'" in text]


@pytest.mark.parametrize(
    "header",
    [
        "case,P [kip],V2 [kip],M3 [kip-ft]",
        "case,P (Kips),V2 (Kips),M3 (ft-kip)",
        "case,P kip,V2 kip,M3 kip ft",
        "case,P_kip,V2_kip,M3_kipft",
        'case,"P, kip","V2, kip","M3, kip·ft"',
        "case,P / k,V2 / k,M3 / k-ft",
        "case,P in kip,V2 in kip,M3 in kip.ft",
        'case,"P\nkip","V2\nkip","M3\nKIP*FT"',
        "case,P,V2,M3\n,kip,kip,kip-ft",
        "case,P,V2,M3\n[-],[kip],[kip],[kip x ft]",
        "Load,Forces [kip],,Moments [kip-ft]\ncase,P,V2,M3",
        "Units: kip, ft\ncase,P,V2,M3",
        '"Forces (kip, kip-ft)"\n\ncase,P,V2,M3',
        "Output,P,V2,M3\nCase,force,force,moment\n,kip,kip,kip-ft",
    ],
)
def test_a_unit_counts_wherever_and_however_it_is_written(column, header):
    assert applied(column(f"{header}\nD,-100,10,20\n")) == like({"D": (10 * KIP, -100 * KIP, 20 * KIP * 0.3048)})


@pytest.mark.parametrize(
    "text",
    [
        "case;P;V2;M3\nD;-1.450,5;20;1,500\n",
        "case;P;V2;M3\nD;-1 450,5;20;1,5\n",
        'case,P,V2,M3\nD,"-1,450.5",20,1.500\n',
        "case\tP\tV2\tM3\nD\t−1450.5\t2.0E+01\t1.500\n",
        "case;P;V2;M3\nD;-1'450.5;20000 N;1.5\n",
        "| case | P | V2 | M3 |\n|---|---|---|---|\n| D | -1450.5 | 20 | 1.5 |\n",
        "case,P,V2,M3\nD,(1450.5),20,1.5\n",
        "sep=;\n\n;;;\n;case;P;V2;M3;\n;D;-1450,5;20;1,5;\n\nExported on 3 May\n",
        "case,P,V2,M3\nD,-1450.5,20,1.5\ncase,P,V2,M3\nD,-1450.5,20,1.5\n",
        "No,case,P,V2,M3\n1,D,-1450.5,20,1.5\nTotal,,-1450.5,20,1.5\n",
        "TABLE: Joints\nJoint,X\n1,2\n\nTABLE: Forces\ncase,P,V2,M3\nD,-1450.5,20,1.5\n\nTABLE: Other\na,b\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(column, text):
    assert applied(column(text)) == like({"D": (20, -1450.5, 1.5)})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("case;P;V2;M3\nD;-1.500;20;0\n", "row 2: '-1.500' may have a decimal mark"),
        ("case;P;V2;M3\nD;-1.500;20,5;0\n", "thousands separator"),
        ('case,P,V2,M3\nD,"-1,500",20.5,0\n', "thousands separator"),
        ("case,P,V2,M3\nD,-1,500,20,0\n", "row 2 has 5 cells"),
        ("case,P,V2,M3\nD,,20,0\n", "row 2, 'P': the cell is blank"),
        ("case,P,V2,M3\nD,-80,20,0\nL,,,\n", "row 3, .*: the cell is blank"),
        ("case,P,V2,M3\nD,#REF!,20,0\n", "'#REF!' is not a number"),
        ("case,P,V2,M3\n,-80,20,0\n", "row 2 names no load case"),
        ("case,P,V2,M3\n,Mp,kN,kNm\nD,-80,20,0\n", "'P' is in 'Mp', which is not understood"),
        ("case,P ton,V2 ton,M3 ton-m\nD,-80,20,0\n", "is in 'ton', which is not understood"),
        ("case,P [kNm],V2,M3\nD,-80,20,0\n", "a unit of moment"),
        ("case,P [kip],V2,M3\nD,-80,20,0\n", "is in kip, and 'V2' has no unit"),
        ("Units: tons\ncase,P,V2,M3\nD,-80,20,0\n", "names no unit of force"),
        ("case,P,V2,V3,M3\nD,-80,20,5,0\n", "not read: 'V3', which has up to 5 kN"),
        ("case,P,V2,M2,M3\nD,-800,20,30,0\n", "not read: 'M2', which has up to 30 kN·m"),
        ("case,P,P,V2,M3\nD,-80,-90,20,0\n", "columns 2 and 3 both have the heading 'P'"),
        ("Lastfall,P,V2,M3\nD,-80,20,0\nL,-40,10,0\n", "no column that is known to hold load cases.*'Lastfall'"),
        ("case,P,V2,M3\nD,-80,20,0\nL,-40,10,0\nTotal,-120,30,0\n", "'Total', is the sum of the others"),
        (CSI + "7,0,ENV,Combination,Max,-80,20,0\n7,0,ENV,Combination,Min,-90,20,0\n", "'ENV' is an envelope"),
        (CSI + "7,0,ENV,Combination,Max,-80,20,0\n", "'ENV' is an envelope"),
        ("Load Case/Combo,P,V2,M3\nENV Max,-80,20,0\nENV Min,-90,20,0\n", "'ENV' is an envelope"),
        (CSI + "7,0,D,LinStatic,,-80,20,0\n7,3,D,LinStatic,,-90,20,0\n", "differ under 'Station'"),
        ("case,P,V2,M3\n,kN,kN,kNm\nD,-1,0,0\ncase,P,V2,M3\n,kip,kip,kip-ft\nL,-1,0,0\n", "row 5 has other .* units"),
        ("case,P,V2,M3\nD,-1,0,0\ncase,V2,P,M3\nL,-1,0,0\n", "row 3 has other headings"),
        (CSI, "no row for this cut"),
        ("", "empty"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_by_its_cause(column, text, cause):
    with pytest.raises(pipelines.CaseError, match=cause):
        column(text)


def test_the_case_may_state_a_unit_ignore_a_force_and_do_without_a_column(column):
    keys = {"units": {"force": "tf"}, "ignore": ["V3"], "columns": {"Fx": 0, "Fy": "P", "M": 0}}
    case = column("case,P [Mp],V3 [Mp]\nD,-80,20\n", **keys)
    assert applied(case) == like({"D": (0, -80 * TONF, 0)})
    assert case.warnings == ("forces.csv: 'V3 [Mp]', which has up to 196.1 kN, is not read: the cut ignores it.",)
    with pytest.raises(pipelines.CaseError, match="is in kip, and `units` says tf"):
        column("case,P [kip],V3\nD,-80,20\n", **keys)


def test_a_program_that_writes_each_bar_and_load_case_once(column):
    text = (
        "Beam,L/C,Node,Fx kN,Fy kN,Mz kNm\n4,D,7,80,2,3\n,,8,70,2,1\n,L,7,40,1,2\n,,8,30,1,0\n5,D,8,1,1,1\n,,9,1,1,1\n"
    )
    case = column(text, where={"Beam": 4, "Node": 8}, columns={"Fx": "Fy", "Fy": "-Fx", "M": "Mz"})
    assert applied(case) == like({"D": (2, -70, 1), "L": (1, -30, 0)})
    with pytest.raises(pipelines.CaseError, match="in their own axes"):
        column(text, where={"Beam": 4, "Node": 8}, columns={})


def test_one_lost_label_is_not_taken_for_that_of_the_row_above(column):
    with pytest.raises(pipelines.CaseError, match=r"no value under 'Frame'.*row 4"):
        column("Frame,case,P,V2,M3\n7,D,-1,0,0\n7,L,-2,0,0\n,D,-3,0,0\n8,L,-4,0,0\n", where={"Frame": 8})


def test_a_spoilt_station_does_not_lose_its_load_case(column):
    with pytest.raises(pipelines.CaseError, match=r"under 'Station'.*row 2"):
        column("Station,case,P,V2,M3\nabout 0,D,-1,0,0\n0,L,-2,0,0\n3,D,-3,0,0\n", where={"Station": 0})


@pytest.mark.parametrize("fault", [{"width": -1}, {"at": [450, 700]}])
def test_a_fault_after_a_table_has_the_key_of_its_own_row(fault):
    data = stored("max-min-rows").data
    data["cuts"].append({"at": [0, 700], "width": 100, "force": [1, 0]} | fault)
    with pytest.raises(pipelines.CaseError, match=r"case: cuts\[1\]\."):
        pipelines.make_case(data, folder=TABLES / "max-min-rows")


RESULTS = CSI + (
    "7,0,DEAD,LinStatic,,-400,20,60\n7,0,LIVE,LinStatic,,-200,10,30\n7,0,W1,LinStatic,,0,50,0\n"
    "7,0,W2,LinStatic,,0,-60,0\n7,0,EX,LinRespSpec,Max,10,90,0\n7,0,EY,LinRespSpec,Max,20,0,0\n"
    "7,0,MODAL,LinModal,Mode,1,2,3\n7,0,MODAL,LinModal,Mode,4,5,6\n7,0,U1,Combination,,-800,40,120\n"
    "7,0,ENV,Combination,Max,-400,90,60\n7,0,ENV,Combination,Min,-800,-60,0\n"
)
LONG = "Name,Type,Load Name,SF,ConcDesign\n"


@pytest.mark.parametrize(
    ("combinations", "forces"),
    [
        ("name,Dead,live\nU1,1.2,1.6\nU2,1.4,\nTotal,2.6,1.6\n", {"U1": (40, -800, 120), "U2": (28, -560, 84)}),
        ("name,DEAD,LIVE\nU1,1.2,1.6\nTotal,1,1\n", {"U1": (40, -800, 120), "Total": (30, -600, 90)}),
        (
            LONG + "U1,Linear Add,Dead,1,None\n,,Live,0.5,\nU2,Linear Add,U1,1.2,Strength\n,,Live,1,\n",
            {"U1": (25, -500, 75), "U2": (40, -800, 120)},
        ),
        ("Comb.;Active;DEAD(ST);LIVE(ST)\nU1;Strength/Stress;1.200;1.600\n", {"U1": (40, -800, 120)}),
        ("Comb.;DEAD(ST);W1(RS)\nU;1;1\n", {"U": (70, -400, 60), "U, W1 reversed": (-30, -400, 60)}),
        (
            ",,LC.1,,LC.2,\nName,Design Situation,Factor,No.,Factor,No.\n"
            "U1,DS1 - ULS (STR),1.2,DEAD,1.6,LIVE\nU2,,1.4,DEAD,,\n",
            {"U1": (40, -800, 120), "U2": (28, -560, 84)},
        ),
        (
            LONG + "W,Envelope,W1,1,\n,,W2,1,\nU,Linear Add,Dead,1,\n,,W,1.5,\n",
            {"U, W1": (95, -400, 60), "U, W2": (-70, -400, 60)},
        ),
        (
            [{"name": "U", "factors": {"EX": 1, "EY": 0.5}}, {"name": "V", "factors": {"U": -1}}],
            {"U": (90, 20, 0), "U, EY reversed": (90, 0, 0), "U, EX reversed": (-90, 0, 0), "V": (-90, -20, 0)},
        ),
    ],
)
def test_combinations_become_plain_sums_of_a_whole_tables_load_cases(column, combinations, forces):
    assert applied(column(RESULTS, combinations)) == like(forces)


@pytest.mark.parametrize(
    ("combinations", "cause"),
    [
        (LONG + "A,Linear Add,B,1,\nB,Linear Add,A,1,\n", "'A' contains itself"),
        (LONG + "U,SRSS,EX,1,\n,,EY,1,\n", "of the kind 'SRSS'"),
        (LONG + "U,Linear Add,Dead,1.4,\nE,Envelope,U,1,\n,,Live,1.6,\n", "'E' is an envelope"),
        (LONG + "U,Linear Add,Dead,,\n", "row 2, 'SF': the cell is blank"),
        (LONG + "U,Linear Add,Snow,1.5,\n,,Dead,1,\n", "there is no load case 'Snow'"),
        (LONG + "U,Linear Add,ENV,1,\n", "'ENV' is an envelope"),
        (LONG + "U,Linear Add,Modal,1,\n", "'MODAL' is a mode"),
        ("name,DEAD,LIVE\nU,1.2,#VALUE!\n", "'#VALUE!' is not a number"),
    ],
)
def test_combinations_that_are_no_sums_of_known_loads_are_refused(column, combinations, cause):
    with pytest.raises(pipelines.CaseError, match=cause):
        column(RESULTS, combinations)


def test_a_programs_service_combinations_are_not_designed_for_and_where_picks_others(column, tmp_path):
    text = LONG + "U,Linear Add,Dead,1.4,Strength\nS,Linear Add,Dead,1,Service\n"
    assert column(RESULTS, text).design_cases == ("U",)
    (tmp_path / "c.csv").write_text(text + "Q,SRSS,EX,1,None\n,,EY,1,\n")
    assert column(RESULTS, [{"csv": "c.csv", "where": {"ConcDesign": "Strength"}}]).load_cases == ("U",)


def test_with_no_combinations_a_spectrum_is_two_load_cases_and_modes_are_none(column):
    case = column(RESULTS, where={"OutputCase": ["U1", "EX", "MODAL"]})
    assert applied(case) == like({"EX": (90, 10, 0), "EX, reversed": (-90, -10, 0), "U1": (40, -800, 120)})
    assert any("modes" in text and "'MODAL'" in text for text in case.warnings)


def test_load_cases_and_combinations_that_are_numbered_alike_are_kept_apart(column):
    case = column("case,P,V2,M3\n1,-100,0,0\n2,-50,0,0\n3,0,20,0\n", "name,1,2,3\n3,1.2,1.6,\n4,1.2,,1.5\n")
    assert applied(case) == like({"3": (0, -200, 0), "4": (30, -120, 0)})


def test_each_step_of_a_load_case_is_designed_for(column):
    text = "Output Case,Step Type,Step Number,P,V2,M3\nD,,,-100,0,0\n"
    text += "Wind,Step By Step,1,0,10,0\nWind,Step By Step,2,0,-30,0\n"
    case = column(text, [{"name": "U", "factors": {"D": 1.2, "Wind": 1.5}}])
    assert applied(case) == like({"U, Wind step 1": (15, -120, 0), "U, Wind step 2": (-45, -120, 0)})


def test_labels_that_stand_once_for_each_bar_beside_a_count_of_the_rows_and_over_a_total(column):
    text = ",LC,Member,Sec,P,V2,M3\n1,1,A,1,-1,0,0\n2,,,2,-2,0,0\n3,1,B,1,-3,0,0\n4,,,2,-4,0,0\n"
    text += "5,2,B,1,-5,0,0\n6,,,2,-6,0,0\n"
    case = column(text + ",Total,,,-21,0,0\n", where={"Member": "B", "Sec": 2})
    assert applied(case) == like({"1": (0, -4, 0), "2": (0, -6, 0)})


def test_a_unit_that_only_a_number_format_shows_must_be_stated(column, tmp_path):
    book = openpyxl.Workbook()
    for row in (["case", "P", "V2", "M3"], ["D", -40, 0, 0]):
        book.active.append(row)
    book.active["B2"].number_format = '0.0 "kip"'
    book.save(tmp_path / "shown.xlsx")
    with pytest.raises(pipelines.CaseError, match="shows 'kip' by a number format"):
        column(None, file="shown.xlsx")
    assert applied(column(None, file="shown.xlsx", units={"force": "kip"})) == like({"D": (0, -40 * KIP, 0)})


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def test_one_workbook_has_the_forces_and_the_combinations(column, tmp_path):
    header = ["Frame", "Output Case", "P", "V2", "M3"]
    workbook(
        tmp_path / "model.xlsx",
        Notes=[["Checked on", "Monday"]],
        Beams=[header, [7, "D", -1, 0, 0]],
        Columns=[
            ["TABLE: Forces"],
            header,
            [None, None, "tonf", "tonf", "tonf-m"],
            [7, "D", -1.5, "2,5", 0],
            [8, "D", "#N/A"],
        ],
        Combos=[["Name", "D"], ["U", 1.4]],
    )
    keys = {"file": "model.xlsx", "combinations": [{"csv": "model.xlsx"}], "where": {"Frame": 7}}
    assert applied(column(None, sheet="columns", **keys)) == like({"U": (3.5 * TONF, -2.1 * TONF, 0)})
    for more, cause in [
        ({}, "has the sheets 'Beams', 'Columns'; choose one with `sheet`"),
        ({"sheet": "Colums"}, "did you mean 'Columns'"),
        ({"sheet": "Columns", "where": {"Frame": 8}}, "sheet 'Columns': row 5, 'V2': the cell is blank"),
        ({"sheet": "Columns", "where": {"Frame": 9}}, "no row where 'Frame' is 9; there are: 7, 8"),
    ]:
        with pytest.raises(pipelines.CaseError, match=cause):
            column(None, **keys | more)


def test_an_error_in_a_workbook_is_no_blank_factor(column, tmp_path):
    workbook(tmp_path / "c.xlsx", Combos=[["Name", "DEAD", "LIVE"], ["U", 1.2, "#DIV/0!"]])
    with pytest.raises(pipelines.CaseError, match="'#DIV/0!' is not a number"):
        column(RESULTS, [{"csv": "c.xlsx"}])


def test_a_workbook_that_is_too_large_or_damaged_is_refused_before_it_is_read(column, tmp_path, monkeypatch):
    monkeypatch.setattr("python_calamine.CalamineWorkbook", None)
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(201_000_000))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "stray.xlsx")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "stray.xlsx").read_bytes()[:900])
    (tmp_path / "large.csv").write_bytes(b"1" * 20_000_001)
    for file, cause in [
        ("large.xlsx", "unpacked, the workbook has 201 MB"),
        ("stray.xlsx", "reaches to the cell XFD1048576"),
        ("cut.xlsx", "cannot be read"),
        ("large.csv", "20 MB; export only the rows"),
    ]:
        with pytest.raises(pipelines.CaseError, match=cause):
            column(None, file=file)


def test_the_summary_and_the_report_have_the_forces_that_were_read(cli, tmp_path):
    status, output, _ = cli("analyze", TABLES / "units-row-dropped/case.toml", "--out", tmp_path / "out")
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    sentence = "is read from forces.csv, 1 of 2 rows: Fx = V2 in tonf, Fy = P in tonf, M = M3 in tonf·m."
    assert status == 0 and sentence in output and sentence in report
    assert re.search(r"Fx kN +Fy kN +M kN·m\n +U1 +196.1 +-784.5 +147.1\n", output)
    assert "<td>U1</td><td>196.1</td><td>-784.5</td><td>147.1</td>" in report
