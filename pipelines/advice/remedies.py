"""What would mend the checks that fail."""

import math
from collections.abc import Iterator

from pipelines.advice.phrases import describe
from pipelines.case.case import Case
from stm.checks.verdict import Verdict

BY_KIND = {
    "buckling": "The member buckles {place}. Thicken it; or if it is held sideways more often, give "
    "buckling.effective_length.",
    "lateral bracing": "The beam can buckle sideways. Widen it; or if it is braced, give buckling.brace_spacing.",
    "axial limit": "The column {place} is overloaded. It needs a larger section, stronger concrete, or more steel.",
    "flange steel": "The force of {subject} bends the flange across its thickness: it needs [[cross_ties]] there, and "
    "the depth to hold them.",
    "flange bending": "The flange under {subject} is too shallow for its outstand. Deepen it; or if the force acts "
    "over the web alone, give its `breadth`.",
    "punching": "The force of {subject} punches through. Deepen the member, or give it as a case in space.",
    "steel shear": "The web of {subject} is overloaded. It needs a heavier section, a higher `fy`, or fewer holes.",
    "compression at transfer": "The concrete is overloaded when it is stressed, {place}. Raise concrete.fci, or lessen "
    "the jacking force or its eccentricity.",
}


def remedies(case: Case, verdict: Verdict) -> Iterator[str]:
    """Every capacity of the concrete grows in step with the thickness, and a bearing's with its width too."""
    failed, units = [check for check in verdict.checks if not check.ok], case.units
    crushed = [c for c in failed if c.is_on_concrete and c.kind not in BY_KIND]

    def rounded_up(length: float) -> str:
        step = 10.0 ** (math.floor(math.log10(length / units.size("length"))) - 2) * units.size("length")
        return units.show(math.ceil(length / step) * step, "length")

    if crushed:
        worst = max(crushed, key=lambda check: check.ratio)
        varies = bool(case.shape.parts) or worst.rule.terms["b"] < case.shape.thickness
        thickness = worst.rule.terms["b"] if varies else case.shape.thickness
        names = ", ".join(dict.fromkeys(check.subject for check in crushed))
        what = "A thickness of {} there" if case.shape.parts else "A plate {} broad" if varies else "A thickness of {}"
        yield (
            f"The concrete is overloaded at {names}; worst is {describe(worst)}, at {worst.ratio:.2f}. "
            f"{what.format(rounded_up(thickness * worst.ratio))} would do."
        )
    for source, plate in verdict.sized.problem.plates.items():
        if ratios := [c.ratio for c in crushed if c.kind == "bearing" and c.place == source]:
            part = "flange" if plate.height else "bearing"
            yield f"The {part} of {source} is overloaded. A width of {rounded_up(plate.width * max(ratios))} would do."
    for check in failed:
        if check.kind in ("lintel bending", "lintel shear"):
            yield f"The load of {check.subject} is too much for {check.place}. Deepen it, or shorten the opening."
        if check.kind in ("crack control", "least web steel") and not check.capacity:
            yield "The code asks for distributed steel here. Only [[web]] counts as that; bars given one by one do not."
        if check.kind == "bar spacing" and check.subject != "member":
            yield (
                f"The bars of {check.subject} do not fit. Make the member thicker, "
                "or axis_distance larger for more layers."
            )
        if check.kind == "reach":
            yield (
                f"The bars of {check.subject} end {rounded_up(check.demand - check.capacity)} short of where "
                f"{check.clause} has them anchored, behind the bearing. Lengthen the member, or move the bearing in."
            )
        if check.kind == "cross ties":
            yield f"The force of {check.subject} spreads through the thickness: give [[cross_ties]] behind its plate."
        if check.kind in BY_KIND:
            yield BY_KIND[check.kind].format(subject=check.subject, place=check.place)
        if check.kind == "angle":
            yield (
                f"{check.place.replace(' to ', ' and ')} meet at {check.capacity:.1f}°, "
                f"under the {check.demand:g}° of {check.clause}: the code does not allow this truss."
            )
