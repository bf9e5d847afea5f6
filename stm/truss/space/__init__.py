"""Trusses in space: the nodes that take each force, the reactions, drawn trusses and their proof."""
