"""A code's rules for tendons and their anchors."""

from abc import ABC, abstractmethod

from stm.codes.rule import Rule


class PrestressRules(ABC):
    """What has a default here is a rule that a code may not have."""

    @abstractmethod
    def tendon_reserve(self, fpy: float, stress: float, bonded: bool, fy: float) -> float:
        """What a tendon at this `stress` can add in a tie, as the yield stress of a bar that would do as much."""

    @abstractmethod
    def anchor_force(self, jacking: float) -> Rule:
        """The force that an anchorage zone is designed for."""

    @abstractmethod
    def most_jacking(self, fpy: float) -> float:
        """The highest stress that a tendon may be jacked to."""

    def end_block_steel(self, tension: float) -> Rule | None:
        """The area that holds the cracks behind an anchor, for this `tension` under the jacking force."""
        return None
