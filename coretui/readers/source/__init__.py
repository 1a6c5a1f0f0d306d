"""From a path to a document: open, unpack and decode."""
