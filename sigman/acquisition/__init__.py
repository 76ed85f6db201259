"""Recording: devices, set-ups, the recorder and protocols."""
