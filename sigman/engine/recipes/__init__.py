"""Recipes, which run as macros do."""
