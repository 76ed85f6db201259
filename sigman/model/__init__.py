"""Immutable values: signals, points, tables, and the description of a project."""
