"""Reads a graph from a file or a Python object, and logs what was decided on the way.

`reading.py` is the entry point for files. `source/` opens a file as a `Document`, `catalogue.py`
recognises its format, that format's module in `formats/` gives `Records`, and `document_graph.py`
has the builder make the graph.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "python", "survey")
