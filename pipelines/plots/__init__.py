"""Figures. Plot functions draw on the axes that they are given, in mm, and need no display."""
