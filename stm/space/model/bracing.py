"""Where a solid is held sideways: at its supports, cuts and line loads, and at its top unless it stands free."""

import numpy as np

from stm.codes.columns import FREE_END, WIDEST
from stm.domain.tolerances import ACROSS, DRAWN
from stm.domain.vectors import Array
from stm.space.model.problem import Pad, SpaceProblem


def effective_length(problem: SpaceProblem, axis: int, level: float, thickness: float, way: Array) -> float:
    """Of the storey that has this `level` along an axis, for buckling along `way`, in a member of this `thickness`."""
    if problem.effective_length is not None:
        return problem.effective_length
    (low, high), levels = problem.solid.box[:, axis], np.array([pad.at[axis] for pad in _holds(problem, thickness)])
    height = levels[levels > level].min(initial=high) - levels[levels <= level].max(initial=low)
    return float(FREE_END * height if sways(problem, axis, level, thickness, way) else height)


def sways(problem: SpaceProblem, axis: int, level: float, thickness: float, way: Array) -> bool:
    """Whether nothing on one side of a level holds it along `way`, while what is on the other side keeps it upright.

    A member that would topple must be held at its top, and so is taken to be.
    """
    holds = _holds(problem, thickness)
    sliding = [s.pad for s in problem.supports if np.abs(way[~s.holds[:3]]).max(initial=0.0) > ACROSS]
    clamped = [*(s.pad for s in problem.supports if s.is_clamped), *(f.pad for f in problem.loads if f.is_cut)]
    is_upright = axis in (problem.solid.across, problem.solid.up)
    for side in (-1, 1):
        behind = [pad for pad in holds if side * (pad.at[axis] - level) < 0]
        beyond = [pad for pad in holds if pad not in behind and not (is_upright and pad in sliding)]
        if behind and not beyond:
            spread = np.ptp([(pad.at @ way, pad.at[axis]) for pad in behind], axis=0).max()
            if spread > DRAWN or any(pad in clamped for pad in behind):
                return True
    return False


def unbraced_length(problem: SpaceProblem, axis: int, thickness: float) -> float:
    """The longest stretch of a beam along an axis that nothing holds sideways. A cantilever counts twice."""
    way, (first, last) = np.eye(3)[axis], problem.solid.box[:, axis]
    holds = _holds(problem, thickness) or problem.pads.values()
    starts, ends = np.array(sorted((p.at[axis] - p.reach(way), p.at[axis] + p.reach(way)) for p in holds)).T
    ends = np.maximum.accumulate(ends)
    longest = max(FREE_END * (starts[0] - first), *(starts[1:] - ends[:-1]), FREE_END * (last - ends[-1]))
    return float(min(longest, problem.brace_spacing or np.inf))


def _holds(problem: SpaceProblem, thickness: float) -> list[Pad]:
    """A line load is brought by a floor, and holds it only from above: a hung one may swing."""
    solid = problem.solid
    floors = [f.pad for f in problem.loads if f.pad.sides.max() > WIDEST * thickness and f.pad.inward[solid.up] < 0]
    return [*(s.pad for s in problem.supports), *(load.pad for load in problem.loads if load.is_cut), *floors]
