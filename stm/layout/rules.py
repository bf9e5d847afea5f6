"""Keeping a ground structure's solution to the rules that are not linear: angles and crossings."""

import numpy as np

from stm.geometry import Array, cross, crossings, dot, nearest_on, norm, sine
from stm.layout.ground import Ground
from stm.proof import LEAST_ANGLE

SHALLOW = np.cos(np.radians(LEAST_ANGLE))


def leaving(ground: Ground, node: int, direction: Array) -> Array:
    """The struts that leave `node` within the least angle of `direction`."""
    at = np.flatnonzero(((ground.members[:, 0] == node) | (ground.members[:, 1] == node)) & (ground.sign < 0))
    away = ground.headings[at] * np.where(ground.members[at, :1] == node, 1, -1)
    return at[away @ direction > SHALLOW]


def offenders(ground: Ground, sizes: Array, *, angles: bool = True, crossing: bool = True) -> Array:
    """The candidates to forbid, given the force `sizes` of a solution: of each pair in conflict, the lesser
    and its like.
    """
    used = np.flatnonzero(sizes)
    struts, ties = used[ground.sign[used] < 0], used[(ground.sign[used] > 0) & angles]
    work, segments, headings = sizes * ground.lengths, ground.segments, ground.headings
    banned = [np.zeros(0, int)]
    share, gap = nearest_on(ground.points, segments[ties])
    on_tie = norm(gap) < 1e-2
    for end, way in ((0, 1), (1, -1)):
        nodes = ground.members[struts, end]
        cosine = dot(way * headings[struts, None], headings[ties])
        ahead, behind = (cosine > SHALLOW) & (share[nodes] < 1 - 1e-9), (cosine < -SHALLOW) & (share[nodes] > 1e-9)
        for s, t in np.argwhere(on_tie[nodes] & (ahead | behind)):
            if sizes[ties[t]] >= 0.25 * sizes[struts[s]]:
                banned.append(leaving(ground, nodes[s], np.sign(cosine[s, t]) * headings[ties[t]]))
            else:
                banned.append(ties[t : t + 1])
    shallow = np.abs(cross(headings[struts, None], headings[ties])) < sine(LEAST_ANGLE)
    s, t = np.nonzero(crossings(segments[struts], segments[ties]) & shallow)
    banned.append(np.where(work[struts[s]] <= 4 * work[ties[t]], struts[s], ties[t]))
    a, b = np.nonzero(np.triu(crossings(segments[struts], segments[struts])) & crossing)
    banned.append(np.where(work[struts[a]] < work[struts[b]], struts[a], struts[b]))
    return np.unique(np.concatenate(banned))
