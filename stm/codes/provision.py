"""What a design code must provide, and the records in which it answers."""

from dataclasses import dataclass, field
from typing import Literal, Protocol

StrutClass = Literal["prismatic", "bottle-shaped", "in a tension zone"]
NodeType = Literal["CCC", "CCT", "CTT"]
Face = Literal["bearing", "back", "strut", "tie"]
End = Literal["straight", "hook", "head", "plate"]


@dataclass(frozen=True)
class Rule:
    """A provision's `value`, with its clause and its formula, whose {symbols} have their numbers in `terms`."""

    value: float
    clause: str
    formula: str
    terms: dict[str, float] = field(default_factory=dict)

    def times(self, **factors: float) -> "Rule":
        value = self.value
        for factor in factors.values():
            value *= factor
        return Rule(value, self.clause, self.formula + "".join(f" · {{{s}}}" for s in factors), self.terms | factors)


@dataclass(frozen=True)
class Web:
    """Distributed steel: the ratios of the bars that run along x and along y, and their yield stresses."""

    x: float = 0.0
    y: float = 0.0
    fy_x: float = 420.0
    fy_y: float = 420.0

    @property
    def fy(self) -> float:
        """The lowest yield stress of the steel that is there."""
        return self.fy_x if not self.y else self.fy_y if not self.x else min(self.fy_x, self.fy_y)


@dataclass(frozen=True)
class Strut:
    """What a code may ask about a strut.

    `slope` is its angle to the x axis and `angle` to the span, in radians. `rise` is its extent across the span, and
    `width` the least that it has.
    """

    kind: StrutClass
    slope: float
    angle: float = 0.0
    rise: float = 0.0
    length: float = 0.0
    width: float = 1.0
    force: float = 0.0
    thickness: float = 1.0


@dataclass(frozen=True)
class Bond:
    """A bar to anchor. `cover` is to its surface, `spacing` between centres; a `top` bar has 300 mm of
    concrete under it.
    """

    diameter: float
    fy: float
    fc: float
    cover: float
    spacing: float
    top: bool = False


class Code(Protocol):
    """A design code. Strengths come back as design stresses, or as nominal ones if `nominal`."""

    @property
    def name(self) -> str: ...

    @property
    def nominal(self) -> bool: ...

    @property
    def demands_crack_control(self) -> bool:
        """Whether a bottle-shaped strut must have steel across it, rather than being weaker without."""

    @property
    def tie_anchorage_clause(self) -> str: ...

    def modulus(self, fc: float) -> float:
        """The concrete's modulus of elasticity."""

    def concrete_strength(self, fc: float) -> float:
        """The peak stress for a nonlinear analysis."""

    def tie(self, fy: float) -> Rule: ...

    def strut(self, fc: float, strut: Strut, web: Web) -> Rule: ...

    def face(self, fc: float, node: NodeType, face: Face, web: Web) -> Rule | None:
        """The stress on a face of a nodal zone; None if the code does not limit it."""

    def crack_control(self, fc: float, strut: Strut, web: Web) -> tuple[Rule, Rule]:
        """The steel ratio that a bottle-shaped strut needs, and the ratio that it has."""

    def least_angle(self) -> Rule | None: ...

    def shear_limit(self, fc: float) -> Rule | None:
        """The most shear stress on b · d in a deep beam."""

    def least_web(self, thickness: float) -> Rule:
        """The least ratio each way in a deep beam."""

    def web_spacing(self, depth: float, thickness: float) -> Rule: ...

    def development(self, bond: Bond, end: End) -> tuple[Rule, float] | None:
        """The length that develops a bar's yield force, and the least length; None if this end may not be used."""

    def clear_spacing(self, diameter: float, aggregate: float) -> Rule: ...

    def out_of_range(self, fc: float, fy: float) -> list[str]:
        """A warning for each limit of the code that these strengths pass."""
