"""Changes by hand, each from one document to the next."""
