"""Edits of a graph, their effect on its core numbers, and the methods that choose them."""
