"""What a plane member and a solid each find in their own way: their geometry, and the checks of what only one has."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from stm.model.plane.plane_model import PlaneModel
from stm.model.reinforced_truss import ReinforcedTruss
from stm.model.space.space_model import SpaceModel

T = TypeVar("T")


def by_dimension(
    plane: Callable[[PlaneModel], Iterable[T]] = lambda _: (), space: Callable[[SpaceModel], Iterable[T]] = lambda _: ()
) -> Callable[[ReinforcedTruss], Iterable[T]]:
    def find(model: ReinforcedTruss) -> Iterable[T]:
        if isinstance(model, PlaneModel):
            return plane(model)
        assert isinstance(model, SpaceModel)
        return space(model)

    return find
