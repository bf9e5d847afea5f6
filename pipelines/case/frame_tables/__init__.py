"""Section forces and combinations from the tables of a frame program."""
