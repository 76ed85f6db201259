"""The windows for recording."""
