"""What can go wrong in an analysis."""


class ModelError(ValueError):
    """The model, or a file that it names, cannot be analysed as given."""


class SolverError(RuntimeError):
    """A sound model was given, and the mesher or a solver failed on it."""
