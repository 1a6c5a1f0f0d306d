"""Chooses new edges that change no core number, and make the core numbers sturdier.

*Exposure* is the number of (edge, node) pairs where losing the edge drops the node. A new edge is
*safe* if it changes no core number. A safe edge gives its lower end one more supporter, or both
ends if they are *peers*, nodes of one shell.

Two facts make the search simple. Core numbers never fall when edges are added, so every part of a
safe plan is safe, in any order. And losing an edge then drops no node that it did not drop before,
so every cascade stays inside the one that the original graph had.

    search           Runs the stages in order, and is the module to read first.
    triggers         Which coronas' cascades each node is in.
    support_graph    The shells under edit.
    counting         Their exact exposure.
    safety           The test that new edges change no core number.
    allowed          Which pairs may be joined.
    partners         The best of the nodes that a node may be joined to.
    draft            The plan being worked on, as Python sees it.
    greedy           A first plan, from single edges and from bundles that only help together.
    annealing        Improves a plan by exchanging edges.
    ordering         Drops idle edges, and puts the most useful first.

*Work* is counted in array steps, not seconds, so that a plan is the same on any machine.
"""
