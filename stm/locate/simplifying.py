"""From a trial to a simple truss: fit it roughly, and take each change that betters its score."""

import numpy as np

from stm.actions.nibs import lifted
from stm.domain.segments import crossings, within
from stm.domain.vectors import cross, norm
from stm.ground_structure.search_settings import (
    ASKEW_TIE,
    BETTER_SCORE,
    HOPE,
    MOST_TRIES,
    REFITS,
    ROUGHLY_BALANCED,
    ROUGHLY_IDLE,
    SAME_CHANGE,
    SNAP,
    TRIES,
)
from stm.locate.changes import changes
from stm.locate.constraints import bar_directions
from stm.locate.face_shear import sharing_shear
from stm.locate.fit import first_margins, fit
from stm.locate.oriented_problem import OrientedProblem
from stm.locate.score import Objective, plain_cost, score
from stm.truss.connections import tidy
from stm.truss.proof import SHALLOW_CROSSING
from stm.truss.truss import Truss


def is_buildable(oriented: OrientedProblem, truss: Truss) -> bool:
    """Members are in the concrete, ties run as bars may, no strut crosses one flatly, and each nib is hung up."""
    ties, struts = truss.ties, truss.struts
    askew = np.abs(cross(bar_directions(oriented, truss), truss.headings[ties])) > ASKEW_TIE
    shallow = np.abs(cross(truss.headings[struts, None], truss.headings[ties])) < SHALLOW_CROSSING
    crossed = crossings(truss.segments[struts], truss.segments[ties]) & shallow
    pulls = np.maximum(truss.forces, 0)
    hung = (
        lifted(nib, truss.segments, truss.headings) @ pulls / nib.force for nib in (*oriented.nibs, *oriented.cracks)
    )
    if any(share < 1 - ROUGHLY_BALANCED for share in hung) or _splays_at_a_face(oriented, truss):
        return False
    return bool(not askew.any() and not crossed.any() and within(oriented.region.continued, truss.segments).all())


def _splays_at_a_face(oriented: OrientedProblem, truss: Truss) -> bool:
    """Whether a tie along a pressed face does more than share out its shear. Its links would lie half outside."""
    along = truss.ties[oriented.on_pressed_faces(truss.segments[truss.ties])]
    return not np.isin(along, sharing_shear(truss, oriented.region)).all()


def roughly_fitted(
    oriented: OrientedProblem, objective: Objective, truss: Truss, give_up: float = np.inf
) -> Truss | None:
    """Fitted and tidied; and fitted again if a strut has come so near a node that they had to be joined."""
    negligible = ROUGHLY_IDLE * oriented.force_scale
    for _ in range(REFITS):
        fitted = fit(oriented, truss, first_margins(oriented, truss, objective), give_up=give_up)
        if fitted is None or not np.abs(fitted.forces).max() > negligible:
            return None
        truss = tidy(fitted, negligible, SNAP * oriented.region.axis_distance)
        if (
            len(truss.members) <= len(fitted.members)
            and norm(truss.imbalance()).max() < ROUGHLY_BALANCED * oriented.force_scale
        ):
            break
    return truss if is_buildable(oriented, truss) else None


def simplify(oriented: OrientedProblem, objective: Objective, truss: Truss) -> list[Truss]:
    """Take each change that betters the score. Returns every truss on the way, the last one best."""
    way, best, refused, budget = [truss], score(oriented, objective, truss), np.zeros((0, 3)), MOST_TRIES
    while budget > 0 and oriented.effort.left:
        tries, current = 0, way[-1]
        for place, changed in changes(oriented, current):
            if (
                changed is None
                or not len(changed.members)
                or (np.abs(refused - place).max(axis=1) < SAME_CHANGE * oriented.region.typical_width).any()
            ):
                continue
            worth = (len(current.members) / len(changed.members)) ** objective.simplicity
            fitted = roughly_fitted(oriented, objective, changed, give_up=plain_cost(current) * worth * HOPE)
            tries, budget = tries + 1, budget - 1
            if fitted is not None and (value := score(oriented, objective, fitted)) < best - BETTER_SCORE:
                way.append(fitted)
                best = value
                break
            refused = np.vstack([refused, place])
            if tries >= TRIES + len(current.members) // 4 or budget <= 0:
                break
        if way[-1] is current:
            break
    return way
