"""The project: its stores, steps, corrections, recomputation and undo."""
