"""In Chromium: cells that are pasted from a spreadsheet, through the browser's clipboard."""

import html

import pytest


def as_text(rows, line_end):
    """Cells are parted by tabs. One with a line break or a quote in it is quoted."""

    def cell(text):
        return '"{}"'.format(text.replace('"', '""')) if {"\n", '"'} & set(text) else text

    return "".join("\t".join(map(cell, row)) + line_end for row in rows)


def as_table(rows):
    return "".join("<tr>" + "".join(f"<td>{html.escape(text)}</td>" for text in row) + "</tr>" for row in rows)


def excel(rows):
    opening = '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><meta name=ProgId content=Excel.Sheet><body>'
    return as_text(rows, "\r\n"), f"{opening}<table><!--StartFragment-->{as_table(rows)}<!--EndFragment--></table>"


def libreoffice(rows):
    opening = '<!DOCTYPE html><html><head><meta name="generator" content="LibreOffice"/></head><body>'
    return as_text(rows, "\n"), f'{opening}<table cellspacing="0" border="0">{as_table(rows)}</table></body></html>'


spreadsheets = pytest.mark.parametrize("copied", [excel, libreoffice])


def paste(page, key, forms):
    with page.expect_response("**/paste") as answer:
        page.paste(key, *forms)
    answer.value.finished()
    page.pixel((0, 0))
    return page.case()


@spreadsheets
def test_pasted_forces_that_could_be_thousands_are_refused(opened, unfinished, copied):
    page = opened(unfinished)
    page.tab("Loads")
    assert paste(page, "loads[0].force[1]", copied([["Fy [kN]"], ["-1.500"], ["-800"]])) == unfinished
    assert "-1.500" in page.inner_text(".notice.bad")
    assert "thousands" in page.inner_text(".notice.bad")


@spreadsheets
def test_a_pasted_blank_is_marked_and_is_not_zero(opened, unfinished, copied):
    page = opened(unfinished)
    page.tab("Loads")
    rows = [
        ["name", "x", "y", "width", "Fy"],
        ['crane\n"east"', "1000", "2000", "200", ""],
        ["roof", "2000", "", "200", "-80"],
        ["floor", "3000", "2000", "", "-90"],
    ]
    loads = paste(page, "loads[0].at[0]", copied(rows))["loads"]
    assert [(row["at"][1], row["width"], row["force"][1]) for row in loads] == [
        (2000, 200, ""),
        ("", 200, -80),
        (2000, "", -90),
    ]
    assert loads[0]["name"].split() == ["crane", '"east"']
    assert page.marked() == ["loads[0].force[1]", "loads[1].at[1]", "loads[2].width"]
    assert "is blank" in page.inner_text("#verdict")

    loads = paste(page, "loads[0].force[1]", copied([["-10"], [""], ["-30"]]))["loads"]
    assert [row["force"][1] for row in loads] == [-10, "", -30]
    loads = paste(page, "loads[0].force[0]", copied([["", "-70"]]))["loads"]
    assert loads[0]["force"] == ["", -70]


@spreadsheets
def test_each_pasted_factor_goes_under_its_own_name(opened, unfinished, copied):
    loads = [unfinished["loads"][0] | {"case": name} for name in ("W+", "W-", "Q (snow)", "Q")]
    page = opened(unfinished | {"loads": loads})
    page.tab("Combinations")
    data = paste(page, "combinations[0].name", copied([["name", "W-"], ["U1", "1.5"]]))
    assert data["combinations"] == [{"name": "U1", "factors": {"W-": 1.5}}]
    rows = [["name", "Q (snow)", "W-", "W+"], ["U2", "0.75", "", "1.4"], ["U3", "1.5", "0.9", ""]]
    assert paste(page, "combinations[1].name", copied(rows))["combinations"][1:] == [
        {"name": "U2", "factors": {"Q (snow)": 0.75, "W+": 1.4}},
        {"name": "U3", "factors": {"Q (snow)": 1.5, "W-": 0.9}},
    ]
