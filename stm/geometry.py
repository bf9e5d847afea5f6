"""Plane vectors and segments, in batches. A segment is (2, 2): its start and its end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def dot(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def norm(a: Array) -> Array:
    return np.hypot(a[..., 0], a[..., 1])


def unit(a: Array) -> Array:
    return a / np.maximum(norm(a), 1e-300)[..., None]


def left(a: Array) -> Array:
    """`a` turned a quarter anticlockwise."""
    return a[..., ::-1] * [-1.0, 1.0]


def sine(degrees: float) -> float:
    return float(np.sin(np.radians(degrees)))


def heading(segments: Array) -> Array:
    return unit(segments[..., 1, :] - segments[..., 0, :])


def nearest_on(points: Array, segments: Array) -> tuple[Array, Array]:
    """For each point and each segment: how far along it the nearest place is (0 to 1), and the vector from there."""
    step = segments[:, 1] - segments[:, 0]
    offset = points[:, None] - segments[:, 0]
    share = np.clip(dot(offset, step) / np.maximum(dot(step, step), 1e-300), 0, 1)
    return share, offset - share[..., None] * step


def meeting(origins: Array, steps: Array, segments: Array) -> tuple[Array, Array]:
    """Where each line `origin + s · step` meets each segment's line: s, and the share along the segment.

    NaN if parallel.
    """
    along = segments[:, 1] - segments[:, 0]
    offset = segments[:, 0] - origins[:, None]
    turn = cross(steps[:, None], along)
    turn = np.where(np.abs(turn) > 1e-9 * norm(steps)[:, None] * norm(along), turn, np.nan)
    return cross(offset, along) / turn, cross(offset, steps[:, None]) / turn


def crossings(first: Array, second: Array, margin: float = 1e-6) -> Array:
    """Whether each of the `first` segments crosses each of the `second`, away from the ends of both."""
    s, t = meeting(first[:, 0], first[:, 1] - first[:, 0], second)
    return (s > margin) & (s < 1 - margin) & (t > margin) & (t < 1 - margin)


def ray_lengths(origins: Array, directions: Array, segments: Array) -> Array:
    """How far each ray runs before it meets each segment; infinite where it never does."""
    s, t = meeting(origins, directions, segments)
    return np.where((s > 1e-6) & (t >= -1e-9) & (t <= 1 + 1e-9), s, np.inf)
