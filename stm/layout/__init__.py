"""Locating a truss in a stress field."""
