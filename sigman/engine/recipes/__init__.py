"""Steps as a TOML file that applies to other recordings, and as a Python script."""
