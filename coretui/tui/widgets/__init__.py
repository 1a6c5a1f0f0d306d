"""The widgets and dialogs that the panes are built from. None of them knows about graphs."""
