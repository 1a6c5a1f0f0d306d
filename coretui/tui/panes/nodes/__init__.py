"""The Nodes pane, which ranks all nodes in a table. `pane.py` says how its parts fit together."""
