"""Mieles and Larrúa (2019), Revista Ingeniería de Construcción 34(3), 330-343, computed again."""
