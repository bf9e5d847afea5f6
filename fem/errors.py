"""What can go wrong in an analysis."""


class ModelError(ValueError):
    """The model, or a file that it names, cannot be analysed as given.

    Any further arguments fill the braces of its message: names, and lengths or points in mm.
    """

    def __str__(self) -> str:
        message, *values = self.args
        shown = (each if isinstance(each, str) else f"{each} mm" for each in values)
        return str(message).format(*shown) if values else str(message)


class SolverError(RuntimeError):
    """A sound model was given, and the mesher or a solver failed on it."""
