"""`cage.json`: every piece of steel that is to be placed, in mm."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from stm.bars.pieces import Cage, Piece

FORMAT = 1


def write_cage(path: Path, cage: Cage) -> None:
    """A line for each piece, so that the file can be read and compared."""
    holes = [
        {"source": hole.source, "at": _plain(hole.at), "diameter": hole.diameter, "z": list(hole.z)}
        for hole in cage.holes
    ]
    bars = ",\n".join(f"  {json.dumps(_piece(piece))}" for piece in cage.pieces)
    head = f' "format": {FORMAT},\n "cover": {round(cage.cover, 3)},\n "holes": {json.dumps(holes)}'
    path.write_text(f'{{\n{head},\n "bars": [\n{bars}\n ]\n}}\n', encoding="utf-8")


def _piece(piece: Piece) -> dict[str, Any]:
    radii = _plain(piece.radii)
    return {
        "mark": piece.mark,
        "purpose": piece.purpose,
        "diameter": round(piece.size.diameter, 4),
        "points": _plain(piece.points),
        "bend_radius": radii if len(set(radii)) > 1 else max(radii, default=0.0),
        "ends": list(piece.ends),
    }


def _plain(values: object) -> list[Any]:
    return (np.round(np.asarray(values, float), 2) + 0.0).tolist()
