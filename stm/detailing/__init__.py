"""The bars that a design chooses, and their cage."""
