"""A result as a case file again: with its truss drawn, or with its designed bars too."""

import copy
import math
from collections.abc import Container, Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from fem.model.shape import Shape
from pipelines.case.case import Case
from pipelines.case.files import beside
from pipelines.case.units import Units
from stm.actions.self_weight import SELF_WEIGHT
from stm.bars.bars import Steel
from stm.checks.verdict import AnyVerdict
from stm.detailing.layout.designer import Design
from stm.domain.vectors import Array
from stm.truss.truss import Truss, face_point, resultant_of


def in_lengths(case: Case, values: Array | float) -> Any:
    return as_lengths(case.units, values)


def as_lengths(units: Units, values: object) -> Any:
    """In the case's unit, to a ten-thousandth of a millimetre: a mechanism balances only in its own shape."""
    size = units.size("length")
    return np.round(np.asarray(values, float) / size, 4 + int(np.ceil(np.log10(size)))).tolist()


def shape_keys(units: Units, shape: Shape) -> dict[str, Any]:
    """Those of `[geometry]` that take the place of a drawing."""
    return {
        "outline": as_lengths(units, shape.outline),
        "openings": [as_lengths(units, ring) for ring in shape.openings],
        "circles": [{"at": as_lengths(units, c.at), "diameter": as_lengths(units, c.diameter)} for c in shape.circles],
    }


def with_trusses(case: Case, verdicts: Mapping[str, AnyVerdict]) -> dict[str, Any]:
    """The whole case, standing alone, with a drawn truss for each of these load cases."""
    data = {key: copy.deepcopy(value) for key, value in case.data.items() if key not in ("nodes", "members")}
    data = {"title": case.title, **data}
    if "dxf" in data["geometry"]:
        kept = {key: value for key, value in data["geometry"].items() if key in ("thickness", "z", "axis_distance")}
        data["geometry"] = kept | shape_keys(case.units, case.shape)
    if case.tables.analysis.field:
        data["analysis"]["field"] = beside(case.folder, case.tables.analysis.field, "analysis.field").as_posix()
    data |= copy.deepcopy(case.imported.rows)
    data.pop("search", None)  # nothing is left to search for
    data["nodes"], data["members"] = [], []
    for name, verdict in verdicts.items():
        cracked = {member for member, kind in verdict.model.classes.items() if kind == "in a tension zone"}
        for table, rows in truss_rows(case, name, verdict.truss, cracked, len(verdicts) > 1).items():
            data[table] += rows
    return data


def truss_rows(
    case: Case, name: str, truss: Truss, cracked: Container[int] = (), named: bool = False
) -> dict[str, list[dict[str, Any]]]:
    """The `nodes` and `members` that draw one load case's truss. `cracked` struts are in a tension zone.

    They name their load case if the case has several, or if they are to be `named`.
    """
    owner, nodes, members = {"case": name} if named or len(case.load_cases) > 1 else {}, [], []
    shares = list(_shares(truss))
    for k, node in enumerate(truss.node_ids):
        carries = {source: round(share, 10) for at, source, share in shares if at == k}
        at = in_lengths(case, truss.points[k])
        nodes.append({"id": node, "at": at, **({"carries": carries} if carries else {}), **owner})
    for k, member in enumerate(truss.member_ids):
        ends = [truss.node_ids[n] for n in truss.members[k]]
        members.append({"id": member, "nodes": ends, **({"tension_zone": True} if k in cracked else {}), **owner})
    return {"nodes": nodes, "members": members}


def _shares(truss: Truss) -> Iterator[tuple[int, str, float]]:
    """Node, source and share. A node in a clamped face or a cut, or on a tendon, gets its force without one."""
    behind = [e for e in truss.external if e.role == "clamped" and (face_point(truss, e) != truss.points[e.node]).any()]
    for e in truss.external:
        if e in behind:
            yield e.node, e.source, 1 / sum(other.source == e.source for other in behind)
        elif e.share and e.role != "clamped" and (e.role != "weight" or e.source == SELF_WEIGHT):
            yield e.node, e.source, float(e.share)


def _bar_rows(case: Case, steel: Steel) -> list[dict[str, Any]]:
    """A row for each layer, with all the legs of a bent one."""
    rows: list[dict[str, Any]] = []
    before = 0.0
    for bar in steel.bars:
        start, end = in_lengths(case, bar.segment)
        if bar.ends[0] == "bend":
            row = rows[-1]
            row |= {"to": end, "via": [*row.get("via", []), start], "ends": [row["ends"][0], bar.ends[1]]}
            row["bend_radius"] = in_lengths(case, bar.radius)
        else:
            before, area = 0.0, float(f"{bar.area / case.units.size('area'):.9g}")
            row = {"name": bar.name, "from": start, "to": end, "count": bar.count}
            row |= {"diameter": in_lengths(case, bar.diameter), "area": area, "ends": [*bar.ends]}
            row |= (
                {"plate": {key: in_lengths(case, size) for key, size in asdict(bar.plate).items()}} if bar.plate else {}
            )
            row |= {"z": in_lengths(case, np.array(bar.z))} if bar.z else {}
            rows.append(row | _own_strength(case, bar.fy))
        if bar.laps:
            rows[-1]["laps"] = [*rows[-1].get("laps", []), *in_lengths(case, np.add(bar.laps, before))]
        before += math.dist(*bar.segment)
    return rows


def _own_strength(case: Case, fy: float) -> dict[str, float]:
    return {} if fy == case.steel.fy else {"fy": float(f"{fy / case.units.size('stress'):.9g}")}


def with_bars(case: Case, design: Design) -> dict[str, Any]:
    """The case with its trusses, the reactions that they were designed for, and the designed steel in place
    of its own.
    """
    data = with_trusses(case, verdicts := {verdict.model.problem.name: verdict for verdict in design.verdicts})
    basis = design.verdicts[0].model.ties.basis
    data["bars"] = _bar_rows(case, design.steel)
    data["cross_ties"] = [
        {"name": row.name, "from": start, "to": end, "count": row.count, "diameter": in_lengths(case, row.diameter)}
        for row in design.steel.cross_ties
        for start, end in [in_lengths(case, row.segment)]
    ]
    data["detailing"] = data.get("detailing", {}) | {"cover": in_lengths(case, basis.cover_for(case.axis_distance))}
    data["web"] = [
        {"direction": axis, "ratio": mesh.ratio, "diameter": in_lengths(case, mesh.size.diameter)}
        | {"spacing": in_lengths(case, mesh.spacing), "legs": mesh.faces}
        | _own_strength(case, mesh.fy)
        for axis, mesh in zip("xy", design.curtains.meshes, strict=True)
        if mesh.ratio
    ]
    if isinstance(case.tables.detailing.sizes, tuple):  # nothing is left to choose
        data["detailing"]["sizes"] = basis.sizes
    if any(verdict.model.problem.redundancy for verdict in design.verdicts):
        data["reactions"] = [
            _reaction(case, verdict.truss, k, plate.at, support.fix == "clamped")
            | ({"case": name} if max(len(case.load_cases), len(verdicts)) > 1 else {})
            for name, verdict in verdicts.items()
            for k, support in enumerate(case.tables.supports)
            if (plate := (verdict.model.problem.plates | verdict.model.problem.faces).get(f"supports[{k}]"))
        ]
    return data


def _reaction(case: Case, truss: Truss, index: int, at: Array, clamped: bool) -> dict[str, Any]:
    sizes = [case.units.size(dimension) for dimension in ("force", "force", "moment")]
    *force, moment = resultant_of(truss, f"supports[{index}]", at) / sizes
    return {
        "support": index,
        "force": [float(f"{f:.10g}") for f in force],
        **({"moment": float(f"{moment:.10g}")} if clamped else {}),
    }
