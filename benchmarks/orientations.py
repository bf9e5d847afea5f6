"""The same case in another orientation or other units, and the distance between two trusses."""

import copy

import numpy as np

MIRROR, TURN, SAME = np.array([[-1, 0], [0, 1]]), np.array([[0, -1], [1, 0]]), np.eye(2, dtype=int)


def oriented(data, turn=SAME, shift=(0, 0), length=1.0, force=1.0):
    """The tables of a plane case, turned, moved, and with their numbers divided by `length` and `force`."""
    data = copy.deepcopy(data)

    def place(point):
        return ((turn @ point + shift) / length).tolist()

    geometry = data["geometry"]
    geometry["outline"] = [place(p) for p in geometry["outline"]][::-1]
    geometry["openings"] = [[place(p) for p in ring] for ring in geometry.get("openings", [])]
    for row in (
        geometry,
        *geometry.get("circles", []),
        *data["supports"],
        *data.get("loads", []),
        *data.get("sections", []),
    ):
        row.update(
            {key: row[key] / length for key in ("thickness", "axis_distance", "diameter", "width") if key in row}
        )
        row.update({"at": place(row["at"])} if "at" in row else {})
        row.update({"force": (turn @ row["force"] / force).tolist()} if "force" in row else {})
        if not turn[0, 0] and row.get("fix") in ("x", "y"):
            row["fix"] = "x" if row["fix"] == "y" else "y"
    return data


def difference(first, second, turn=SAME, shift=(0, 0)):
    """How far the first truss, once oriented, is from the second: in place, as a share of its size, and in force."""
    if len(first.members) != len(second.members):
        return np.inf, np.inf
    ours = first.segments @ turn.T + shift
    gaps = np.minimum(*(np.abs(ends[:, None] - second.segments).max(axis=(2, 3)) for ends in (ours, ours[:, ::-1])))
    forces = np.abs(first.forces - second.forces[gaps.argmin(axis=1)]).max() / np.abs(first.forces).max()
    return gaps.min(axis=1).max() / np.ptp(first.points, axis=0).max(), forces
