"""The searches of `run` and `check` in space."""
