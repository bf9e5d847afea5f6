"""The shear of a cut that is pressed all across may enter at its two struts in any proportion.

The search gives each strut half, and a member along the face hands some on. The finished truss has no such member.
"""

from dataclasses import replace

import numpy as np

from stm.domain.region import Region
from stm.domain.vectors import Array
from stm.truss.truss import Truss


def sharing_shear(truss: Truss, region: Region) -> Array:
    """The members between two pressed nodes of a face that hand some of one's shear to the other."""
    pressed = {e.node: e for e in truss.external if e.push > 0 and e.role != "clamped"}
    return np.array(
        [
            k
            for k in np.flatnonzero(region.on_clamp(truss.segments).all(axis=1)).tolist()
            if len(own := [pressed[node] for node in truss.members[k].tolist() if node in pressed]) == 2
            if own[0].source == own[1].source and abs(truss.forces[k]) <= min(abs(e.force @ e.plate.along) for e in own)
        ],
        int,
    )


def with_shear_shared(truss: Truss, region: Region) -> Truss:
    """The truss without those members. Their forces join those of the face, whose resultant stays."""
    gone, external = sharing_shear(truss, region), list(truss.external)
    for member in gone:
        for node, way in zip(truss.members[member], (1, -1), strict=True):
            k = next(k for k, e in enumerate(external) if e.node == node)
            external[k] = replace(
                external[k], force=external[k].force + way * truss.forces[member] * truss.headings[member]
            )
    members, forces = np.delete(truss.members, gone, axis=0), np.delete(truss.forces, gone)
    return replace(truss, members=members, forces=forces, external=tuple(external)) if len(gone) else truss
