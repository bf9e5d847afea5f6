"""The member, its trusses and its bars as a layered DXF drawing, in the case's unit of length."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import bbox

from fem.formats.dxf_curves import OWN_OUTLINE, UNITS
from pipelines.case.case import Case
from pipelines.drawing.view import on_one_line
from pipelines.figures.callouts import bar_callout
from pipelines.results.case_result import AnyResult, in_space
from stm.domain.vectors import Array

# AutoCAD's colour index of each layer.
COLOURS = {
    "OUTLINE": 7,
    "SECTIONS": 8,
    "REGIONS": 8,
    "TENDONS": 6,
    "STRUTS": 5,
    "TIES": 1,
    "NODES": 7,
    "LABELS": 7,
    "BARS": 3,
    "BAR-LABELS": 3,
}
WINDOW = 4 / 3  # the width over the height of the window that a drawing opens in
MARGIN = 1.05


def _layer_suffixes(load_cases: Sequence[str]) -> dict[str, str]:
    """One for each load case, in the letters that every CAD program takes. Their case does not tell layers apart."""
    suffixes: dict[str, str] = {}
    for name in load_cases:
        plain = re.sub(r"[^0-9A-Za-z_]+", "-", name)[:200]
        options = (plain if k == 1 else f"{plain}-{k}" for k in count(1))
        suffixes[name] = next(o for o in options if o.lower() not in map(str.lower, suffixes.values()))
    return suffixes


def cad_text(text: str) -> str:
    """So that CAD shows it as it is: %% starts a code, %< a field, ^ a control character, and \\U+ any letter."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", on_one_line(text)).replace("^", "^ ")
    return (text.replace("%", "%%%") if re.search("%[%<]", text) else text).replace("⌀", "%%c")


def new_document(case: Case) -> Any:
    """In the case's unit of length, and marked so that its outline can be read as a geometry again."""
    unit = case.units.size("length")
    document = ezdxf.new("R2010", units=next((code for code, size in UNITS.items() if np.isclose(size, unit)), 0))
    document.header.custom_vars.append(OWN_OUTLINE, "OUTLINE")
    return document


def save_document(document: Any, path: Path) -> None:
    """With its extents, and so that it opens on a view of the whole drawing."""
    space = document.modelspace()
    box = bbox.extents(space, fast=True)
    space.dxf.extmin, space.dxf.extmax = box.extmin, box.extmax
    view = document.set_modelspace_vport(MARGIN * max(box.size.y, box.size.x / WINDOW), box.center.vec2)
    view.dxf.aspect_ratio = WINDOW
    document.saveas(path)


def write_dxf(path: Path, result: AnyResult) -> None:
    case, unit = result.case, result.case.units.size("length")
    document = new_document(case)
    space, letter = document.modelspace(), case.shape.size / 120
    document.linetypes.add("DASHED", np.multiply([3, 2, -1], letter / unit).tolist())
    suffixes = _layer_suffixes([*case.load_cases, *case.repeats])

    def on(layer: str, load_case: str = "") -> dict[str, str]:
        name = layer + (f"-{suffixes[load_case]}" if load_case else "")
        if name not in document.layers:
            document.layers.add(name, color=COLOURS[layer], linetype="DASHED" if layer == "STRUTS" else "Continuous")
        return {"layer": name}

    def scaled(points: object) -> list[list[float]]:
        return (np.asarray(points, float) / unit).tolist()

    def label(text: str, at: Array, attributes: dict[str, str]) -> None:
        space.add_text(
            cad_text(text),
            height=letter / unit,
            dxfattribs=attributes | {"insert": scaled(at + letter / 2)},
        )

    for ring in (case.shape.outline, *case.shape.openings):
        space.add_lwpolyline(scaled(ring), close=True, dxfattribs=on("OUTLINE"))
    for circle in case.shape.circles:
        space.add_circle(scaled(circle.at), circle.diameter / 2 / unit, dxfattribs=on("OUTLINE"))
    for section in case.sections:
        space.add_lwpolyline(scaled(section.polygon.exterior.coords[:-1]), close=True, dxfattribs=on("SECTIONS"))
    for part in case.shape.parts:
        space.add_lwpolyline(scaled(part.outline), close=True, dxfattribs=on("REGIONS"))
    for tendon in case.tables.tendons:
        space.add_lwpolyline(scaled(tendon.points), dxfattribs=on("TENDONS"))
    design = None if in_space(result) else result.design
    for row in design.steel.cross_ties if design else ():
        for point in row.points:
            space.add_circle(scaled(point), row.diameter / 2 / unit, dxfattribs=on("BARS"))
    for found in result.load_cases:
        if found.verdict is not None:
            truss, name = found.verdict.truss, found.name if len(result.load_cases) > 1 else ""
            for member, segment, force in zip(truss.member_ids, truss.segments, truss.forces, strict=True):
                space.add_line(*scaled(segment), dxfattribs=on("TIES" if force > 0 else "STRUTS", name))
                label(f"{member} {case.units.show(force, 'force')}", segment.mean(axis=0), on("LABELS", name))
            for node, point in zip(truss.node_ids, truss.points, strict=True):
                space.add_point(scaled(point), dxfattribs=on("NODES", name))
                label(node, point, on("LABELS", name))
    if in_space(result):
        for pad in dict.fromkeys(case.pads.values()):
            space.add_polyline3d(scaled(pad.rim), close=True, dxfattribs=on("SECTIONS"))
        bars = next(found.verdict.steel.segments for found in result.load_cases if found.verdict)
    else:
        bars = [bar.segment for bar in design.steel.bars] if design else [(bar.start, bar.end) for bar in case.bars]
    for ends in bars:
        space.add_line(*scaled(ends), dxfattribs=on("BARS"))
    for bars in design.schedule if design else ():
        label(
            f"{bars.mark}: {bar_callout(bars, case.units)}",
            0.7 * bars.points[0] + 0.3 * bars.points[1],
            on("BAR-LABELS"),
        )
    save_document(document, path)
