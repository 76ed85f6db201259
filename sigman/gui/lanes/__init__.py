"""The signal view: lanes on one time axis."""
