"""What is wrong with a truss or a cage in space, by rules that are written apart from the product.

They read a case's tables in mm and kN, with one prism and plates on its z faces, and the content of the result's files.
"""

from itertools import combinations

import numpy as np
import shapely
from scipy.spatial import KDTree

from benchmarks.cage_faults import PLAY

STEP = 6.0  # mm between the points at which a bar is looked at


def truss_faults(tables, result):
    return [f"{found['name']}: {fault}" for found in result["load_cases"] for fault in _of_one(tables, found)]


def _of_one(tables, found):
    geometry, at = tables["geometry"], {node["id"]: np.array(node["at"]) for node in found["nodes"]}
    plan, (bottom, top), outer = (
        shapely.Polygon(geometry["outline"]),
        geometry["z"],
        found["loads"] + found["reactions"],
    )
    slack = 1e-3 * sum(np.linalg.norm(row["force"]) for row in found["loads"])
    left, leaving = {node: np.zeros(3) for node in at}, {node: [] for node in at}
    for row in outer:
        left[row["node"]] += row["force"]
    for member in found["members"]:
        a, b = member["nodes"]
        way = (at[b] - at[a]) / np.linalg.norm(at[b] - at[a])
        for node, away in ((a, way), (b, -way)):
            left[node] += member["force"] * away
            leaving[node].append((member["force"], away))
        keep = 0.98 * geometry["axis_distance"] if member["force"] > 0 else -0.1
        levels, line = [at[a][2], at[b][2]], shapely.MultiPoint([at[a][:2], at[b][:2]]).convex_hull
        inside = plan.buffer(-keep).covers(line) and min(levels) >= bottom - 0.1 and max(levels) <= top + 0.1
        if not inside or (abs(way[2]) < 0.999 and min(min(levels) - bottom, top - max(levels)) < keep):
            yield f"{member['id']} is out of its place"
    for node in at:
        if np.linalg.norm(left[node]) > slack:
            yield f"{node} is out of balance"
        if any(f * g < 0 and u @ v > np.cos(np.radians(24.99)) for (f, u), (g, v) in combinations(leaving[node], 2)):
            yield f"a strut and a tie are too close at {node}"
    yield from _of_the_plates(tables, found, at, outer, slack)


def _of_the_plates(tables, found, at, outer, slack):
    for table in ("supports", "loads", "cuts"):
        for k, row in enumerate(tables.get(table, ())):
            own = [each for each in outer if each["source"] == f"{table}[{k}]"]
            factor = found.get("factors", {found["name"]: 1.0}).get(row["case"], 0.0) if "case" in row else 1.0
            arms = np.reshape([at[each["node"]] - row["at"] for each in own], (-1, 3))
            forces, half = (
                np.reshape([each["force"] for each in own], (-1, 3)),
                np.divide(row.get("size", row.get("diameter")), 2),
            )
            free = [axis not in row.get("fix", "xyz").replace("clamped", "xyz") for axis in "xyz"]
            total, wanted = forces.sum(axis=0), factor * 1000 * np.array(row.get("moment", [0, 0, 0]))
            if np.abs(total - factor * np.array(row["force"]) if "force" in row else total * free).max() > slack:
                yield f"{table}[{k}] has the wrong force"
            misses = [
                np.abs(np.cross(arms * flat, forces).sum(axis=0) - wanted).max() for flat in ([1, 1, 1], [1, 1, 0])
            ]
            if row.get("fix") != "clamped" and min(misses) > 0.04 * np.max(half) * np.linalg.norm(total) + 1000 * slack:
                yield f"{table}[{k}] has the wrong moment"
            if row.get("lifts") and total[2] < -slack:
                yield f"{table}[{k}] pulls"
            if (np.abs(arms[:, :2]) > half + 1 + 2 * np.abs(arms[:, 2:]) * forces[:, :2].any()).any():
                yield f"{table}[{k}] acts beside its plate"


def cage_faults_in_space(tables, cage):
    """Bars that run into each other, or that lack cover."""
    geometry, lines = tables["geometry"], [_axis(bar) for bar in cage["bars"]]
    points, owner = np.vstack(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    radius, marks = (
        np.array([bar["diameter"] / 2 for bar in cage["bars"]])[owner],
        [bar["mark"] for bar in cage["bars"]],
    )
    a, b = KDTree(points).query_pairs(2 * radius.max(), output_type="ndarray").T
    clash = (owner[a] != owner[b]) & (np.linalg.norm(points[a] - points[b], axis=1) < radius[a] + radius[b] - PLAY)
    found = {f"{marks[i]} runs into {marks[j]}" for i, j in zip(owner[a[clash]], owner[b[clash]], strict=True)}
    plan, (bottom, top) = shapely.Polygon(geometry["outline"], geometry.get("openings")), geometry["z"]
    sides = shapely.distance(plan.boundary, shapely.points(points[:, :2])) * np.where(
        shapely.contains_xy(plan, *points.T[:2]), 1, -1
    )
    faces = np.minimum(points[:, 2] - bottom, top - points[:, 2])
    starts = np.array([bar["points"][0] if bar["ends"][0] == "continues" else [np.nan] * 3 for bar in cage["bars"]])[
        owner
    ]
    faces[np.linalg.norm(points - starts, axis=1) < np.abs(starts[:, 2] - (top + bottom) / 2)] = np.inf
    tips = np.concatenate([np.minimum(np.arange(len(line)), np.arange(len(line))[::-1]) * STEP / 2 for line in lines])
    bare = np.minimum(sides, faces) - np.minimum(radius, tips) < cage["cover"] - PLAY
    return sorted(found | {f"{marks[k]} lacks cover" for k in owner[bare]})


def _axis(bar):
    """With each corner cut by its arc."""
    corners = np.array(bar["points"])
    path = [corners[0]]
    for before, corner, after, radius in zip(
        corners, corners[1:], corners[2:], np.resize(bar["bend_radius"], len(corners)), strict=False
    ):
        u, v = ((end - corner) / np.linalg.norm(end - corner) for end in (before, after))
        half = np.arccos(np.clip(u @ v, -1, 1)) / 2
        centre = corner + (u + v) / np.linalg.norm(u + v) * radius / np.sin(half)
        first, last = (corner + way * radius / np.tan(half) - centre for way in (u, v))
        chord = first + np.linspace(0, 1, 25)[:, None] * (last - first)
        path += list(centre + radius * chord / np.linalg.norm(chord, axis=1, keepdims=True))
    path = np.array([*path, corners[-1]])
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1)))
    stations = np.linspace(0, along[-1], int(along[-1] / STEP) + 2)
    return np.column_stack([np.interp(stations, along, column) for column in path.T])
