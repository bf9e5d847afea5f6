"""`cage.abs`: the bending schedule as BVBS 3.1, which bending machines read. It is always in mm and kg."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from stm.bars.bending import Bend, bends_of, is_half_circle, mandrel_of
from stm.bars.grades import grade_name
from stm.bars.pieces import Cage, Piece
from stm.codes.code import Code

LONGEST_NAME = 60


def write_bvbs(path: Path, cage: Cage, code: Code, project: str) -> None:
    records = (record(pieces[0], len(pieces), code, project) for pieces in cage.by_mark.values())
    path.write_bytes("".join(f"{line}\r\n" for line in records).encode("ascii"))


def record(piece: Piece, count: int, code: Code, project: str) -> str:
    """The header's length is the sum of the legs and arcs, as in the guideline. Its mass is that of the real bar."""
    db = piece.size.diameter
    straights, bends = _with_half_circles(piece.straights.tolist(), bends_of(piece, code))
    fields, lengths = zip(*_geometry(straights, bends, db), strict=True)
    header = (
        f"j{_ascii(project)}@rcage@i@p{piece.mark}@l{sum(lengths):.0f}@n{count}@e{piece.mass:.3f}@d{db:.3g}"
        f"@g{grade_name(piece.size, piece.fy)}@s{mandrel_of(bends) or code.mandrel(db):.0f}@v"
    )
    return with_checksum(f"BF2D@H{header}@G{'@'.join(fields)}@C")


def with_checksum(text: str) -> str:
    return f"{text}{96 - sum(text.encode('ascii')) % 32}@"


def _with_half_circles(straights: list[float], bends: list[Bend]) -> tuple[list[float], list[Bend]]:
    """A machine makes a half circle as one bend, where the cage has two corners."""
    kept, joined = straights[:1], list[Bend]()
    for bend, following in zip(bends, straights[1:], strict=True):
        if joined and is_half_circle(joined[-1], kept[-1], bend):
            joined[-1], kept[-1] = replace(bend, angle=joined[-1].angle + bend.angle), following
        else:
            joined.append(bend)
            kept.append(following)
    return kept, joined


def _geometry(straights: list[float], bends: list[Bend], db: float) -> Iterator[tuple[str, float]]:
    """The fields of each leg and each arc, with its length."""
    for before, straight, after in zip([None, *bends], straights, [*bends, None], strict=True):
        leg = round(_within_leg(before, db) + straight + _within_leg(after, db))
        angle = f"{round(after.angle, 1):g}" if after else "0"
        if after and after.is_arc:
            if leg:
                yield f"l{leg}@w0", leg
            yield f"r{round(after.radius)}@w{angle}@w0", round(after.radius) * math.radians(abs(after.angle))
        elif leg:
            yield f"l{leg}@w{angle}", leg


def _within_leg(bend: Bend | None, db: float) -> float:
    """A leg reaches to the outside of a bend on the mandrel, or to its crown past 90°; but ends where an arc starts."""
    if bend is None or bend.is_arc:
        return 0.0
    return (bend.radius + db) * math.tan(math.radians(min(abs(bend.angle), 90) / 2))


def _ascii(text: str) -> str:
    """@ ends a field, and the format has no way to escape it."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^ -?A-~]", "_", plain)[:LONGEST_NAME]
