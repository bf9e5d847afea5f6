"""`[[tendons]]`: prestress, as the forces that a tendon puts on its anchors and its corners."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import model_validator

from fem.model.shape import Shape
from pipelines.case.schema.action import Action, PlateForce
from pipelines.case.schema.values import Point, Shown, Size, list_of, quantity

STRAIGHT = 1e-9  # radians
STRONGEST = 2000.0  # MPa: no strand takes more
USUAL_PRESSURE = 20.0  # MPa under the force after losses, which sizes an anchor that is not given


class Tendon(Action):
    points: Annotated[tuple[Point, ...], list_of(2, 200, "a list of 2 to 200 points, from anchor to anchor")]
    """From anchor to anchor, with a corner wherever it turns."""
    force: Annotated[float, quantity("force", positive=True)]
    """After losses. Give the tendon a case only to put a factor on it."""
    jacking: Annotated[float, quantity("force", positive=True)] | None = None
    """For the anchors, unfactored; by default force / 0.75, or the most that the code allows."""
    area: Annotated[float, quantity("area", within=(10.0, 1e6))] | None = None
    """With fpy, it adds stress in a tie along it."""
    fpy: Annotated[float, quantity("stress", within=(400.0, 2500.0))] | None = None
    """Yield stress."""
    bonded: bool = True
    """It is grouted."""
    anchor: (
        Annotated[
            tuple[Size, Size], list_of(2, 2, "the size of a plate, [width, breadth]"), Shown(parts=("width", "breadth"))
        ]
        | None
    ) = None
    """The size of its plates."""
    proprietary: bool = False
    """The local zone of each anchor, with its spiral, is its maker's. It needs the size of the anchor."""

    @model_validator(mode="after")
    def _can_be_stressed(self) -> "Tendon":
        if any(math.dist(a, b) < 1 for a, b in pairwise(self.points)):
            raise ValueError("two of its points are the same")
        if self.proprietary and not self.anchor:
            raise ValueError("a proprietary anchor needs its size: give anchor = [width, breadth]")
        if self.jacking and self.jacking < self.force:
            raise ValueError("jacking is less than force, which is what is left after losses")
        if self.area and (stress := (self.jacking or self.force) / self.area) > (most := self.fpy or STRONGEST):
            raise ValueError(
                f"its force stresses its area to {stress / most:.2f} times its strength, and it would yield"
            )
        return self

    def forces(self, source: str, shape: Shape) -> Iterator[PlateForce]:
        steps = np.diff(self.points, axis=0)
        pulls = np.pad(self.force * steps / np.linalg.norm(steps, axis=1)[:, None], ((1, 1), (0, 0)))
        for k, (at, force) in enumerate(zip(self.points, np.diff(pulls, axis=0).tolist(), strict=True)):
            each = PlateForce(f"{source}.points[{k}]", self, at, 0.0, tuple(force), kind="deviation", is_prestress=True)
            if k in (0, len(steps)):
                side = min(math.sqrt(self.force / USUAL_PRESSURE), float(shape.thickness_at(at)))
                width, breadth = self.anchor or (self.force / USUAL_PRESSURE / side, side)
                yield replace(each, width=width, breadth=breadth, kind="anchor")
            elif each.size > STRAIGHT * self.force:
                yield each
