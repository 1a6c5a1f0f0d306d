"""Rows and cells of text, and what they mean."""
