"""Slabs, footings and pile caps: punching, one-way shear and mats."""
