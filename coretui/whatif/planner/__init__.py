"""The default method for choosing edits: a greedy plan, improved by simulated annealing.

`search.py` runs the stages in order, and is the module to read first.

    The greedy start, for edges    greedy_start, shell_graph, removal_moves, insertion_moves,
                                   bulk_rises
    The local search               local_search, draft, annealing, proposals, moves, group_moves,
                                   half_edges, dense_regions
    When it may stop early         bounds
    The graph that it edits        trial_graph, trial_edits, trial_walk
    The order of the final plan    finishing, ordering
    The best edit alone            single_step

These words are used throughout:

- A *move* is one edit, or a few that together make one node's core number change.
- A *trial* is a change to the plan that is made, scored, and then kept or rolled back.
- A node's *peers* are the other nodes of its shell.
- *Work* is counted in array steps, not seconds, so that a plan is the same on any machine. An
  *allowance* is the work that a stage may do.
"""
