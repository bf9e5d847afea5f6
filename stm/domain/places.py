"""What a check is of, and where on that it is made."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from stm.domain.phrases import Phrase, coordinates


@dataclass(frozen=True)
class Subject:
    """Its class tells a node from a bar of the same `name`."""

    name: str

    def __str__(self) -> str:
        return self.name


class OfNode(Subject):
    """A node of the truss."""


class OfMember(Subject):
    """A strut or a tie."""


class OfForce(Subject):
    """A load, a support, a cut, a tendon or a steel section, by its key in the case."""


class OfBars(Subject):
    """A set of bars, by its mark."""


WHOLE = Subject("member")
MATS, SIDES = (Subject("lower mat"), Subject("upper mat")), Subject("sides")  # of a slab


class Axis(Enum):
    X, Y, Z = range(3)

    def __str__(self) -> str:
        return self.name.lower()


class Place(Phrase):
    """Its `values` are subjects, axes and points. Nothing but the print depends on its wording."""

    @classmethod
    def at(cls, point: Iterable[float]) -> "Place":
        return cls("at {}", coordinates(point))

    @classmethod
    def along(cls, axis: int) -> "Place":
        return cls("along {}", Axis(axis))

    @classmethod
    def on(cls, subject: Subject) -> "Place":
        return cls("{}", subject)

    @classmethod
    def on_bars(cls, marks: Iterable[str]) -> "Place":
        return cls.joined(", ", [OfBars(mark) for mark in dict.fromkeys(marks) if mark])

    @property
    def source(self) -> str | None:
        """The key of the force that it names."""
        return next((value.name for value in self.values if isinstance(value, OfForce)), None)

    @property
    def axis(self) -> int:
        return next(value.value for value in self.values if isinstance(value, Axis))


ANYWHERE = Place()
