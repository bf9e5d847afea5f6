"""Everything that a command prints or writes."""
