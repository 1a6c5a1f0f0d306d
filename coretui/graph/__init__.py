"""The simple graph that every input becomes, the builder that makes it, and the filter language.

A reader hands over `Records`: the edges as the file lists them. `builder.build_graph` turns those
into a `simple.Graph`, whose nodes are numbered in the order of their `Names`.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "comparisons", "dates")
