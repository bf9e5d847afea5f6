"""Names and checks in a sentence."""

from collections.abc import Sequence

from pipelines.case.units import Units
from stm.checks.check import Check

NOMINAL = "These are nominal strengths, for comparison with a test: no safety factor, and no rule of detailing."


def describe(check: Check, units: Units) -> str:
    place = units.worded(check.place)
    return f"{check.subject} {check.kind}{f' ({place})' if place else ''}"


def opening(load_case: str, load_cases: Sequence[str]) -> str:
    """A sentence's first "the", after its load case if there are several."""
    return f"Under '{load_case}', the" if len(load_cases) > 1 else "The"
