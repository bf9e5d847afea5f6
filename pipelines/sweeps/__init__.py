"""Many variants of one case."""
