"""Opening a graph: choosing a file, choosing how to read it, and reading it in the background."""
