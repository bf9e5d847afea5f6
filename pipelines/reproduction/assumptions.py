"""What the paper does not say of its beam, and Strutline assumes. A researcher who knows better can give each."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from pipelines.errors import CaseError, suggestion

if TYPE_CHECKING:
    from pipelines.case.case import Case

HEIGHT, MODULUS = 400.0, 4700 * 21**0.5  # of the beam, in mm; and ACI 318's for its concrete, in MPa


def _assumed(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True)
class Assumptions:
    profile: str = _assumed("IPN 100", "the steel beam's profile")
    flange_depth: float = _assumed(50.0, "from the beam's top to the top flange, in mm")
    modulus: float = _assumed(MODULUS, "the concrete's Ec, in MPa")
    top_bars: float = _assumed(10.0, "the diameter of the two top bars, in mm")
    bearings: float = _assumed(100.0, "their width, in mm")
    embedment: float = _assumed(25.0, "how far the anchored series' stubs reach in, in mm")
    friction: float = _assumed(0.5, "its coefficient between steel and concrete, with contact")

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Assumptions":
        known = {each.name: type(each.default) for each in fields(cls)}
        for name, value in given.items():
            if name not in known:
                raise CaseError(f"paper: nothing called '{name}' is assumed{suggestion(name, known)}")
            if isinstance(value, bool) or not isinstance(value, str if known[name] is str else int | float):
                raise CaseError(f"paper: {name} must be {'text' if known[name] is str else 'a number'}, not {value!r}")
        return cls(**given)

    def case(self, *, anchored: bool = False, contact: bool = False, **more: Any) -> "Case":
        """The paper's beam. `more` are other keys of its section."""
        from pipelines.case.case import make_case
        from pipelines.case.reader import read_case
        from pipelines.examples import example_files

        beam = make_case(read_case(example_files()["hybrid-node"]).data, source="paper")
        section = {"profile": self.profile, "at": [beam.sections[0].at[0], HEIGHT - self.flange_depth], **more}
        section |= {"connection": "anchored", "embedment": self.embedment} if anchored else {}
        section |= {"contact": True, "friction": self.friction} if contact else {}
        values = {f"sections[0].{key}": value for key, value in section.items()}
        values |= {"concrete.E": self.modulus} if self.modulus != MODULUS else {}
        values |= {"bars[1].diameter": self.top_bars, "supports[0].width": self.bearings}
        return beam.with_values(values | {"supports[1].width": self.bearings})

    def variations(self) -> Iterator[tuple[str, str, "Assumptions"]]:
        """What is varied, its value, and the beam with it."""
        yield "as assumed", "", self
        yield from (("profile", name, replace(self, profile=name)) for name in ("IPN 80", "IPN 140"))
        yield from (("top flange under the top", f"{y} mm", replace(self, flange_depth=y)) for y in (30, 80))
        yield from (("Ec", f"{k:g} times", replace(self, modulus=k * self.modulus)) for k in (0.8, 1.2))
        yield from (("top bars", f"2 ⌀{diameter}", replace(self, top_bars=diameter)) for diameter in (6, 14))
        yield from (("bearings", f"{width} mm", replace(self, bearings=width)) for width in (50, 200))

    def in_words(self) -> str:
        given = {
            each.name: getattr(self, each.name) for each in fields(self) if getattr(self, each.name) != each.default
        }
        names = [each.name.replace("_", " ") for each in fields(self) if each.name not in given]
        own = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in given.items())
        return " ".join(([f"Given: {own}."] if given else []) + ([f"Assumed: {', '.join(names)}."] if names else []))
