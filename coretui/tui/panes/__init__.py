"""The panes of the app, each in a module or a folder of its own, and what they share."""
