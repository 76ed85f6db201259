"""A study: its subjects, one analysis on all of them, and the group's tables."""
