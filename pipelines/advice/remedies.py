"""What would mend the checks that fail."""

from collections.abc import Iterator, Mapping, Sequence

from pipelines.advice.phrases import describe
from pipelines.case.case import Case, SpaceCase
from pipelines.errors import listed
from stm.checks.check import Check, worst_by
from stm.checks.kinds import Kind, Remedy
from stm.domain.plate import Plate

# Each is filled in from the worst of the checks that it mends, and all their `subjects`.
SENTENCES = {
    Remedy.MORE_CONCRETE: "The concrete is overloaded at {subjects}; worst is {check}, at {ratio}. It needs "
    "larger plates, a larger section, or stronger concrete.",
    Remedy.STEEPER_STRUTS: "At {subjects} a strut meets a tie at as little as {capacity}, under the {demand} of "
    "{clause}: the code does not allow this truss.",
    Remedy.LONGER_ENDS: "The bars of {subjects} end up to {lack} short of where {clause} has them anchored. Lengthen "
    "the member, move the bearing in, or use smaller bars.",
    Remedy.WIDER_BENDS: "The bends at {subjects} need an inside radius of {demand}, and have {capacity}. Bars that "
    "are given with no `bend_radius` have the code's least.",
    Remedy.ROOM_FOR_BARS: "The bars of {subjects} do not fit. Make the member thicker, or axis_distance larger for "
    "more layers.",
    Remedy.WEB_STEEL: "The code asks for more distributed steel. {web}",
    Remedy.CROSS_TIES: "The force of {subjects} spreads through the thickness: give [[cross_ties]] behind its plate.",
    Remedy.ANCHOR_BARS: "Bars must run from the plate of {subjects} into the member, and be anchored at both ends.",
    Remedy.CORBEL_STEEL: "The code's rules for a corbel ask for more steel: {check} is at {ratio}.",
    Remedy.SHORTER_LENGTH: "The member buckles {place}. Thicken it; or if it is held sideways more "
    "often, give buckling.effective_length.",
    Remedy.LATERAL_BRACES: "The beam can buckle sideways. Widen it; or if it is braced, give buckling.brace_spacing.",
    Remedy.LARGER_COLUMN: "The column {place} is overloaded. It needs a larger section, stronger concrete, or more "
    "steel.",
    Remedy.DEEPER_SLAB: "{subjects} would punch through; worst is {check}, at {ratio}. It needs more depth, larger "
    "plates, or stronger concrete. Links are not counted, and a mat only in a case in space.",
    Remedy.SLAB_LINKS: "One-way shear is too high {place}, at {ratio}. It needs links, more depth, or more bars in "
    "the mat.",
    Remedy.DEPTH_TO_ARCH: "The concrete behind {subjects} is too shallow to arch, and would bend. Give it as a plane "
    "case, whose `run` designs the steel for that.",
    Remedy.HIGHER_BARS: "The bars must lie above the head of the pile: make axis_distance larger.",
    Remedy.ALONG_AN_AXIS: "The member is thin, and its web steel is found only along x and y. Turn it so, or give it "
    "as a plane case.",
    Remedy.FLANGE_STEEL: "The force of {subjects} bends the flange across its thickness: it needs [[cross_ties]] "
    "there, and the depth to hold them.",
    Remedy.DEEPER_FLANGE: "The flange under {subjects} is too shallow for its outstand. Deepen it; or if the force "
    "acts over the web alone, give its `breadth`.",
    Remedy.HEAVIER_SECTION: "The web of {subjects} is overloaded. It needs a heavier section, a higher `fy`, or fewer "
    "holes.",
    Remedy.LATER_STRESSING: "The concrete is overloaded when it is stressed, {place}. Raise concrete.fci, or lessen "
    "the jacking force or its eccentricity.",
}
ONLY_THE_WEB = "In a plane case only [[web]] counts as that; bars given one by one do not."
LINTEL_KINDS = Kind.LINTEL_BENDING, Kind.LINTEL_SHEAR


def remedies(case: Case, checks: Sequence[Check], plates: Mapping[str, Plate]) -> Iterator[str]:
    failed, units = sorted((check for check in checks if not check.ok), key=lambda check: -check.ratio), case.units
    for remedy in dict.fromkeys(check.remedy for check in failed if check.remedy):
        worst, *others = (check for check in failed if check.remedy is remedy)
        yield (
            SENTENCES[remedy]
            .format(
                subjects=listed(check.subject for check in (worst, *others)),
                check=describe(worst, units),
                place=units.worded(worst.place),
                clause=worst.clause,
                ratio=f"{worst.ratio:.2f}",
                demand=units.show(worst.demand, worst.unit),
                capacity=units.show(worst.capacity, worst.unit),
                lack=units.show(worst.demand - worst.capacity, worst.unit),
                web="" if isinstance(case, SpaceCase) else ONLY_THE_WEB,
            )
            .strip()
        )
    for check in worst_by(lambda check: check.place, (c for c in failed if c.kind is Kind.BEARING)):
        if (source := check.place.source or "") in plates:
            yield f"The {'flange' if plates[source].height else 'bearing'} of {source} is at {check.ratio:.2f}."

    for check in worst_by(lambda check: check.place, (c for c in failed if c.kind in LINTEL_KINDS)):
        lintel = units.worded(check.place)
        yield f"The load of {check.subject} is too much for {lintel}. Deepen it, or shorten the opening."
