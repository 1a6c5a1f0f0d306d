"""The What-if pane, which lists and plans edits of the graph, and shows what they change."""
