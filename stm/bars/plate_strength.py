"""What the steel plates on the ends of bars can take.

No concrete code sizes the plate itself. It is of the weakest structural steel, S235 or A36, and bends plastically.
"""

import math
from collections.abc import Sequence

from stm.bars.bars import Bar
from stm.codes.basis import Basis
from stm.codes.rule import Resistance, Rule

PLATE_FY, PLATE_PHI = 235.0, 0.9  # MPa, and φ in bending
WELD_STRESS = 360 / math.sqrt(3) / 0.8  # MPa on the throat: fu / √3 βw of EN 1993-1-8 4.5.3.3, for S235
WELD_GAMMA = 1.25  # γM2


def _area(bars: Sequence[Bar], offsets: Sequence[float]) -> float:
    """The plates of several layers make one where they overlap."""
    plates = [bar.plate for bar in bars if bar.plate]
    covered, top = 0.0, -math.inf
    for low, high in sorted((at - p.height / 2, at + p.height / 2) for at, p in zip(offsets, plates, strict=True)):
        covered, top = covered + max(high - max(low, top), 0.0), max(top, high)
    return covered * min(plate.breadth for plate in plates)


def _overhang(bar: Bar, spacing: float) -> float:
    """The longest cantilever of the plate from a bar: in the member's plane, between the bars, or beyond them."""
    assert bar.plate is not None
    spacing = min(spacing, bar.plate.breadth / (bar.count - 1)) if bar.count > 1 else 0.0
    sides = bar.plate.height, spacing, bar.plate.breadth - (bar.count - 1) * spacing
    return max((max(sides) - bar.diameter) / 2, 1.0)


def plate_resistances(
    basis: Basis, bars: Sequence[Bar], offsets: Sequence[float], spacings: Sequence[float], stress: Rule
) -> dict[str, Resistance]:
    """The force that the plates of these layers can take, in each way that they could fail.

    The layers lie `offsets` aside, with `spacings` between their bars. `stress` is what the concrete can bear.
    """
    area, nominal = _area(bars, offsets), basis.code.nominal
    plates = [(bar, bar.plate, _overhang(bar, s)) for bar, s in zip(bars, spacings, strict=True) if bar.plate]
    _, weakest, overhang = min(plates, key=lambda row: row[1].thickness / row[2])
    terms = {"φ": 1.0 if nominal else PLATE_PHI, "fy": PLATE_FY, "t": weakest.thickness, "m": overhang}
    pressure = terms["φ"] * PLATE_FY * weakest.thickness**2 / (2 * overhang**2)
    throat = sum(2 * bar.count * math.pi * bar.diameter * plate.weld for bar, plate, _ in plates)
    weld = WELD_STRESS / (1.0 if nominal else WELD_GAMMA)
    return {
        "bearing": stress.on(Ap=area),
        "bending": Rule(pressure, "plastic plate", "{φ} · {fy} · ({t})² / (2 · ({m})²)", terms).on(Ap=area),
        "weld": Rule(weld, "fillet weld", "{f}", {"f": weld}).on(Aw=throat),
    }
