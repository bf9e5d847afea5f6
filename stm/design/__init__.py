"""Checking a truss against a design code, and choosing its bars."""
