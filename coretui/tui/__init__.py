"""The interactive app. It is the only package that imports Textual, and it computes nothing.

`app.py` is the frame around the panes. `opening/` reads a graph, `state/` holds what the panes
share and stores it on disk, `panes/` has the panes, and `widgets/` the parts they are built from.
"""
