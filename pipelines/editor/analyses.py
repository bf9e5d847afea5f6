"""The last few members' elastic analyses. A truss is steered in them, and a run that changes only it starts there."""

import json
import pickle
import threading
from collections.abc import Collection
from typing import Any

import numpy as np

from pipelines.case.case import make_case
from pipelines.commands.problems import drawn_truss
from pipelines.commands.steering import with_node
from pipelines.editor.document import Document
from pipelines.editor.scene import Scene, truss_scene
from pipelines.errors import CaseError

MOST_KEPT = 3
OF_THE_TRUSS = "nodes", "members"


def input_key(document: Document, data: dict[str, Any], without: Collection[str] = ()) -> str:
    tables = {key: table for key, table in data.items() if key not in without}
    return json.dumps([str(document.folder), document.name, document.stamp(data), tables], sort_keys=True)


class Analyses:
    def __init__(self) -> None:
        self.kept, self.lock = dict[str, dict[str, bytes]](), threading.Lock()
        self.opened: tuple[bytes, Any] = b"", None

    def of(self, document: Document, data: dict[str, Any]) -> dict[str, bytes]:
        """By name, pickled. A run adds to them."""
        key = input_key(document, data, (*OF_THE_TRUSS, "title", "search"))
        with self.lock:
            self.kept[key] = found = self.kept.pop(key, {})
            self.kept = dict(list(self.kept.items())[-MOST_KEPT:])
        return found

    def steered(
        self, document: Document, data: dict[str, Any], name: str, move: tuple[str, list[float]] | None, follow: bool
    ) -> Scene:
        """The truss that `data` draws for one load case, after a `move` of one node, which the others may `follow`."""
        if (pickled := self.of(document, data).get("steering")) is None:
            raise CaseError("this member has not been analysed yet")
        if (opened := self.opened)[0] is not pickled:
            opened = self.opened = pickled, pickle.loads(pickled)
        alone, steerings = opened[1]
        drawn = {key: [row for row in data.get(key, []) if row.get("case") in (None, name)] for key in OF_THE_TRUSS}
        drawn = {key: [row | {"case": name} for row in rows] for key, rows in drawn.items()}
        case = make_case(alone | drawn, folder=document.folder, source=document.name)
        if name not in steerings or (drawing := drawn_truss(case, name)) is None:
            raise CaseError(f"no truss is drawn for '{name}'")
        moved = move and (move[0], np.multiply(move[1], case.units.size("length")))
        if moved and len(drawing.nodes.get(moved[0], ())) != len(moved[1]):
            raise CaseError(f"there is no node '{moved[0]}' with {len(moved[1])} coordinates")
        if follow:
            return truss_scene(case, name, steerings[name].balanced(drawing, moved))
        return truss_scene(case, name, steerings[name].tried(with_node(drawing, *moved) if moved else drawing))
