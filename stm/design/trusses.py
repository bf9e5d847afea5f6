"""`find_trusses`: the locator, held to a design code."""

from collections.abc import Sequence

from stm.actions.problem import Problem
from stm.codes.basis import Basis
from stm.design.code_criteria import code_criteria
from stm.detailing.layout.designer import Loaded
from stm.domain.stress_field import StressField
from stm.domain.vectors import Array
from stm.locate.locator import Search, locate
from stm.locate.sharing import reuse
from stm.truss.truss import Truss


def find_trusses(
    problem: Problem, field: StressField, basis: Basis, search: Search | None = None, tie_lines: Array | None = None
) -> list[Truss]:
    """Valid trusses for `problem` that follow `field`, the best first. Raises `NoTrussError` if there is none.

    `field` takes points (n, 2) and gives the stresses xx, yy, xy there. `tie_lines` are segments that have
    steel already.
    """
    return locate(problem, field, code_criteria(problem, basis, field), search, tie_lines)


def shared_truss(
    problem: Problem, field: StressField, basis: Basis, earlier: Sequence[Truss], search: Search, tie_lines: Array
) -> Truss | None:
    """One of the `earlier` trusses under this problem's loads, if any is valid and passes its checks."""
    if not earlier:
        return None
    return reuse(problem, field, code_criteria(problem, basis, field), earlier, search.simplicity, tie_lines)


def making_room(case: Loaded, beside: Sequence[Loaded], basis: Basis, search: Search, tie_lines: Array) -> list[Truss]:
    """As `find_trusses`, for a load case whose bars found no room `beside` those of the others."""
    problem, _, field = case
    assert field is not None
    return locate(problem, field, code_criteria(problem, basis, field, beside), search, tie_lines)
