"""What a case is to the strut-and-tie side: its problems, its design basis, its steel and its drawn truss."""

import math

import numpy as np

from fem.faces import find_contact
from pipelines.case.case import Case
from stm.codes.provision import End, Web
from stm.design.basis import Bar, Basis, Steel
from stm.drawn import Drawing
from stm.geometry import Array
from stm.problem import Load, Plate, Problem, Region, Support


def make_problem(
    case: Case, name: str, reactions: Array | None = None, hung: dict[int, float] | None = None
) -> Problem:
    """One load case. `reactions` are the elastic Fx, Fy, M of each support, and `hung` the elastic share of
    each section.

    Reactions that the case states take the place of the elastic ones. With no analysis, a section's whole load hangs.
    """
    tables = case.tables

    def plate(at: tuple[float, float], width: float) -> Plate:
        contact = find_contact(case.shape, at, width)
        return Plate(contact.at, width, contact.inward)

    stated = {r.support: np.array([*r.force, r.moment]) for r in tables.reactions if r.case in (None, name)}
    supports = tuple(
        Support(
            f"supports[{k}]", plate(s.at, s.width), s.fix, stated.get(k, None if reactions is None else reactions[k])
        )
        for k, s in enumerate(tables.supports)
    )
    loads = [
        Load(f"loads[{k}]", plate(p.at, p.width), np.array(p.force))
        for k, p in enumerate(tables.loads)
        if p.case in (None, name)
    ]
    for k, (row, section) in enumerate(zip(tables.sections, case.sections, strict=True)):
        if row.case in (None, name):
            through = section.embedment is None
            flange = Plate(np.array(section.at), section.bf, np.array([0.0, -1.0]), section.h, bears=through)
            share = (hung or {}).get(case.model.sections.index(section), 1.0) if through else 1.0
            loads.append(Load(f"sections[{k}]", flange, np.array(row.force[:2]), round(min(max(share, 0.0), 1.0), 2)))
    region = Region(
        case.shape.polygon,
        case.shape.thickness,
        case.axis_distance,
        tuple(s.plate for s in supports if s.fix == "clamped"),
    )
    return Problem(region, tuple(load for load in loads if load.force.any()), supports, case.unit_weight, name)


def needs_elastic_reactions(problem: Problem) -> bool:
    return problem.redundancy > 0 and any(support.elastic is None for support in problem.supports)


def make_basis(case: Case, nominal: bool = False) -> Basis:
    detailing = case.tables.detailing
    imperial = round(case.units.size("length"), 3) in (25.4, 304.8)
    sizes = detailing.sizes or ("US" if imperial else "metric")
    return Basis(case.code(nominal), case.concrete.fc, case.steel.fy, sizes, detailing.cover, case.concrete.aggregate)


def given_steel(case: Case) -> Steel:
    """The case's bars and web. Several layers of web steel in one direction count at their mean yield stress."""
    bars = []
    for row, bar in zip(case.tables.bars, case.bars, strict=True):
        end: End = "plate" if row.anchored else "straight"
        bars.append(
            Bar(np.array([bar.start, bar.end]), bar.count, bar.diameter, bar.area, bar.fy, row.ends or (end, end))
        )
    ratios, strengths = {"x": 0.0, "y": 0.0}, {"x": 0.0, "y": 0.0}
    for web in case.tables.web:
        ratio = web.ratio or (
            web.legs * math.pi * web.diameter**2 / 4 / (web.spacing * case.shape.thickness)
            if web.diameter and web.spacing
            else 0.0
        )
        ratios[web.direction] += ratio
        strengths[web.direction] += ratio * (web.fy or case.steel.fy)
    fy_x, fy_y = (strengths[axis] / ratios[axis] if ratios[axis] else case.steel.fy for axis in "xy")
    return Steel(tuple(bars), Web(ratios["x"], ratios["y"], fy_x, fy_y))


def drawing_of(case: Case, name: str) -> Drawing | None:
    """The truss drawn for a load case. A node that none of its members uses is left out."""
    members = [m for m in case.tables.members if m.case in (None, name)]
    if not members:
        return None
    used = {node for member in members for node in member.nodes}
    nodes = [n for n in case.tables.nodes if n.case in (None, name) and n.id in used]
    shares: dict[str, dict[str, float]] = {}
    for node in nodes:
        for source, share in node.carries.items():
            shares.setdefault(source, {})[node.id] = share
    cracked = frozenset(m.id for m in members if m.tension_zone)
    return Drawing({n.id: n.at for n in nodes}, {m.id: m.nodes for m in members}, shares, cracked)
