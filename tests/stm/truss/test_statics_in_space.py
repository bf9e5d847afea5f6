"""Statics has no dimension: a tripod in a block of concrete, by the same code as a plane truss."""

from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

import stm
from stm.actions.external import ExternalForce
from stm.actions.reactions import balancing_reactions
from stm.domain.vectors import moment
from stm.ground_structure.effort import Effort
from stm.ground_structure.structure import connect, sight_lines
from stm.locate.least_cost import LeastCost
from stm.truss.proof import outside_members, unbalanced_nodes, uncovered_ties
from stm.truss.statics import solve_forces

LOAD, RADIUS, HEIGHT, UP = 3e6, 1200.0, 900.0, np.array([0.0, 0, 1])
TURNS = np.radians([90, 210, 330])
POINTS = np.vstack([np.column_stack([RADIUS * np.cos(TURNS), RADIUS * np.sin(TURNS), [0] * 3]), HEIGHT * UP])
LEGS, RING = [[0, 3], [1, 3], [2, 3]], [[0, 1], [1, 2], [2, 0]]
# Each leg is 1500 long, and takes a third of the load. Two ties at 30° to its thrust hold its foot.
LEG, TIE = -LOAD / 3 * 1500 / HEIGHT, LOAD / 3 * RADIUS / HEIGHT / (2 * np.cos(np.radians(30)))


@dataclass
class Block:
    """A solid that meets `Concrete`, as far as these tests ask."""

    low: tuple = (-1500, -1500, -150)
    high: tuple = (1500, 1500, 1050)
    size: float = 4400.0
    axis_distance: float = 150.0

    def clearance(self, points):
        return np.minimum(points - self.low, self.high - points).min(axis=-1)

    def least_clearance(self, segments):
        return self.clearance(segments).min(axis=1)

    def contains(self, segments):
        return self.admits(segments, 0)

    def admits(self, segments, margin):
        return self.least_clearance(segments) >= margin


def on_node(node, force, role="reaction"):
    return ExternalForce(f"{role} {node}", role, np.array(force, float), stm.Plate(POINTS[node], 0, UP), node, slide=UP)


def solved(members, force, ways):
    truss = stm.Truss(POINTS, np.array(members), np.zeros(len(members)), (on_node(3, force, "load"),))
    truss, degree = solve_forces(truss, [[[on_node(foot, way)] for way in ways] for foot in range(3)], 4400, LOAD)
    return truss.named(), degree


def test_a_tripod_on_rollers_with_a_ring_of_ties():
    truss, degree = solved(LEGS + RING, -LOAD * UP, [UP])
    assert (degree, truss.member_ids) == (0, ("S1", "S2", "S3", "T1", "T2", "T3"))
    assert truss.forces == approx([LEG] * 3 + [TIE] * 3)
    assert truss.strut_tie_angles == approx([np.degrees(np.arccos(0.8 * np.cos(np.radians(30))))] * 6)
    assert [*unbalanced_nodes(truss, LOAD), *outside_members(Block(), truss), *uncovered_ties(Block(), truss)] == []


def test_a_pinned_tripod_under_a_side_load():
    """By moments about the line through the other two feet, which is 1.5 radii from the first."""
    truss, _ = solved(LEGS, [0, 6e5, -LOAD], np.eye(3))
    first = LOAD / 3 + 6e5 * HEIGHT / (1.5 * RADIUS)
    assert sorted(truss.forces) == approx(np.array([first, *[(LOAD - first) / 2] * 2]) * -1500 / HEIGHT)


def test_the_proof_refuses_a_tripod_that_cannot_stand_or_does_not_fit():
    assert len(list(unbalanced_nodes(solved(LEGS, -LOAD * UP, [UP])[0], LOAD))) == 4
    truss, _ = solved(LEGS + RING, -LOAD * UP, [UP])
    assert len(list(outside_members(Block(high=(1500, 1500, 800)), truss))) == 3
    assert len(list(uncovered_ties(Block(low=(-1500, -1500, -100)), truss))) == 3


def test_reactions_balance_a_load_off_centre():
    """On three feet, they are in proportion to the load's barycentric coordinates."""
    shares, force = np.array([0.5, 0.3, 0.2]), -LOAD * UP
    holds = np.array([[1, 1, 1, 0, 0, 0], [0, 1, 1, 0, 0, 0], [0, 0, 1, 0, 0, 0]])
    applied = np.append(force, moment(shares @ POINTS[:3], force))
    found = balancing_reactions(POINTS[:3], holds, applied, np.zeros((3, 6)), np.ones(3))
    assert found == approx(np.outer(shares * LOAD, np.eye(6)[2]), abs=1e-3)
    with pytest.raises(stm.TrussError, match="free to move"):
        balancing_reactions(POINTS[:2], holds[:2], applied, np.zeros((2, 6)), np.ones(2))


def test_the_linear_program_finds_the_tripod_among_other_members():
    points = np.vstack([POINTS, POINTS[:3] + HEIGHT * UP, [[0, 0, HEIGHT / 2]]])
    load_nodes = [on_node(3, -LOAD * UP, "load"), *(on_node(foot, LOAD / 3 * UP) for foot in range(3))]
    pairs = sight_lines(Block(), points, 75)
    structure = connect(points, pairs, np.ones(len(pairs), bool), load_nodes)
    least = LeastCost(structure, [], [], 4400, LOAD, Effort())
    truss = least.program.truss(*least.minimise(np.where(structure.sign > 0, 1, 0.15) * structure.lengths / 4400))
    assert truss.forces == approx([LEG] * 3 + [TIE] * 3)
