"""`[[cuts]]`: the section forces on a face where the structure goes on, typed or from a table."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidationInfo

from fem.model.shape import Shape
from pipelines.case.schema.action import Action, PlateForce
from pipelines.case.schema.values import FORCES, MOMENTS, Force, Name, Point, Shown, Size, Table, choice, list_of

IN_A_PLANE, IN_SPACE = ("Fx", "Fy", "M"), ("Fx", "Fy", "Fz", "Mx", "My", "Mz")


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


class TableUnits(Table):
    force: Annotated[str, FORCES] | None = None
    """Of its forces."""
    moment: Annotated[str, MOMENTS] | None = None
    """Of its moments."""


class CutFile(Table):
    """A cut with a row of a table for each load case: those rows that have the values of `where`."""

    name: Name | None = None
    at: Any
    width: Any = None
    size: Any = None
    diameter: Any = None
    csv: str
    """A workbook or a CSV file in the case's folder, with a row for each load case."""
    sheet: Name | None = None
    """The workbook's sheet, if several could be meant."""
    columns: dict[Annotated[str, choice("case", "M", *IN_SPACE)], Name] = Field(default_factory=dict)
    """That file's columns, each with its sign: Fx = -V2, Fy = P, M = M3."""
    where: dict[Name, str | float | tuple[str | float, ...]] = Field(default_factory=dict)
    """Picks one section's rows of that file: Frame = 12, Station = 0."""
    ignore: tuple[Name, ...] = ()
    """That file's columns of forces that other members carry."""
    units: TableUnits = TableUnits.model_construct()
    """Where that file names none, or none that is understood."""
