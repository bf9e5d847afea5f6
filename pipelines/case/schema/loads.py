"""`[[loads]]`: a force on a plate."""

from dataclasses import replace
from typing import Annotated

from pydantic import model_validator

from fem.model.shape import Shape
from pipelines.case.schema.action import Action, PlateForce
from pipelines.case.schema.values import Force, Point, Size, list_of


class Load(Action):
    at: Point
    """The middle of its plate, on a face; or of its line, if it is inside or on a ledge."""
    width: Size
    """The plate's length along that face. A line load is a wide one."""
    breadth: Size | None = None
    """Through the thickness; by default all of it."""
    embedment: Size | None = None
    """How deep its anchors reach, if it is pulled; by default four axis distances, or its width if that is more."""
    force: Annotated[tuple[Force, Force], list_of(2, 2, "a force, [Fx, Fy]")]
    """The total. Downwards is negative."""
    inside: bool = False
    """It acts along a level line within the concrete, as where a floor frames into a wall."""
    ledge: Size | None = None
    """It is on two bearings on top of a region, this far from the mid-plane.

    Each has the width, the breadth, and half of the force.
    """

    @model_validator(mode="after")
    def _enters_in_one_way(self) -> "Load":
        if self.inside and (self.ledge or self.breadth or self.embedment):
            raise ValueError("a load that is inside has no plate, and so no ledge, breadth or embedment")
        if self.ledge and not self.breadth:
            raise ValueError("a load on a ledge needs the breadth of each bearing")
        if self.ledge and self.force[1] >= 0:
            raise ValueError("a load on a ledge presses down on it, and downwards is negative")
        return self

    def forces(self, source: str, shape: Shape) -> list[PlateForce]:
        force = PlateForce(source, self, self.at, self.width, self.force, breadth=self.breadth)
        return [replace(force, kind="inside", ledge=self.ledge or 0.0) if self.inside or self.ledge else force]
