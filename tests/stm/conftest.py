import copy

import pytest

import pipelines

PILES = [[x, y] for x in (375, 1725) for y in (375, 1725)]
CAP = pipelines.read_case("four-piles").data | {"units": {"moment": "kN*m"}, "analysis": {"mesh_size": 300}}


@pytest.fixture
def cap():
    """2850 kN on a column of 500, over four piles of 450 that are 1350 apart; 800 deep, on a coarse mesh."""
    return copy.deepcopy(CAP)


@pytest.fixture
def pyramid(cap):
    """The same with one node 600 over its ties, which so take 712.5 · 675 / 600 kN; and eight ⌀20 on each side."""
    ring = ("A", "B"), ("B", "D"), ("D", "C"), ("C", "A")
    cap["nodes"] = [{"id": name, "at": [*at, 125]} for name, at in zip("ABCD", PILES, strict=True)]
    cap["nodes"].append({"id": "E", "at": [1050, 1050, 725]})
    cap["members"] = [{"id": a + b, "nodes": [a, b]} for a, b in (*ring, *((name, "E") for name in "ABCD"))]
    row = {"count": 8, "diameter": 20, "ends": ["hook", "hook"]}
    cap["bars"] = [row | {"from": [60, at, 105], "to": [2040, at, 105], "step": [0, 80, 0]} for at in (375, 1725)]
    cap["bars"] += [row | {"from": [at, 60, 125], "to": [at, 2040, 125], "step": [80, 0, 0]} for at in (375, 1725)]
    cap["reactions"] = [{"support": k, "force": [0, 0, 712.5]} for k in range(4)]
    return cap
