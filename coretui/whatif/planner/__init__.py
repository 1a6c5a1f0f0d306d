"""Our own method to choose edits."""
