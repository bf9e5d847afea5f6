"""A truss in its concrete and with its bars: the struts, ties and nodal zones that the checks look at."""
