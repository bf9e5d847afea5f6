"""Bars as data: their places, their ends and their anchorage; and pieces as they are bent."""
