"""What can go wrong with a strut-and-tie model."""


class TrussError(ValueError):
    """The problem, or a truss drawn for it, is wrong as given."""


class NoTrussError(RuntimeError):
    """The problem is sound, and no admissible truss was found for it."""
