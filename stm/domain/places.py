"""How a check says where it is made."""

import numpy as np

from stm.domain.vectors import Array


def place_of(point: Array) -> str:
    return f"at ({', '.join(f'{each:.0f}' for each in np.round(point) + 0.0)}) mm"
