"""The graph that every input becomes, and the names of its nodes."""
