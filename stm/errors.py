"""What can go wrong with a strut-and-tie model."""

from stm.domain.phrases import Phrase


class TrussError(ValueError):
    """The problem, or a truss drawn for it, is wrong as given."""

    @property
    def phrase(self) -> Phrase:
        return self.args[0] if isinstance(self.args[0], Phrase) else Phrase("{}", self.args[0])


class NoTrussError(RuntimeError):
    """The problem is sound, and no admissible truss was found for it."""
