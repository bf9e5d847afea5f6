"""A cheap and simple truss of a ground structure in space, which keeps the rules on angles and crossings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from stm.actions.space_problem import SpaceProblem
from stm.domain.solid_symmetry import member_groups, symmetries
from stm.domain.tolerances import EXACTLY_ALONG, NO_FORCE, NO_PULL, ON_A_LINE
from stm.domain.vectors import Array, norm
from stm.ground_structure import highs
from stm.ground_structure.effort import Effort
from stm.ground_structure.program import Optimum, Program
from stm.ground_structure.search_settings import ANY_FORCE, OVER_THE_LEAST, WORTH_A_COLUMN
from stm.space_search import settings
from stm.space_search.grid import Candidates
from stm.truss.space.proof import crossing_pairs
from stm.truss.truss import Truss


class LeastCostInSpace:
    """With the `capacities` of its members, it finds the largest load that they carry, and the cheapest truss for that.

    Struts keep `angle` from ties, in degrees. If `strict`, a strut also keeps `FLATTEST` from the plane of the ties
    that it meets.
    """

    def __init__(
        self, problem: SpaceProblem, found: Candidates, angle: float, strict: bool, capacities: Array | None = None
    ) -> None:
        self.solid, self.structure, self.strict = problem.solid, found.structure, strict
        self.effort, self.shallow = Effort(settings.EFFORT), np.cos(np.radians(angle + OVER_THE_LEAST))
        structure, scale, size = found.structure, problem.total_load, problem.solid.size
        nodal = np.zeros(structure.points.shape)
        for e in structure.load_nodes:
            nodal[e.node] += e.force
        loaded = nodal.any(axis=1)
        turns = symmetries(self.solid, structure.points[loaded], nodal[loaded], settings.NEGLIGIBLE * scale)
        groups = member_groups(self.solid, turns, structure.points, structure.members, structure.sign)
        self.program = program = Program(structure, (), size, scale, groups)
        rows, right = program.members.shape[0], program.loads / scale
        self.column = np.full(len(groups), -1)
        self.column[groups >= 0] = np.unique(groups[groups >= 0], return_inverse=True)[1]
        self.base = self.cost = program.images.T @ found.cost / size
        self.counts, self.upper = program.images.sum(axis=0), np.full(len(self.base), ANY_FORCE)
        self.banned, self.grows = np.zeros(len(self.base), bool), capacities is not None
        if capacities is not None:
            np.minimum.at(self.upper, self.column[groups >= 0], capacities[groups >= 0] / scale)

        slack = sparse.eye_array(rows, format="csc")[:, np.flatnonzero(np.repeat(loaded, 3))]
        own = sparse.hstack([sparse.csc_array(-right[:, None] * self.grows), slack, -slack], format="csc")
        cost = np.append(-settings.CARRIED * self.grows, np.full(2 * slack.shape[1], settings.OUT_OF_BALANCE))
        upper = np.append(ANY_FORCE / 10 * self.grows, np.full(2 * slack.shape[1], highs.INFINITY))
        program.start(own, cost, upper, 0.0, right * (not self.grows), primal=False)
        program.solver.setOptionValue("primal_feasibility_tolerance", settings.NEGLIGIBLE)
        lengths = program.images.T @ np.where(structure.sign > 0, 0.0, structure.lengths) / self.counts
        program.bring_in(np.argsort(lengths, kind="stable")[: settings.ALL_AT_ONCE], self.cost, self.upper)

    def trusses(self, simplicity: float) -> Iterator[Truss]:
        """The cheapest, and then ones with fewer members. Each carries the problem's own load."""
        if (sizes := self._within_the_rules()) is None:
            return
        yield self._truss(sizes)
        for k in range(settings.ROUNDS if simplicity and not self.grows else 0):
            used = sizes > 0
            charge = simplicity * (self.base @ sizes) / self.counts[used].sum() * self.counts
            self.cost = self.base + charge / (sizes + np.median(sizes[used]) * 0.5 ** (k + 1))
            self.program.set_costs(self.cost)
            if (lighter := self._within_the_rules()) is None:
                return
            if ((lighter > 0) != used).any():
                yield self._truss(lighter)
            sizes = lighter
        tried: set[int] = set()
        for _ in range(settings.REMOVALS if simplicity and not self.grows else 0):
            light = [
                k for k in np.argsort(sizes, kind="stable")[np.count_nonzero(sizes <= 0) :].tolist() if k not in tried
            ]
            if not light:
                return
            before = self.banned.copy()
            tried.add(light[0])
            self._ban(before | (np.arange(len(sizes)) == light[0]))
            other = self._within_the_rules(settings.MOST_BANS // 10)
            if other is not None and self._merit(other, simplicity) < self._merit(sizes, simplicity):
                yield self._truss(sizes := other)
            else:
                self._ban(before)

    def _merit(self, sizes: Array, simplicity: float) -> float:
        return float(np.log(self.base @ sizes) + simplicity * np.log(len(self._truss(sizes).members)))

    def _ban(self, banned: Array) -> None:
        changed = np.flatnonzero((banned != self.banned)[self.program.in_use])
        self.banned = banned
        self.program.set_upper(changed, (self.upper * ~banned)[self.program.in_use[changed]])

    def _solved(self) -> tuple[float, Array] | None:
        """The cost, and the force of each column for a load of 1. Members come in as the duals ask for them."""
        program = self.program
        optimum: Optimum | None
        while (optimum := program.solve(self.effort)) is not None:
            gains = (program.members.T @ optimum.duals - self.cost) / self.cost * ~self.banned
            gains[program.in_use] = 0.0
            if not (count := min(np.count_nonzero(gains > WORTH_A_COLUMN), settings.NEW_COLUMNS)):
                break
            program.bring_in(np.argsort(-gains, kind="stable")[:count], self.cost, self.upper)
        factor = optimum.own[0] if optimum and self.grows else 1.0
        if optimum is None or optimum.own[1:].sum() > NO_PULL / 10 * factor or factor < NO_PULL:
            return None
        sizes = np.zeros(len(self.cost))
        sizes[program.in_use] = np.where(optimum.groups > NO_FORCE * 10 * factor, optimum.groups / factor, 0.0)
        return (optimum.cost, sizes) if sizes.any() else None

    def _within_the_rules(self, most: int = settings.MOST_BANS) -> Array | None:
        """Of the two ways out of the gravest conflict, the cheaper is taken, until none is left."""
        found = self._solved()
        for _ in range(most):
            if found is None or not (ways := self._conflict(self.program.images @ found[1])):
                return None if found is None else found[1]
            before, tried = self.banned, []
            for members in ways:
                self._ban(before | np.isin(np.arange(len(before)), self.column[members]))
                if each := self._solved():
                    tried.append((each, self.banned))
            found, banned = min(tried, key=lambda pair: pair[0][0], default=(None, before))
            self._ban(banned)
        return None

    def _conflict(self, sizes: Array) -> list[Array]:
        """Two sets of members, one of which must go; or none."""
        structure, used = self.structure, np.flatnonzero(sizes)
        truss = Truss(structure.points, structure.members[used], (sizes * structure.sign)[used], ())
        node, strut, tie = truss.strut_tie_pairs.T
        away = [self._away(used[members], node) for members in (strut, tie)]
        if (close := np.flatnonzero(self._too_close(*away))).size:
            k = close[np.argmax(np.round(np.minimum(sizes[used[strut]], sizes[used[tie]])[close], 6))]
            leaving = np.flatnonzero((structure.members == node[k]).any(axis=1) & (structure.sign < 0))
            return [leaving[self._too_close(self._away(leaving, node[k]), away[1][k])], used[tie[k : k + 1]]]
        struts = used[truss.struts]
        pairs = struts[crossing_pairs(structure.points, structure.members[struts], self.solid.axis_distance / 4)]
        return list(pairs[np.argmax(np.round(sizes[pairs].min(axis=1), 6))][:, None]) if len(pairs) else []

    def _away(self, members: Array, node: Array) -> Array:
        return self.structure.headings[members] * np.where(self.structure.members[members, 0] == node, 1, -1)[:, None]

    def _too_close(self, struts: Array, ties: Array) -> Array:
        cosine, rise = (struts * ties).sum(axis=-1), np.abs(struts[:, self.solid.across])
        flat = (
            (rise > EXACTLY_ALONG)
            & (rise < np.sin(settings.FLATTEST))
            & (np.abs(ties[..., self.solid.across]) < EXACTLY_ALONG)
        )
        return (cosine > self.shallow) | (flat & (cosine > np.sqrt(0.5) - NO_PULL) & self.strict)

    def _truss(self, sizes: Array) -> Truss:
        return tidied(self.program.truss(self.program.images @ sizes * self.program.scale, np.zeros(0)))


def tidied(truss: Truss) -> Truss:
    """Named, with no idle node, and with members that only go on through a node made one."""
    members, forces = truss.members.tolist(), truss.forces.tolist()
    loaded = {e.node for e in truss.external if e.force.any()}
    for node in set(truss.members.ravel().tolist()) - loaded:
        own = [k for k, pair in enumerate(members) if node in pair]
        ends = [sum(members[k]) - node for k in own]
        if len(own) == 2 and norm(np.cross(*(truss.points[ends] - truss.points[node]))) < ON_A_LINE * norm(
            np.ptp(truss.points[ends], axis=0)
        ):
            members[own[0]] = ends
            del members[own[1]], forces[own[1]]
    kept = np.unique(members)
    number = {old: new for new, old in enumerate(kept.tolist())}
    external = tuple(replace(e, node=number[e.node]) for e in truss.external if e.node in number)
    return Truss(truss.points[kept], np.searchsorted(kept, members), np.array(forces), external).named()
