"""The strength of struts."""

from collections.abc import Iterator
from dataclasses import replace

from stm.checks.check import Check, spacing_check, strength_check
from stm.checks.concrete.zones import face_checks
from stm.checks.kinds import Kind
from stm.codes.basis import Basis
from stm.codes.provision import Strut, Web
from stm.codes.rule import Resistance
from stm.domain.places import OfNode, Place
from stm.model.crossing_ties import at_failure
from stm.model.plane.plane_model import PlaneModel
from stm.model.plane.sized_truss import SizedTruss
from stm.model.plane.struts import SizedStrut
from stm.model.plane.zones import Zone


def check_struts(model: PlaneModel) -> Iterator[Check]:
    """The ties round bars in compression are checked where the concrete alone falls short."""
    for each in model.sized.struts:
        yield from strut_checks(model.sized, each, model.basis, model.steel.web, model.steel_in(each.member))
        if (own := model.strut_steel.get(each.member)) is not None and relies_on_bars(model, each):
            spacing = min(own.spacing, max(each.strut.length, 2 * own.widest.value))
            yield spacing_check(
                model.truss.member(each.member),
                Kind.COMPRESSION_TIES,
                Place("round its bars"),
                spacing,
                own.widest,
            )


def relies_on_bars(model: PlaneModel, each: SizedStrut) -> bool:
    return not all(check.ok for check in plain_checks(model, each))


def plain_checks(model: PlaneModel, each: SizedStrut) -> Iterator[Check]:
    """Those that bars along a strut would help, without them."""
    yield from strut_checks(model.sized, each, model.basis, model.steel.web)
    for zone in (model.sized.zones[node] for node in model.truss.members[each.member]):
        faces = face_checks(model.basis.code, model.steel.web, zone)
        yield from (check for face, check in faces if face.member == each.member)


def strut_checks(
    sized: SizedTruss, each: SizedStrut, basis: Basis, web: Web, steel: Resistance | None = None
) -> list[Check]:
    """At its first end, at its second, and where it is weakest between them. `steel` is that of the bars along it."""
    strut, name = each.strut, sized.truss.member(each.member)
    code, web = basis.code, web.scaled(strut.web_share)

    def check(place: Place, width: float, breadth: float, fc: float, zone: Zone | None = None) -> Check:
        confinement = zone.confinement if zone and zone.confinement and code.confines_struts else {}

        def resistance(strained: Strut) -> Resistance:
            return Resistance(code.strut(fc, strained, web).times(**confinement), {"w": width, "b": breadth}, steel)

        there = replace(strut, end=zone.type) if zone and code.weakens_with_ties else strut
        return strength_check(name, Kind.STRUT, place, strut.force, at_failure(there, resistance))

    zones = [sized.zones[node] for node in sized.truss.members[each.member]]
    ends = [check(Place("at {}", OfNode(z.id)), w, z.breadth, z.fc, z) for z, w in zip(zones, each.ends, strict=True)]
    body = [check(Place("along its length"), each.body, strut.thickness, each.fc)]
    body += [check(Place("where its concrete changes"), *step) for step in each.steps]
    return [*ends, max(body, key=lambda check: check.ratio)]
