"""Keys such as `loads[0].width` into the tables of a case."""

import copy
import re
from typing import Any

from pipelines.errors import CaseError

_KEY = re.compile(r"[A-Za-z_]\w*(\[\d+\])*(\.[A-Za-z_]\w*(\[\d+\])*)*")


def with_values(data: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """A copy of `data` with each key set. A missing table is made; a missing item of a list is an error."""
    data = copy.deepcopy(data)
    for key, value in values.items():
        if not _KEY.fullmatch(key):
            raise CaseError(f"'{key}' is not a key such as concrete.fc or loads[0].width")
        steps = [int(index) if index else name for index, name in re.findall(r"\[(\d+)\]|(\w+)", key)]
        place: Any = data
        for depth, step in enumerate(steps, 1):
            if isinstance(step, int) and not (isinstance(place, list) and step < len(place)):
                raise CaseError(f"{key}: the case has no item [{step}] there")
            if isinstance(step, str) and not isinstance(place, dict):
                raise CaseError(
                    f"{key}: '{step}' is not in a "
                    f"table{'; say which item, as in loads[0].width' if isinstance(place, list) else ''}"
                )
            if depth == len(steps):
                place[step] = value
            else:
                place = place[step] if isinstance(step, int) else place.setdefault(step, {})
    return data
