"""Writes tables, graphs, figures and pages.

Each writer returns a `Content`. Only the `Guard`, which knows a request's inputs, writes it out.
"""
