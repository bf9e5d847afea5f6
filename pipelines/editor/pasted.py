"""Cells that are pasted from a spreadsheet, or from a list of coordinates, into a table of the page."""

import io
import re
from collections.abc import Sequence

from pipelines.case.frame_tables.force_rows import CASE, COMBINATION
from pipelines.case.spreadsheets.headings import Column, folded, known_unit
from pipelines.case.spreadsheets.numbers import is_a_number
from pipelines.case.spreadsheets.sheets import Row, Sheet, text_of, text_sheet
from pipelines.case.spreadsheets.table import Table, find_header, is_blank, looking_for, table_at
from pipelines.errors import CaseError

PASTED, MOST_CELLS = "what was pasted", 300_000
ALSO_CALLED = {"name": COMBINATION, "case": CASE}


def pasted_rows(text: str, columns: Sequence[tuple[str, bool]], first: int) -> list[dict[int, str]]:
    """Each row's cells by their column. `columns` are the table's headings, each with whether it takes numbers.

    Cells go under their own headings if they have any, and else from the `first` column on. They stay text, so a blank
    and whatever is no number are refused at their fields.
    """
    score = looking_for([(name, *ALSO_CALLED.get(name, ())) for name, _ in columns])
    text, delimiter = _delimited(io.StringIO(text.removeprefix("\ufeff"), newline=None).read())
    sheet = text_sheet(text, PASTED, score, delimiter)
    if sum(map(len, sheet.rows)) > MOST_CELLS:
        raise CaseError(f"more than {MOST_CELLS:,} cells were pasted")
    header, known = find_header(sheet, score) or (0, 0)
    is_a_header = known and not any(any(map(is_a_number, row)) for row in sheet.rows[: header + 1])
    if is_a_header and not all(map(is_blank, sheet.rows[header + 1 :])):
        table = table_at(sheet, header)
        places = {column: _place(column, [name for name, _ in columns]) for column in table.columns}
        if len({k for k, _ in places.values()}) < len(places):
            raise CaseError(f"{PASTED} has one heading twice")
    else:
        table = _with_no_header(sheet, len(columns) - first)
        places = {column: (first + column.index, "") for column in table.columns}
    numbers = list(table.rows)
    if len(places) == 1 and numbers:  # there an empty line is a blank cell, and the rest must not move up
        numbers = list(range(numbers[0], numbers[-1] + 1))
    return [
        {
            k: _cell(table, row, column, unit)
            if columns[k][1]
            else table.text(row, column)
            if row in table.rows
            else ""
            for column, (k, unit) in places.items()
            if row not in table.rows or column.index < len(table.rows[row])
        }
        for row in numbers
    ]


def _delimited(text: str) -> tuple[str, str]:
    """A spreadsheet parts its cells by tabs. Points may also be listed as in a case file, or with spaces."""
    bare = re.sub(r'"[^"]*"', "", text)
    if "\t" in bare or re.search("[;|]", bare):
        return text, "\t" if "\t" in bare else ""
    text = re.sub(r"(?m)^ *[\[(] *|(?<=\d),? *[\])],? *$", "", text)
    if re.search(r"\d +[-+−.]?\d", bare):
        return text, " "
    if "," in bare and all(
        re.fullmatch(r"[-+−]?[\d.]*,\d+", line.strip()) for line in bare.split("\n") if line.strip()
    ):
        raise CaseError("a comma here may part two cells or be a decimal mark; put a space after it, or use points")
    return text, ""


def _with_no_header(sheet: Sheet, room: int) -> Table:
    rows = {number: row for number, row in enumerate(sheet.rows, 1) if not is_blank(row)}
    while len(rows) > 1 and _is_a_title(rows[min(rows)], rows[max(rows)]):
        del rows[min(rows)]
    for number, row in rows.items():
        if any(map(text_of, row[room:])):
            raise CaseError(f"row {number} of {PASTED} has {len(row)} cells, and there is room for {room}")
    width = min(max(map(len, rows.values()), default=0), room)
    return Table(sheet, (), tuple(Column(k, "") for k in range(width)), rows)


def _is_a_title(row: Row, last: Row) -> bool:
    """A name with blanks beside it has as many cells as the other rows."""
    return len(row) == 1 < len(last) and not is_a_number(row[0])


def _place(column: Column, names: Sequence[str]) -> tuple[int, str]:
    """Its column of the page, and its unit. The nearest likeness counts, so that W+ is not W-, nor (snow) a unit."""
    for heading, unit in ((column.label, column.stated), (column.name, column.unit)):
        for like in (str, str.casefold, _loosely):
            found = [
                k for k, name in enumerate(names) if like(heading) in map(like, (name, *ALSO_CALLED.get(name, ())))
            ]
            if found:
                return found[0], (known_unit(unit) or [unit])[0]
    raise CaseError(f"this table has no column '{column.label}'; it has {', '.join(names)}")


def _loosely(heading: str) -> str:
    """A sign at its end is part of a load case's name."""
    return folded(heading) + "".join(re.findall(r"[-+]$", heading.replace("−", "-")))


def _cell(table: Table, row: int, column: Column, unit: str) -> str:
    if row not in table.rows:
        return ""
    if (found := table.figure(row, column)) is None:
        return table.text(row, column)
    return f"{found[0]} {found[1] or unit}".strip()
