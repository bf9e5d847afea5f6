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
DIGITS = 4  # of a face's place, in mm


def contact_cards(model: Model, interface: Interface, first_element: int) -> Iterator[str]:
    """Each flat face is a pair of surfaces with the same penalty and friction. A hooked end is tied along z."""
    hooked = set[tuple[int, int]]()
    twin = dict(interface.twins.tolist())
    for k in np.unique(interface.section).tolist():
        point = int(np.argmax((interface.section == k) & ~interface.hooked))
        stiffness, friction = interface.stiffness[point], interface.friction[point]
        yield f"*SURFACE INTERACTION, NAME=SECTION{k}"
        yield from ("*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", f"{stiffness:.9g}")
        yield from ("*FRICTION", f"{friction:.9g}, {SHEAR_LAYER * stiffness:.9g}") if friction else ()
        for number, ((axis, _), pairs) in enumerate(sorted(_flat_faces(model, interface, k).items())):
            if axis == 2:
                nodes = (interface.mesh.cells[cell, FACETS[3][facet]].tolist() for _, (cell, facet) in pairs)
                hooked |= {(node, twin[node]) for own in nodes for node in own}
                continue
            names = f"CONCRETE{k}_{number}", f"STEEL{k}_{number}"
            for name, sides in zip(names, zip(*pairs, strict=True), strict=True):
                yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
                yield from (f"{cell + 1}, S{facet + 1}" for cell, facet in sides)
            yield from (f"*CONTACT PAIR, INTERACTION=SECTION{k}, TYPE=SURFACE TO SURFACE", ", ".join(names))
    for steel, concrete in sorted(hooked):
        yield from ("*EQUATION", "2", f"{steel + 1}, 3, 1., {concrete + 1}, 3, -1.")
    yield from _against_drift(interface, first_element)


def _flat_faces(model: Model, interface: Interface, k: int) -> dict[tuple[int, float], list[tuple[Side, Side]]]:
    """By the axis across a face and its place along that: the concrete's facets, each with the steel's."""
    mesh, shared = interface.mesh, np.full(len(interface.mesh.points), -1)
    shared[interface.twins] = interface.twins[:, 1:]

    def sides(cells: Array) -> dict[frozenset[int], Side]:
        nodes = shared[mesh.cells[cells][:, FACETS[mesh.dimension]]]
        found = np.argwhere((nodes >= 0).all(axis=2)).tolist()
        return {frozenset(nodes[cell, facet].tolist()): (int(cells[cell]), facet) for cell, facet in found}

    concrete, faces = (
        sides(np.flatnonzero(mesh.material == CONCRETE)),
        dict[tuple[int, float], list[tuple[Side, Side]]](),
    )
    for nodes, steel in sides(section_cells(mesh, model.sections[k])).items():
        if nodes in concrete:
            points = mesh.points[list(nodes)]
            axis = int(np.ptp(points, axis=0).argmin())
            faces.setdefault((axis, round(float(points[0, axis]), DIGITS)), []).append((concrete[nodes], steel))
    return faces


def _against_drift(interface: Interface, first: int) -> Iterator[str]:
    twins = interface.twins + 1
    stiffness = DRIFT * interface.stiffness @ interface.areas / len(twins)
    for axis in range(1, interface.mesh.dimension + 1):
        yield f"*ELEMENT, TYPE=SPRING2, ELSET=DRIFT{axis}"
        yield from (f"{k}, {a}, {b}" for k, (a, b) in enumerate(twins.tolist(), first + (axis - 1) * len(twins)))
        yield from (f"*SPRING, ELSET=DRIFT{axis}", f"{axis}, {axis}", f"{stiffness:.6e}")
