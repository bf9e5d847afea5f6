"""The sizes at which the overloaded concrete of a plane member might pass. They are a guess until they are tried."""

import math
from collections.abc import Iterator, Sequence

from pipelines.case.case import Case
from stm.checks.check import NOTHING_THERE
from stm.checks.kinds import Kind
from stm.checks.verdict import AnyVerdict
from stm.domain.tolerances import DRAWN

SPARE = 1.03  # for the weight that comes with more concrete
METRIC_STEP, IMPERIAL_STEP = 10.0, 12.7  # mm
THICKNESS = "geometry.thickness"


def larger_sizes(case: Case, verdicts: Sequence[AnyVerdict], widen: bool) -> dict[str, float]:
    """By key, in mm. Every capacity of the concrete grows in step with the thickness, or with its plate.

    If only bearings fail, it may `widen` those instead.
    """
    sizes, step = dict[str, float](), IMPERIAL_STEP if case.units.are_imperial else METRIC_STEP
    failed = [check for verdict in verdicts for check in verdict.checks if check.is_on_concrete and not check.ok]
    if any(check.breadth is None or check.ratio >= NOTHING_THERE for check in failed):
        return {}
    at_bearings = widen and all(check.kind is Kind.BEARING for check in failed)
    for check in failed:
        widths = list(_widths(case, check.place.source)) if at_bearings else []
        own = [(key, size) for key, size in _breadths(case) if abs(size - (check.breadth or 0.0)) < DRAWN]
        for key, size in widths or own or [(THICKNESS, case.shape.thickness)]:
            sizes[key] = max(sizes.get(key, 0.0), step * math.ceil(SPARE * size * check.ratio / step))
    broadest = max((size for key, size in sizes.items() if key.endswith(".breadth")), default=0.0)
    if not case.shape.parts and broadest > sizes.get(THICKNESS, case.shape.thickness):
        sizes[THICKNESS] = broadest
    return sizes


def _breadths(case: Case) -> Iterator[tuple[str, float]]:
    """Each size through the thickness that the case gives."""
    tables = case.tables
    yield THICKNESS, case.shape.thickness
    yield from ((f"regions[{k}].thickness", row.thickness) for k, row in enumerate(tables.regions) if row.thickness)
    yield from ((f"loads[{k}].breadth", row.breadth) for k, row in enumerate(tables.loads) if row.breadth)
    yield from ((f"supports[{k}].breadth", row.breadth) for k, row in enumerate(tables.supports) if row.breadth)


def _widths(case: Case, source: str | None) -> Iterator[tuple[str, float]]:
    """The width of a plate, in each row that has it."""
    rows = {f"loads[{k}]": (row.at, row.width) for k, row in enumerate(case.tables.loads)}
    rows |= {f"supports[{k}]": (row.at, row.width) for k, row in enumerate(case.tables.supports)}
    yield from ((f"{key}.width", plate[1]) for key, plate in rows.items() if plate == rows.get(source or ""))
