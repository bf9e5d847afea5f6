"""What a case in space is to the strut-and-tie side: its problems, its bars and its drawn truss."""

import math

import numpy as np

from fem.model import solid as fe
from pipelines.case.case import SpaceCase
from stm.codes.basis import Basis
from stm.domain.vectors import Array
from stm.space.checks.steel import Rod, SpaceSteel
from stm.space.model.problem import Pad, PadLoad, PadSupport, SpaceProblem
from stm.space.model.solid import Prism, Solid

REACTION_FIGURES = 6  # later ones hang on the order of a sum, and can tip the choice between two trusses


class Setting:
    """The solid and its pads, which all the load cases of a case share."""

    def __init__(self, case: SpaceCase) -> None:
        strengths, pieces = (
            [None, *(region.fc and case.code().counted(region.fc) for region in case.tables.regions)],
            case.shape.pieces(case.shape.polygon),
        )
        pieces = pieces if case.shape.parts else [case.shape.polygon]
        prisms = tuple(
            Prism(area, *z, fc) for area, z, fc in zip(pieces, case.levels, strengths, strict=True) if area.area
        )
        normals = sum(np.abs(f.pad.inward) * f.size for balance in case.forces.values() for f in balance.forces)
        self.case, self.pads = case, {pad: _pad(pad) for pad in case.pads.values()}
        self.solid = Solid(prisms, case.tables.geometry.axis_distance or 0.0, case.up, int(np.argmax(normals)))

    def problem(self, name: str, elastic: Array | None = None) -> SpaceProblem:
        """`elastic` has each support's forces and moments. Those that the case states take their place."""
        case, rows, original = self.case, self.case.space.reactions, self.case.original(name)
        model = case.on_giving_supports(case.model) if name in case.repeats else case.model
        stated = {
            r.support: np.array([*r.force, *r.moment]) for key in (None, original, name) for r in rows if r.case == key
        }
        if elastic is not None:
            elastic = np.reshape([float(f"{value:.{REACTION_FIGURES}g}") for value in elastic.ravel()], (-1, 6))
        supports = tuple(
            PadSupport(
                f"supports[{k}]", self.pads[b.pad], b.holds, stated.get(k, own), k in stated, b.stiffness, b.lifts
            )
            for k, b in enumerate(model.bearings)
            for own in [None if elastic is None else elastic[k]]
        )
        loads = []
        for pad in case.model.pads:
            own = [each for each in case.forces[original].forces if each.pad == pad]
            load = PadLoad(
                self.pads[pad], {each.source: each.resultant for each in own}, any(each.is_cut for each in own)
            )
            if own and load.resultant.any():
                loads.append(load)
        idle = tuple(self.pads[pad] for pad in case.model.pads if self.pads[pad] not in [load.pad for load in loads])
        return SpaceProblem(
            self.solid,
            tuple(loads),
            supports,
            case.loadings[name].unit_weight,
            name,
            idle,
            case.tables.buckling.effective_length,
            case.tables.buckling.brace_spacing,
        )

    def steel(self, basis: Basis) -> SpaceSteel:
        """The case's own bars."""
        rods = []
        for k, row in enumerate(self.case.space.bars):
            area, placed = (
                row.area / row.count if row.area else basis.size(row.diameter).area,
                row.count == 1 or any(row.step),
            )
            for shift in np.outer(np.arange(row.count) - (row.count - 1) / 2, row.step):
                segment = np.array([row.start, row.to]) + shift
                rods.append(
                    Rod(
                        row.name or f"bars[{k}]",
                        segment,
                        basis.size(row.diameter).diameter,
                        area,
                        row.fy or basis.fy,
                        row.ends,
                        placed,
                    )
                )
        return SpaceSteel(self.solid, basis, rods)


def _pad(pad: fe.Pad) -> Pad:
    width, breadth = np.multiply(pad.size, math.sqrt(math.pi) / 2 if pad.is_round else 1.0).tolist()
    return Pad(
        np.array(pad.at),
        width,
        np.array(pad.inward),
        breadth=breadth,
        axes=pad.axes,
        diameter=pad.size[0] * pad.is_round,
    )
