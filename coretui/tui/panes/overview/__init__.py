"""The Overview pane, which sums up the whole graph."""
