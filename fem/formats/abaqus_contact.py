"""The contact of steel sections, as the cards of a deck."""

from collections.abc import Iterator

import numpy as np

from fem.elastic.faces import DRIFT
from fem.elastic.interface import SHEAR_LAYER, Interface
from fem.elastic.patches import section_cells
from fem.meshing.mesh import CONCRETE, FACETS
from fem.model.arrays import Array
from fem.model.member import Model

Side = tuple[int, int]  # a cell, and which of its facets
Face = tuple[int, float, float]  # the axis across it, its place along that, and the thickness of a plane model there
DIGITS = 4  # of a face's place, in mm
# Abaqus lets faces that stick slip by a fixed length, where our layer has a fixed stiffness. The two agree where the
# pressure on the faces is that of this strain in the concrete: some 6 MPa.
USUAL_STRAIN = 2e-4


def contact_cards(model: Model, interface: Interface, first_element: int) -> Iterator[str]:
    """Each flat face is a pair of surfaces with the same penalty and friction. A hooked end is tied along z."""
    hooked = set[tuple[int, int]]()
    twin = dict(interface.twins.tolist())
    for k in np.unique(interface.section).tolist():
        point = int(np.argmax((interface.section == k) & ~interface.hooked))
        interactions: dict[float, str] = {}
        for number, ((axis, _, thickness), pairs) in enumerate(sorted(_flat_faces(model, interface, k).items())):
            if axis == 2:
                nodes = (interface.mesh.cells[cell, FACETS[3][facet]].tolist() for _, (cell, facet) in pairs)
                hooked |= {(node, twin[node]) for own in nodes for node in own}
                continue
            if thickness not in interactions:
                interactions[thickness] = f"SECTION{k}_{len(interactions)}"
                yield f"*SURFACE INTERACTION, NAME={interactions[thickness]}"
                if interface.mesh.dimension == 2:
                    yield f"{thickness:.9g}"
                    yield "** That is the thickness, for Abaqus. CalculiX warns of it, and takes that of the elements."
                yield from _behaviour(interface.stiffness[point], interface.friction[point], model.concrete.E)
            names = f"CONCRETE{k}_{number}", f"STEEL{k}_{number}"
            for name, sides in zip(names, zip(*pairs, strict=True), strict=True):
                yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
                yield from (f"{cell + 1}, S{facet + 1}" for cell, facet in sides)
            yield f"*CONTACT PAIR, INTERACTION={interactions[thickness]}, TYPE=SURFACE TO SURFACE"
            yield ", ".join(names)
    for steel, concrete in sorted(hooked):
        yield from ("*EQUATION", "2", f"{steel + 1}, 3, 1., {concrete + 1}, 3, -1.")
    yield from _against_drift(interface, first_element)


def _behaviour(stiffness: float, friction: float, modulus: float) -> Iterator[str]:
    """Abaqus and CalculiX each read from the one card of friction how stiff the faces are while they stick."""
    yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{stiffness:.9g}")
    if friction:
        slope = SHEAR_LAYER * stiffness
        yield "** ELASTIC SLIP is for Abaqus. The second figure under it is the stick slope for CalculiX. Abaqus reads"
        yield "** that as a slip rate, which has no effect: in a table of one line, the coefficient holds at any rate."
        yield "** Friction remembers earlier steps. To solve a load case from rest, keep its step alone."
        yield f"*FRICTION, ELASTIC SLIP={friction * USUAL_STRAIN * modulus / slope:.6g}"
        yield f"{friction:.9g}, {slope:.9g}"


def _flat_faces(model: Model, interface: Interface, k: int) -> dict[Face, list[tuple[Side, Side]]]:
    """For each face, the concrete's facets, each with the steel's."""
    mesh, shared = interface.mesh, np.full(len(interface.mesh.points), -1)
    shared[interface.twins] = interface.twins[:, 1:]

    def sides(cells: Array) -> dict[frozenset[int], Side]:
        nodes = shared[mesh.cells[cells][:, FACETS[mesh.dimension]]]
        found = np.argwhere((nodes >= 0).all(axis=2)).tolist()
        return {frozenset(nodes[cell, facet].tolist()): (int(cells[cell]), facet) for cell, facet in found}

    concrete = sides(np.flatnonzero(mesh.material == CONCRETE))
    faces: dict[Face, list[tuple[Side, Side]]] = {}
    thicknesses = np.take(model.shape.thicknesses, model.shape.part_at(mesh.centres))
    for nodes, steel in sides(section_cells(mesh, model.sections[k])).items():
        if nodes in concrete:
            points = mesh.points[list(nodes)]
            axis = int(np.ptp(points, axis=0).argmin())
            thickness = float(thicknesses[steel[0]]) if mesh.dimension == 2 else 0.0
            face = axis, round(float(points[0, axis]), DIGITS), thickness
            faces.setdefault(face, []).append((concrete[nodes], steel))
    return faces


def _against_drift(interface: Interface, first: int) -> Iterator[str]:
    twins = interface.twins + 1
    stiffness = DRIFT * interface.stiffness @ interface.areas / len(twins)
    for axis in range(1, interface.mesh.dimension + 1):
        yield f"*ELEMENT, TYPE=SPRING2, ELSET=DRIFT{axis}"
        yield from (f"{k}, {a}, {b}" for k, (a, b) in enumerate(twins.tolist(), first + (axis - 1) * len(twins)))
        yield from (f"*SPRING, ELSET=DRIFT{axis}", f"{axis}, {axis}", f"{stiffness:.6e}")
