"""The Compare pane: groups of nodes, versions of the graph, and the graph beside chance."""
