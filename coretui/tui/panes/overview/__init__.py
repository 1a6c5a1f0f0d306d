"""The Overview pane."""
