"""A module or a folder per pane."""
