"""Finite elements: mesh a member, solve it, and trace its principal stresses. All in N, mm and MPa.

The names below are the public ones. Each is loaded when it is first used, so importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fem.averaging import plane_fields
    from fem.elastic import Solution, solve
    from fem.errors import ModelError, SolverError
    from fem.mesh import Mesh
    from fem.meshing import make_mesh
    from fem.model import Bar, Circle, LoadCase, Material, Model, Plate, Section, Shape, Support
    from fem.plane import PlaneField
    from fem.trajectories import Trajectory, trace

__all__ = [
    "Bar",
    "Circle",
    "LoadCase",
    "Material",
    "Mesh",
    "Model",
    "ModelError",
    "PlaneField",
    "Plate",
    "Section",
    "Shape",
    "Solution",
    "SolverError",
    "Support",
    "Trajectory",
    "make_mesh",
    "plane_fields",
    "solve",
    "trace",
]
_HOMES = {
    "averaging": ("plane_fields",),
    "elastic": ("Solution", "solve"),
    "errors": ("ModelError", "SolverError"),
    "mesh": ("Mesh",),
    "meshing": ("make_mesh",),
    "model": ("Bar", "Circle", "LoadCase", "Material", "Model", "Plate", "Section", "Shape", "Support"),
    "plane": ("PlaneField",),
    "trajectories": ("Trajectory", "trace"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
