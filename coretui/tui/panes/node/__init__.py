"""The Node pane, which explains one node."""
