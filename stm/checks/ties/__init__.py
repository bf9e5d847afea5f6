"""Ties: their strength, and the anchorage, bends, laps and placing of their bars."""
