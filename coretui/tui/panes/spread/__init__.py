"""The Spread pane."""
