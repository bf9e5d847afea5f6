"""The shear in the joint of a beam and a column. Its ties are checked on a crack plane."""

from collections.abc import Iterator

from stm.checks.check import Check, strength_check
from stm.checks.kinds import Kind
from stm.domain.places import WHOLE
from stm.model.plane.joints import find_joints
from stm.model.plane.plane_model import PlaneModel


def check_joints(model: PlaneModel) -> Iterator[Check]:
    """No cross beam is counted on to confine it. A prediction of strength has only the truss."""
    region, code = model.problem.region, model.basis.code
    for joint in () if code.nominal else find_joints(model.problem, model.truss, model.corbels):
        stress = code.joint_shear(model.basis.at(region, joint.box.mean(axis=0)[None]).fc, joint.continuing)
        area = stress.on(w=float(joint.box[1, 0] - joint.box[0, 0]), b=joint.thickness)
        yield strength_check(WHOLE, Kind.JOINT_SHEAR, joint.place, joint.shear, area)
