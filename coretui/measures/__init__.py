"""Computes the measures themselves, with compiled kernels over a graph's arrays.

K(u) is the core number of node u, and shell k is the set of nodes with core number k. A node's
*supporters* are its neighbours with a core number at least its own. A node *drops* or *rises* when
an edit lowers or raises its core number. `cores` computes what most other modules start from.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(
    __name__,
    "anchoring",
    "collapse",
    "core_tree",
    "directed_cores",
    "ego",
    "knockout",
    "onion",
    "profile",
    "stability",
    "strength_cores",
)
