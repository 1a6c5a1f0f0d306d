"""The Map pane, which draws how the k-cores of the graph nest."""
