"""Choosing a file, and how to read it."""
