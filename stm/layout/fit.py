"""Moving a truss's nodes to its least cost, by sequential linear programming.

The stress field plays no part here. So once the connections are chosen, the geometry does not depend on the mesh.
"""

from dataclasses import replace

import numpy as np

from stm import highs
from stm.geometry import Array, norm
from stm.layout.drafts import STRUT_COST
from stm.layout.limits import TURN, Limits, Margins
from stm.layout.site import Site
from stm.truss import Truss

FIRST_MOVE = 0.2  # limb widths
ROUGH_STEPS, FINE_STEPS = 10, 26
BREACH = {False: 2e-2, True: 1e-6}  # what a rough and a fine fit may leave unmet


def first_margins(site: Site, truss: Truss, strut_stress: float, chord_stress: float) -> Margins:
    """Nodes keep the axis distance, unless their plates cannot. A strut along a face is a chord, which is stronger."""
    region = site.region
    clearance = np.full(len(truss.points), region.axis_distance)
    placed = [e for e in truss.external if e.role != "clamped"]
    np.minimum.at(clearance, [e.node for e in placed], region.clearance(np.array([e.start for e in placed])))
    distance = region.clearance(truss.points)[truss.members]
    middle = region.clearance(truss.segments.mean(axis=1))
    chord = np.maximum(distance.max(axis=1), middle) < 1.5 * region.axis_distance
    return Margins(clearance, np.where(chord, chord_stress, strut_stress))


def fit(site: Site, truss: Truss, margins: Margins, *, fine: bool = False, give_up: float = np.inf) -> Truss | None:
    """The fitted truss, or None if it cannot be brought into balance and within the rules at a cost under `give_up`."""
    if not len(truss.members):
        return None
    limits, size, scale = Limits(site, truss, margins), site.region.size, site.force_scale
    coordinates, (a, b) = 2 * limits.nodes, truss.members.T
    state = np.concatenate(
        [truss.points.ravel() / size, truss.forces / scale, *(e.force / scale for e in limits.clamped)]
    )
    price = np.where(truss.forces > 0, 1.0, -STRUT_COST)
    sinking = np.zeros((limits.nodes, 2))  # the way from a plate to its node is a member too, and a dear one
    for e in truss.external:
        sinking[e.node] += (
            0 if e.role == "clamped" else e.slide * norm(e.force) / scale * (2 * STRUT_COST if e.push > 0 else 1.5)
        )
    free = np.repeat(~(norm(truss.points[:, None] - site.pinned) < 1e-2).any(axis=1), 2)
    moves = free * FIRST_MOVE * site.region.limb / size * (0.25 if fine else 1)
    solver, last, steps = highs.new_solver(), np.zeros(coordinates), FINE_STEPS if fine else ROUGH_STEPS
    reference, breach, costs = None, np.inf, [np.inf]
    for step in range(steps + 1):
        points, forces, _ = limits.split(state)
        lengths = np.maximum(norm(points[b] - points[a]), 1e-9)
        cost = float(price * forces @ lengths)
        reference = reference or cost
        pull = (price * forces / lengths)[:, None] * (points[b] - points[a])
        gradient, nodal = np.zeros(len(state)), sinking.copy()
        np.add.at(nodal, b, pull)
        np.add.at(nodal, a, -pull)
        gradient[:coordinates], gradient[coordinates:][: limits.count] = nodal.ravel(), price * lengths
        shortest = np.full(limits.nodes, np.inf)
        np.minimum.at(shortest, truss.members.ravel(), np.repeat(lengths, 2))
        allowed = np.minimum(moves, 0.35 * np.repeat(shortest, 2))
        matrix, low, high, prices = limits.about(state, 1.5 * float(allowed.max()))
        unmet = np.maximum(np.maximum(low, -high), 0) * prices / TURN
        before, breach = breach, float(unmet[prices >= TURN].max(initial=0))
        settled = abs(cost - costs[-1]) < 3e-3 * cost and not fine and breach < BREACH[fine]
        if step == steps or settled or (fine and allowed.max() < 1e-6 and breach < BREACH[fine]):
            break
        hopeless = breach > max(0.75 * before, 5 * BREACH[False]) or (
            cost * scale * size > give_up and cost > 0.98 * costs[-1]
        )
        if step >= 3 and hopeless and not fine:
            return None
        costs.append(cost)
        lower, upper = np.full(len(state), -highs.INFINITY), np.full(len(state), highs.INFINITY)
        lower[:coordinates], upper[:coordinates] = -allowed, allowed
        lower[coordinates:][: limits.count] = np.where(price > 0, -forces, -highs.INFINITY)
        upper[coordinates:][: limits.count] = np.where(price < 0, -forces, highs.INFINITY)
        change = _step(solver, gradient / reference, (lower, upper), matrix, low, high, prices)
        if change is None:
            return None
        state = state + change
        moves = (
            moves
            * np.where(change[:coordinates] * last < 0, 0.5, 1.0)
            * (0.4 if step >= steps - (8 if fine else 3) else 1)
        )
        if fine and step >= steps - 8:
            moves = np.minimum(moves, 0.02 * site.region.limb / size * 0.3 ** (step - steps + 8))
        last = change[:coordinates]
    if breach > BREACH[fine]:
        return None
    points, forces, reactions = limits.split(state)
    found = {id(e): replace(e, force=force * scale) for e, force in zip(limits.clamped, reactions, strict=True)}
    return Truss(points * size, truss.members, forces * scale, tuple(found.get(id(e), e) for e in truss.external))


def _step(
    solver: object, gradient: Array, bounds: tuple[Array, Array], matrix: Array, low: Array, high: Array, prices: Array
) -> Array | None:
    """One linear program. A row that is not met at present may stay unmet, at its price."""
    column, row = np.nonzero(matrix.T)
    short, over = np.flatnonzero(low > 0), np.flatnonzero(high < 0)
    slack = len(short) + len(over)
    starts = np.append(np.searchsorted(column, np.arange(len(gradient))), len(row) + np.arange(slack + 1))
    columns = (
        starts,
        np.concatenate([row, short, over]),
        np.concatenate([matrix[row, column], np.ones(len(short)), -np.ones(len(over))]),
    )
    cost = np.concatenate([gradient, prices[short], prices[over]])
    highs.load(
        solver,
        cost,
        (np.append(bounds[0], np.zeros(slack)), np.append(bounds[1], np.full(slack, highs.INFINITY))),
        (low, high),
        columns,
    )
    found = highs.optimum(solver)
    return None if found is None else found[0][: len(gradient)]
