"""The locator and a design code, put together."""

from stm.design.basis import Basis
from stm.design.judge import make_judge
from stm.geometry import Array
from stm.layout.locator import Search, locate
from stm.problem import Problem, StressField
from stm.truss import Truss


def find_trusses(
    problem: Problem, field: StressField, basis: Basis, search: Search | None = None, tie_lines: Array | None = None
) -> list[Truss]:
    """Valid trusses for `problem` that follow `field`, the best first. Raises `NoTrussError` if there is none.

    `field` takes points (n, 2) and gives the stresses xx, yy, xy there. `tie_lines` are segments that have
    steel already.
    """
    return locate(problem, field, make_judge(problem, basis, field), search, tie_lines)
