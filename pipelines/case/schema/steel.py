"""`[[bars]]`, `[[web]]` and `[[cross_ties]]`: the steel that the member has."""

import math
from typing import Annotated

from pydantic import Field, model_validator

from pipelines.case.schema.values import (
    Count,
    Diameter,
    End,
    Length,
    Name,
    Point,
    Shown,
    Size,
    Table,
    Yield,
    choice,
    list_of,
    quantity,
)

SAME_AREA = 0.05  # the share by which a bar's nominal area may differ from that of its diameter
Lap = Annotated[
    tuple[Length, Length],
    list_of(2, 2, "a lap, [begins, ends], as distances along the bar"),
    Shown(parts=("begins", "ends")),
]


class EndPlate(Table):
    height: Size
    """In the member's plane."""
    breadth: Size
    """Across it."""
    thickness: Size
    weld: Size
    """The throat of a fillet all round each bar, on both sides."""


class Bar(Table):
    name: Name | None = None
    """Layers with one name are one set."""
    start: Point = Field(alias="from")
    """One end of a layer of bars."""
    to: Point
    """Its other end."""
    via: Annotated[tuple[Point, ...], list_of(0, 20, "a list of corners, each [x, y]")] = ()
    """The corners of a bent bar."""
    bend_radius: Size | None = None
    """To its axis; by default from the code's least mandrel."""
    count: Count | None = None
    diameter: Diameter | None = None
    area: Annotated[float, quantity("area", within=(1.0, 1e6))] | None = None
    """The total, in place of count and diameter."""
    fy: Yield | None = None
    """Yield stress; by default the steel's."""
    anchored: bool = False
    """It has a plate at each end."""
    ends: Annotated[tuple[End, End], list_of(2, 2, 'two ends, such as ["hook", "straight"]')] | None = None
    plate: EndPlate | None = None
    """The size of its end plates."""
    z: Annotated[tuple[Length, ...], list_of(1, 10_000, "a list, with a place for each bar")] = ()
    """Where each bar lies, from the middle plane."""
    laps: Annotated[tuple[Lap, ...], list_of(0, 100, "a list of laps, each [begins, ends]")] = ()
    """As distances along the bar."""

    @model_validator(mode="after")
    def _has_a_size(self) -> "Bar":
        if self.area is None and self.diameter is None:
            raise ValueError("give count and diameter, or area")
        if (
            self.area
            and self.diameter
            and self.count
            and abs(self.area / (self.count * math.pi / 4 * self.diameter**2) - 1) > SAME_AREA
        ):
            raise ValueError("area disagrees with count and diameter; give one or the other")
        if self.bend_radius and not self.via:
            raise ValueError("it has a bend_radius, and no corner; give `via`")
        if self.anchored and self.ends:
            raise ValueError("give anchored or ends, not both")
        if self.plate and not (self.anchored or "plate" in (self.ends or ())):
            raise ValueError('it has a plate, but neither of its ends is "plate"')
        if self.z and (len(self.z) != self.count or not self.diameter):
            raise ValueError("z has a place for each bar, so it needs a diameter, and a count that is its length")
        length = sum(map(math.dist, (self.start, *self.via), (*self.via, self.to)))
        if not all(0 <= begins < ends <= length + 1 for begins, ends in self.laps):
            raise ValueError("each of its laps must begin, and then end, between `from` and `to`")
        return self


class Web(Table):
    name: Name | None = None
    direction: Annotated[str, choice("x", "y")]
    """The way that its bars run."""
    ratio: Annotated[float, quantity("", within=(0.0, 0.1))] | None = None
    """In place of diameter and spacing."""
    diameter: Diameter | None = None
    spacing: Size | None = None
    legs: Count = 2
    fy: Yield | None = None
    """Yield stress; by default the steel's."""

    @model_validator(mode="after")
    def _has_an_amount(self) -> "Web":
        if self.spacing is None if self.diameter else self.ratio is None:
            raise ValueError("give either ratio, or diameter and spacing")
        return self


class CrossTies(Table):
    name: Name | None = None
    start: Point = Field(alias="from")
    to: Point
    count: Count
    """Evenly along the row."""
    diameter: Diameter
    fy: Yield | None = None
    """Yield stress; by default the steel's."""
