"""From a document to its results: what depends on what, one call, one step, the next state."""
