"""Turns each kind of Python object that can hold a graph into records.

pandas, polars, scipy, networkx and igraph are never imported. Their objects' methods do the work.
"""
