"""A dragged node, and the nodes that follow it. The expected shapes and forces are those of graphic statics."""

import numpy as np
import pytest
from pytest import approx

import pipelines
from pipelines.api.steps import watched_run
from pipelines.commands.observer import Observer
from pipelines.commands.problems import drawn_truss, make_basis, make_problem
from pipelines.commands.progress import silent
from pipelines.commands.space.problems import Setting
from pipelines.commands.steering import Steering, with_node
from pipelines.output.case_files import with_trusses


def steering(data, nodes, members):
    rows = {"nodes": [{"id": name, "at": at} for name, at in nodes.items()]}
    case = pipelines.make_case(data | rows | {"members": [{"id": m, "nodes": list(m)} for m in members.split()]})
    problem = Setting(case).problem("default") if hasattr(case, "space") else make_problem(case, "default")
    return Steering(problem, make_basis(case), None), drawn_truss(case, "default")


def of(trial):
    truss = trial.truss
    return dict(zip(truss.node_ids + truss.member_ids, [*truss.points.tolist(), *(truss.forces / 1e3)], strict=True))


@pytest.fixture
def arch(beam):
    """Reactions of 550 and 350 kN, and so moments of 550 and 350 kN·m under the loads. It is a mechanism."""
    beam["loads"] = [{"at": [x, 2000], "width": 300, "force": [0, -p]} for x, p in ((1250, 2050 / 3), (2750, 650 / 3))]
    nodes = {"A": [250, 100], "B": [3750, 100], "C": [1250, 100 + 1760], "D": [2750, 100 + 1120]}
    return steering(beam, nodes, "AB AC CD DB")


def test_an_arch_keeps_the_shape_of_its_moment_diagram(arch):
    trial = arch[0].balanced(arch[1], ("C", np.array([1300, 1640])))
    found = of(trial)
    assert (trial.fault, found["C"]) == (None, approx([1250, 1640], abs=0.1))
    assert found["A"][1] == approx(found["B"][1], abs=1e-3)
    assert (found["D"][1] - found["A"][1]) / (1640 - found["A"][1]) == approx(350 / 550, rel=1e-4)
    assert found["AB"] == approx(550e3 / (1640 - found["A"][1]), rel=1e-4)


def test_alone_it_leaves_the_truss_out_of_balance_until_that_is_balanced(arch):
    moved = with_node(arch[1], "C", np.array([1250, 1500]))
    trial = arch[0].tried(moved)
    assert ("out of balance" in str(trial.fault), {2, 3} <= trial.left_over.keys(), trial.checks) == (True, True, ())
    assert arch[0].balanced(moved).fault is None


def test_a_truss_that_no_shape_can_balance_shows_what_is_left_over(beam):
    steered, drawing = steering(beam, {"A": [250, 100], "B": [3750, 100], "C": [2000, 1850]}, "AB AC")
    trial = steered.balanced(drawing, ("C", np.array([2000, 1700])))
    assert (of(trial)["C"], 2 in trial.left_over) == ([2000, 1700], True)


def test_a_tie_that_is_dragged_onto_a_face_is_refused(arch):
    assert "AB is a tie on a face" in str(arch[0].balanced(arch[1], ("A", np.array([250, 0]))).fault)


def test_a_cut_shares_out_its_moment_anew(beam):
    beam |= {"units": {"moment": "kN*m"}, "supports": []}
    beam["cuts"] = [{"at": [x, 1000], "width": 2000, "moment": m} for x, m in ((0, -900), (4000, 900))]
    del beam["loads"]
    nodes = {"A": [0, 100], "B": [4000, 100], "C": [0, 1900], "D": [4000, 1900]}
    steered, drawing = steering(beam, nodes, "AB CD")
    found = of(steered.balanced(drawing, ("C", np.array([50, 1600]))))
    assert found["C"] == approx([0, 1600], abs=0.5)
    assert found["AB"] == approx(900e3 / (found["C"][1] - found["A"][1]), rel=1e-3)


def test_the_ties_of_a_pile_cap_rise_together():
    piles = dict(zip("ABCD", ([375, 375, 125], [1725, 375, 125], [1725, 1725, 125], [375, 1725, 125]), strict=True))
    cap = pipelines.read_case("four-piles").data
    steered, drawing = steering(cap, piles | {"E": [1050, 1050, 700]}, "AB BC CD DA AE BE CE DE")
    found = of(steered.balanced(drawing, ("A", np.array([375, 375, 200]))))
    assert [found[name][2] for name in "ABCD"] == approx([200] * 4, abs=0.5)
    assert found["BC"] == approx(2850 / 4 * 675 / (found["E"][2] - found["A"][2]), rel=1e-3)


def test_the_checks_before_the_bars_are_those_of_the_design(example):
    result = example("deep-beam")
    (found,) = result.load_cases
    steered = Steering(found.verdict.model.problem, make_basis(result.case), found.stress)
    trial = steered.checked(found.verdict.truss)
    final = {(c.subject.name, c.kind, str(c.place)): c.ratio for c in found.verdict.checks}
    assert {c.kind for c in trial.checks} >= {"strut", "bearing", "angle"}
    assert [c.ratio for c in trial.checks] == approx(
        [final[c.subject.name, c.kind, str(c.place)] for c in trial.checks]
    )


def test_a_kept_analysis_gives_the_result_of_a_new_one(beam):
    class Keeper(Observer):
        def analysis(self, name, solve):
            return kept[name] if name in kept else kept.setdefault(name, solve())

    kept, beam = {}, beam | {"bars": [{"from": [50, 100], "to": [3950, 100], "count": 4, "diameter": 25}]}
    first = watched_run(pipelines.make_case(beam), silent, Keeper())
    drawn = pipelines.make_case(with_trusses(first.case, {"default": first.load_cases[0].verdict}))
    assert len(kept) == 2
    assert watched_run(drawn, silent, Keeper()).to_dict() == pipelines.run(drawn).to_dict()
