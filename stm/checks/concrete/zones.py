"""The faces of nodal zones, bearings among them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from stm.checks.check import Check, strength_check
from stm.checks.kinds import FACE_KINDS
from stm.codes.code import Code
from stm.codes.provision import Web
from stm.codes.rule import Resistance, Rule
from stm.domain.places import OfNode
from stm.model.plane.plane_model import PlaneModel
from stm.model.plane.zones import Zone, ZoneFace


def check_zones(model: PlaneModel) -> Iterator[Check]:
    for zone in model.sized.zones:
        yield from (check for _, check in face_checks(model.basis.code, model.steel.web, zone, model.steel_in))


def face_checks(
    code: Code, web: Web, zone: Zone, steel_in: Callable[[int], Resistance | None] = lambda _: None
) -> Iterator[tuple[ZoneFace, Check]]:
    """A check of each face of one nodal zone that the code limits. The bars in a strut go on through its faces."""
    for face in zone.faces:
        if (stress := zone.stress(code, "back" if face.square else face.kind, web)) is not None:
            yield face, face_check(zone.id, face, stress, steel_in(face.member))


def face_check(node: str, face: ZoneFace, stress: Rule, steel: Resistance | None = None) -> Check:
    resistance = stress.on(w=face.width, b=face.breadth)
    return strength_check(OfNode(node), FACE_KINDS[face.kind], face.place, face.force, replace(resistance, steel=steel))
