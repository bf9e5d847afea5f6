"""Bad input, and the exit status of each kind of failure."""

DONE, CHECK_FAILS, BAD_INPUT, NO_MODEL, INTERRUPTED = 0, 1, 2, 3, 130


class CaseError(ValueError):
    """Bad input. The message names the file, the key and the cause."""


def exit_status(error: BaseException) -> int | None:
    """The status for a failure that has a message for the user; None for a fault of the program."""
    from fem.errors import ModelError, SolverError
    from stm.errors import NoTrussError, TrussError

    if isinstance(error, CaseError | ModelError | TrussError | OSError):
        return BAD_INPUT
    return NO_MODEL if isinstance(error, NoTrussError | SolverError | MemoryError) else None
