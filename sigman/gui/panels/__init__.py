"""The panels around the signal view."""
