"""Cracked plane-stress analysis to failure, by a compatible stress field."""
