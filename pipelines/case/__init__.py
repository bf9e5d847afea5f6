"""Reading a case: its keys, its units, and whether it makes sense."""
