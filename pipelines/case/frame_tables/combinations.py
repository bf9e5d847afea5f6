"""Combinations as a table defines them: with a column for each load case, or a row for each beside its factor."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pipelines.case.frame_tables.force_rows import CASE, CASE_TYPE, COMBINATION, SPECTRUM, TOTAL
from pipelines.case.schema.combinations import CombinationFile
from pipelines.case.spreadsheets.headings import Column, folded
from pipelines.case.spreadsheets.picking import picked
from pipelines.case.spreadsheets.table import NO_VALUE, REMARKS, Table, looking_for, read_table
from pipelines.errors import CaseError

NAME = "name", *COMBINATION, "combination name"
FACTOR = "factor", "scale factor", "SF", "load factor"
STATE = "service", "limit state", "state", "ConcDesign", "design situation"
METHOD = "combo type", "combination type", "type"
IS_SERVICE = dict.fromkeys(("true", "yes", "1", "x", "service", "serviceability", "sls"), True) | dict.fromkeys(
    ("", "false", "no", "0", "none", "strength", "strengthstress", "ultimate", "uls", "accidental"), False
)
ADDED = "", "linearadd", "add", "linear", "additive", "sum"
NOT_ADDED = re.compile(r"(absolute|abs|range)(add)?|srss|envelope|env|cqc")


@dataclass
class Definition:
    """Its `factors` are on load cases or other combinations, which it adds unless it has another `method`.

    Only one that is `chosen` is designed for. `key` is the row of the case that it comes from.
    """

    key: str
    name: str
    factors: dict[str, float] = field(default_factory=dict)
    service: bool = False
    method: str = ""
    chosen: bool = True

    @property
    def is_an_envelope(self) -> bool:
        return folded(self.method) in ("envelope", "env")


@dataclass(frozen=True)
class CombinationTable:
    """It names some load cases as `spectra`."""

    place: str
    definitions: Sequence[Definition]
    spectra: frozenset[str]
    account: str


def read_combinations(path: Path, source: CombinationFile, key: str, load_cases: Sequence[str]) -> CombinationTable:
    """The names of the case's `load_cases` help to find its header."""
    words = [NAME, CASE, FACTOR, *((name,) for name in (*source.where, *load_cases))]
    table = read_table(path, looking_for(words), source.sheet)
    name, case, factor = table.find(NAME), table.find(CASE), table.find(FACTOR)
    if name is None or not table.rows:
        raise CaseError(f"{table.place} needs a column 'name' or 'combination', and a row under it")
    if factor is not None and case is None:
        raise CaseError(f"{table.place} has the column '{factor.label}', and so needs one called 'case'")
    kinds = [column for words in (*STATE, *METHOD) if (column := table.find([words]))]
    others = [column for column in table.columns if column not in (name, *kinds) and not _is_a_remark(column)]
    others = [column for column in others if column not in map(table.named, source.where)]
    found: dict[str, Definition] = {}
    owners, totals = dict[int, Definition](), list(_totals(table, name, case if factor else None, others))
    for row in (row for row in table.rows if row not in totals):
        title = table.text(row, name) or (next(reversed(owners.values())).name if factor and owners else "")
        if NO_VALUE.fullmatch(title) or (title in found and not factor):
            raise CaseError(
                f"{table.place}: row {row}: {f'{title!r} stands twice' if title in found else 'it has no name'}"
            )
        owners[row] = own = found.setdefault(title, Definition(key, title, chosen=not source.where))
        _read_kind(table, row, own, kinds, [c for c in others if factor and c not in (case, factor)])
        if factor is None:
            own.factors |= {c.label: _factor(table, row, c) for c in others if table.text(row, c)}
        elif table.text(row, case) or table.text(row, factor):
            _add(table, row, own, table.text(row, case), _factor(table, row, factor))
    for row in picked(_where_they_begin(table, owners), source.where) if source.where else ():
        owners[row].chosen = True
    types = table.find(CASE_TYPE[:1])
    spectra = frozenset(table.text(row, case) for row in owners if SPECTRUM.search(table.text(row, types)))
    unread = [
        c.label
        for c in table.columns
        if (c in others if factor else _is_a_remark(c)) and c not in (name, case, factor, types)
    ]
    account = f"{table.place}, {len(owners):,} of {len(table.rows):,} rows"
    account += f"; row {totals[0]} has their totals." if totals else "."
    account += f" Its other columns are {', '.join(unread)}." if unread else ""
    return CombinationTable(table.place, list(found.values()), spectra, account)


def _is_a_remark(column: Column) -> bool:
    return bool(REMARKS.fullmatch(column.label.lower()))


def _where_they_begin(table: Table, owners: dict[int, Definition]) -> Table:
    """With only the first row of each combination, where a program says what kind it is."""
    firsts = {own.name: row for row, own in reversed(owners.items())}
    return replace(table, rows={row: table.rows[row] for row in sorted(firsts.values())})


def _totals(table: Table, name: Column, case: Column | None, columns: Sequence[Column]) -> Iterator[int]:
    """A last row that is called a total; and names no load case, or has the sums of the factors above."""
    *above, last = table.rows
    if not (above and TOTAL.fullmatch(folded(table.text(last, name)))):
        return

    def is_a_sum(column: Column) -> bool:
        factors = [_factor(table, row, column) if table.text(row, column) else 0.0 for row in table.rows]
        return math.isclose(sum(factors[:-1]), factors[-1], rel_tol=0.01)

    if not table.text(last, case) if case else all(map(is_a_sum, columns)):
        yield last


def _read_kind(table: Table, row: int, own: Definition, kinds: Sequence[Column], others: Sequence[Column]) -> None:
    """The columns of `kinds` must say how it is added, or its limit state. Any of the `others` may."""
    for column in (*kinds, *others):
        text = table.text(row, column)
        if NOT_ADDED.fullmatch(word := folded(text)):
            own.method = text
        elif column in kinds and word not in IS_SERVICE and word not in ADDED:
            raise CaseError(f"{table.place}: '{own.name}' is of the kind '{text}'; only sums, ULS or SLS, can be read")
        elif column in kinds:
            own.service |= IS_SERVICE.get(word, False)
    ticked = {folded(column.label) for column in others if folded(table.text(row, column)) == "yes"}
    own.service |= "dsstrength" not in ticked and any(label.startswith("dsserv") for label in ticked)


def _factor(table: Table, row: int, column: Column) -> float:
    number, unit = table.number(row, column)
    if unit:
        raise CaseError(
            f"{table.place}: row {row}, '{column.label}': '{table.text(row, column)}' is not a plain number"
        )
    return number


def _add(table: Table, row: int, own: Definition, load_case: str, factor: float) -> None:
    if NO_VALUE.fullmatch(load_case):
        raise CaseError(f"{table.place}: row {row} names no load case")
    if load_case in own.factors:
        raise CaseError(f"{table.place}: '{own.name}' has '{load_case}' twice")
    own.factors[load_case] = factor
