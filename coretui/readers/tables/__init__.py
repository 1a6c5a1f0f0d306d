"""Splits text into rows and cells, and works out what they mean.

`text_table` finds the separator and samples the first rows, `headers` finds where the data starts,
`ends` chooses the two columns that hold each edge's end nodes, and `edge_table` puts these
together. Where a table can be read in several ways, `rivals` takes a clear winner or asks.
"""
