"""`[[cuts]]`: the section forces on a face where the structure goes on, typed or from a CSV file."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo

from fem.model.shape import Shape
from pipelines.case.files import beside
from pipelines.case.schema.action import Action, PlateForce
from pipelines.case.schema.combinations import CASE
from pipelines.case.schema.values import Force, Name, Point, Shown, Size, Table, choice, list_of
from pipelines.case.spreadsheets import UNIT_IN_A_HEADING, column, folded, is_row_of_units, read_cell, read_table
from pipelines.case.units import Units

# The headings that are read with no `columns`, without their letter case and spaces. A frame program's own, such as
# P, V2 and M3, are in a bar's axes and not in the case's, so they must be named, with their signs.
USUAL = {"case": (*CASE, "outputcase", "combination"), "Fx": ("fx",), "Fy": ("fy",), "M": ("m", "mz", "moment")}
IN_SPACE = {"case": USUAL["case"]} | {part: (part.lower(),) for part in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")}
NO_VALUE = re.compile(r"|#.*|n/?a|nan|-?inf(inity)?", re.IGNORECASE)


def _moment(value: object, info: ValidationInfo) -> float:
    assert info.context is not None
    units = info.context["units"]
    moment = units.read(value, "moment")
    if moment and not units.moment and not (isinstance(value, str) and re.search(r"[A-Za-z]\s*$", value)):
        raise ValueError(f'{value!r} has no unit; write "{value} kN*m", or set [units] moment')
    return moment


Moment = Annotated[float, BeforeValidator(_moment), Shown(dimension="moment")]


class Cut(Action):
    at: Point
    """The middle of the cut face."""
    width: Size
    """Its length."""
    force: Annotated[tuple[Force, Force], list_of(2, 2, "a force, [Fx, Fy]")] = (0.0, 0.0)
    """What the rest of the structure exerts on the member."""
    moment: Moment = 0.0
    """Anticlockwise, about its middle."""

    def forces(self, source: str, shape: Shape) -> list[PlateForce]:
        return [PlateForce(source, self, self.at, self.width, self.force, kind="cut", moment=self.moment)]


class CutFile(Table):
    """A cut with a row of a file for each load case: those rows that have the values of `where`."""

    name: Name | None = None
    at: Any
    width: Any = None
    size: Any = None
    diameter: Any = None
    csv: str
    """A file in the case's folder, with a row for each load case."""
    columns: dict[Annotated[str, choice(*USUAL | IN_SPACE)], Name] = Field(default_factory=dict)
    """That file's columns, each with its sign: Fx = -V2, Fy = P, M = M3."""
    where: dict[Name, str | float] = Field(default_factory=dict)
    """Picks one section's rows of that file: Frame = 12, Station = 0."""

    def rows(self, folder: Path, key: str) -> list[dict[str, Any]]:
        table = read_table(path := beside(folder, self.csv, f"{key}.csv"), titled=True)
        units = next((row for row in table[:1] if is_row_of_units(row)), {})
        headings, place = list(table[0]) if table else [], f"{key}: {path.name}"

        def heading(name: str) -> str:
            if (found := name if name in headings else column(headings, [folded(name)])) is None:
                raise ValueError(f"{place} has no column '{name}'; it has {', '.join(headings) or 'none'}")
            return found

        usual = IN_SPACE if isinstance(self.at, list) and len(self.at) == 3 else USUAL
        if stray := sorted(self.columns.keys() - usual.keys()):
            raise ValueError(f"{key}.columns: this cut has no {stray[0]}; it has {', '.join(usual)}")
        columns = {part: found for part, known in usual.items() if (found := column(headings, known))}
        columns |= {part: heading(name.lstrip("+-")) for part, name in self.columns.items()}
        if missing := [part for part in usual if part not in (*columns, "case")]:
            raise ValueError(
                f"{place} has no column {missing[0]}; name its columns in the case's axes, as in "
                f'columns = {{ Fx = "-V2", Fy = "P", {list(usual)[-1]} = "M3" }}'
            )
        where = {heading(name): value for name, value in self.where.items()}
        for name in where:
            if any(NO_VALUE.fullmatch(row[name]) for row in table if row is not units):
                raise ValueError(f"{place} has a row with no value under '{name}', which could be this cut's")
        chosen = [row for row in table if row is not units and all(_is(row[k], v) for k, v in where.items())]
        cases = [row.get(columns.get("case", ""), "") for row in chosen]
        if not chosen or len(set(cases)) < len(cases):
            how = "two rows for one load case; pick one section's with `where`" if chosen else "no row for this cut"
            raise ValueError(f"{place} has {how}")

        def value(row: dict[str, str], part: str) -> str | float:
            if (name := columns.get(part)) is None:
                return 0.0
            unit = match[1] if (match := UNIT_IN_A_HEADING.search(name)) else units.get(name, "")
            number = read_cell(Units(), row[name], "", f"{place}, '{name}'")
            number *= -1 if self.columns.get(part, "").startswith("-") else 1
            return f"{number!r} {unit}" if unit else number

        return [
            self.model_dump(include={"at", "width", "size", "diameter"}, exclude_none=True)
            | {
                "force": [value(row, part) for part in usual if part[0] == "F"],
                "moment": value(row, "M") if "M" in usual else [value(row, part) for part in usual if part[0] == "M"],
            }
            | {label: text for label, text in (("name", self.name), ("case", case)) if text}
            for row, case in zip(chosen, cases, strict=True)
        ]


def _is(cell: str, value: str | float) -> bool:
    with suppress(ValueError):
        return math.isclose(float(cell), float(value))
    return cell.casefold() == str(value).casefold()


def typed_cuts(rows: list[Any], folder: Path) -> list[Any]:
    """A row with a `csv` stands for those of its file."""
    found = []
    for k, row in enumerate(rows):
        if isinstance(row, dict) and "csv" in row:
            try:
                found += CutFile.model_validate(row).rows(folder, f"[{k}]")
            except ValidationError as error:
                fault = error.errors()[0]
                key, cause = ".".join([f"[{k}]", *map(str, fault["loc"])]), fault["msg"].removeprefix("Value error, ")
                raise ValueError(f"{key}: {cause}") from None
        else:
            found.append(row)
    return found


def with_files(rows: object, info: ValidationInfo) -> object:
    assert info.context is not None
    return typed_cuts(rows, info.context["folder"]) if isinstance(rows, list) else rows


Cuts = Annotated[tuple[Cut, ...], BeforeValidator(with_files)]
