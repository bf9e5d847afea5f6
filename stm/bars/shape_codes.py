"""The shape code of a piece and the letters of its legs, after BS 8666:2020.

A code stands for bends on one mandrel, but for the arc of 12 and the half circle of 13. Shapes with a sloping leg are
99, whose angles are given: their own codes fix an angle by an offset, which for a crank is open to two readings.
"""

from dataclasses import dataclass
from itertools import islice, product
from string import ascii_uppercase

from stm.bars.bending import Bend, is_half_circle
from stm.bars.pieces import Piece

OTHER = "99"
OPEN_SHAPES: dict[tuple[float, ...], str] = {(): "00", (90,): "11", (90, 90): "21", (90, -90): "23"}
LINKS: dict[tuple[float, ...], str] = {(90, 90, 90, 90, 90): "51", (135, 90, 90, 90, 135): "52"}
ALPHABET = ascii_uppercase.replace("R", "")  # R is a radius
SAME_LEG = 0.5  # mm


@dataclass(frozen=True)
class Shape:
    """`letters` name the legs from one end of the bar to the other, and `lengths` are their outside lengths."""

    code: str
    letters: tuple[str, ...]
    lengths: dict[str, float]


def leg_letters(count: int) -> tuple[str, ...]:
    """A to Z, and then AA, AB and on."""
    return tuple(islice(map("".join, product(["", *ALPHABET], ALPHABET)), count))


def shape_of(piece: Piece, bends: list[Bend]) -> Shape:
    code, legs = _code(piece, bends), piece.legs.tolist()
    letters = leg_letters(len(legs))
    if code in LINKS.values():  # A and B are its sides, and C and D its tails
        letters = tuple("CABABD" if legs[1] >= legs[2] else "CBABAD")
    lengths = dict(zip(letters, legs, strict=True))
    return Shape(code, letters, {letter: lengths[letter] for letter in leg_letters(len(lengths))})


def _code(piece: Piece, bends: list[Bend]) -> str:
    angles = tuple(round(bend.angle, 1) for bend in bends)
    if angles == (90, 90) and is_half_circle(bends[0], piece.straights[1], bends[1]):
        return "13"
    if any(bend.is_arc for bend in bends):
        return "12" if angles == (90,) else OTHER
    if angles in LINKS:
        tails_and_sides = piece.legs[[0, 1, 2]] - piece.legs[[5, 3, 4]]
        return LINKS[angles] if abs(tails_and_sides).max() < SAME_LEG else OTHER
    return OPEN_SHAPES.get(angles, OTHER)
