"""The struts, ties and nodal zones of a solid."""
