"""Cells that are pasted from a spreadsheet, or from a list of coordinates, into a table of the page."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any

from pipelines.case.spreadsheets import DECIMAL_COMMA, UNIT_IN_A_HEADING, folded, is_row_of_units
from pipelines.case.units import AMBIGUOUS
from pipelines.errors import CaseError

NUMBER = re.compile(r"[-+−]?[.,]?\d.*", re.DOTALL)
MOST_CELLS = 300_000


def pasted_rows(text: str, columns: Sequence[tuple[str, bool]], first: int) -> list[dict[int, str]]:
    """Each row's cells by their column. `columns` are the table's headings, each with whether it takes numbers.

    Cells go under their own headings if they have any, and else from the `first` column on. They stay text, so
    whatever is not clearly a number is refused at its field, as it would be in a file.
    """
    rows = _cells(text)
    if sum(map(len, rows)) > MOST_CELLS:
        raise CaseError(f"more than {MOST_CELLS:,} cells were pasted")
    places, units = _headings(rows, columns, first)
    if is_row_of_units(dict(enumerate(rows[0] if rows else ()))):  # type: ignore[arg-type]
        units = [unit if columns[k][1] else "" for k, unit in zip(places, rows.pop(0), strict=False)]
    figures = [cell for row in rows for k, cell in zip(places, row, strict=False) if columns[k][1]]
    commas = any(DECIMAL_COMMA.fullmatch(cell) and not AMBIGUOUS.fullmatch(cell) for cell in figures)
    found = []
    for number, row in enumerate(rows, 1):
        if any(row[len(places) :]):
            raise CaseError(
                f"row {number} of what was pasted has {len(row)} cells, and there is room for {len(places)}"
            )
        cells = zip(places, row, [*units, *[""] * len(row)], strict=False)
        found.append({k: _number(cell, unit, commas) if columns[k][1] else cell for k, cell, unit in cells})
    return found


def _cells(text: str) -> list[list[str]]:
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    text = re.sub(r"(?<!\d)\u00a0|\u00a0(?!\d)", " ", text)  # between figures it parts thousands, and not cells
    text = re.sub(r"\Asep=.\n", "", text, flags=re.IGNORECASE)
    bare = re.sub(r'"[^"]*"', "", text)
    if (delimiter := next((each for each in "\t;|" if each in bare), None)) is None:
        text = re.sub(r"(?m)^ *[\[(] *|,? *[\])],? *$(?<![A-Za-z][\])])", "", text)  # as in a case file: [0, 400],
        spaced = re.search(r"\d +[-+−.]?\d", bare)
        delimiter = "," if "," in bare and not spaced else " " if spaced else "\t"
        if delimiter == "," and all(DECIMAL_COMMA.fullmatch(line.strip()) for line in bare.split("\n") if line.strip()):
            raise CaseError("a comma here may part two cells or be a decimal mark; put a space after it, or use points")
    try:
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        ]
    except csv.Error as error:
        raise CaseError(f"what was pasted is not a table: {error}") from error
    rows = [row for row in rows if any(row)]
    while (
        len(rows) > 1 and sum(map(bool, rows[0])) == 1 < sum(map(bool, rows[-1])) and not NUMBER.fullmatch(rows[0][0])
    ):
        rows.pop(0)  # a title
    return rows


def _headings(rows: list[list[str]], columns: Sequence[tuple[str, bool]], first: int) -> tuple[list[int], list[str]]:
    """The column of each cell, and the unit in its heading. A row of headings is taken off the `rows`."""
    in_order: list[Any] = list(range(first, len(columns)))
    head = rows[0] if len(rows) > 1 else []
    known = {folded(name): k for k, (name, _) in reversed(list(enumerate(columns)))}
    if any(map(NUMBER.fullmatch, head)) or not any(folded(cell) in known for cell in head):
        return in_order, []
    while not head[-1]:
        head.pop()
    if stray := [cell for cell in head if folded(cell) not in known]:
        raise CaseError(f"this table has no column '{stray[0]}'; it has {', '.join(name for name, _ in columns)}")
    if len(set(map(folded, head))) < len(head):
        raise CaseError("what was pasted has one heading twice")
    rows.pop(0)
    return [known[folded(cell)] for cell in head], [m[1] if (m := UNIT_IN_A_HEADING.search(c)) else "" for c in head]


def _number(cell: str, unit: str, commas: bool) -> str:
    """With `commas` as decimal marks elsewhere, 1.500 may be fifteen hundred."""
    if commas and "." in cell and AMBIGUOUS.fullmatch(cell.replace(".", ",")):
        raise CaseError(f"'{cell}' may have a decimal mark or a thousands separator; write it without either")
    cell = cell.replace("−", "-")
    if DECIMAL_COMMA.fullmatch(cell) and (commas or not AMBIGUOUS.fullmatch(cell)):
        cell = cell.replace(",", ".")
    return f"{cell} {unit}" if unit and re.fullmatch(r".*[\d.]", cell) else cell
