"""From each kind of Python object to records. No library is imported: its objects do the work."""
