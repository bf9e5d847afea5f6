"""The concrete of the truss: struts, nodal zones, bearings and lintels."""
