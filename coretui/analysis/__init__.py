"""The questions that can be asked of a graph, one to a module.

A request checks its options when it is made, and `answer` computes its result. Nothing here shows
or writes anything.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "added", "chance", "harden", "spread", "subgraph")
