"""Beams and walls: the limit on their shear, and their web steel."""
