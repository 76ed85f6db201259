"""What a reader is given: the overview, the report, and the Methods in prose."""
