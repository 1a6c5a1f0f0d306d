"""Core numbers kept up to date, against recomputation."""

import random
from contextlib import suppress

import networkx as nx
import pytest
from helpers import FAMILIES, analysis_of, as_pairs, core_after, score_after, to_graph

from coretui.analysis.base import Analysis
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Edit, EditList, applied_graph, edited_graph, replay
from coretui.whatif.goals import Goal
from coretui.whatif.maintenance import LiveGraph, has_core

EDITABLE = {name: network for name, network in FAMILIES.items() if len(network) > 1}
every_editable = pytest.mark.parametrize("network", EDITABLE.values(), ids=EDITABLE)


def wander(network, steps):
    """Edit `network` at random, in spells of growth and of decay, and yield each edit."""
    chance = random.Random(len(network))
    for step in range(steps):
        u, v = chance.sample(range(len(network)), 2)
        if network.edges and chance.random() < (0.1, 0.8)[step // 60 % 2]:
            u, v = chance.choice(list(network.edges))
        present = network.has_edge(u, v)
        (network.remove_edge if present else network.add_edge)(u, v)
        yield Edit("remove" if present else "insert", u, v)


@every_editable
def test_cores_and_support_follow_mixed_edits(network):
    analysis, network = analysis_of(network), nx.Graph(network)
    live, core = LiveGraph(analysis.graph, analysis.cores(Job())), nx.core_number(network)
    for edit in wander(network, 400):
        moved, earlier, core = edit.apply(live), core, nx.core_number(network)
        assert dict(enumerate(live.core.tolist())) == core
        assert sorted(moved) == sorted(u for u in core if core[u] != earlier[u])
        assert dict(enumerate(live.arrays.support.tolist())) == {
            u: sum(core[v] >= core[u] for v in network[u]) for u in network
        }
    assert all(sorted(live.neighbours(u)) == sorted(network[u]) for u in network)


def test_an_empty_graph_fills_up_and_empties():
    analysis = analysis_of(nx.empty_graph(60))
    live, pairs = LiveGraph(analysis.graph, analysis.cores(Job())), nx.complete_graph(60).edges
    for edit, core in ((live.insert, 59), (live.remove, 0)):
        for pair in pairs:
            edit(*pair)
        assert set(live.core) == set(live.arrays.support) == {core}


@every_editable
def test_traces_and_edited_graphs_at_every_step(network):
    analysis, network = analysis_of(network), nx.Graph(network)
    steps = [(edit, nx.core_number(network), sorted(network.edges)) for edit in wander(network, 90)]
    edits = [edit for edit, _, _ in steps]
    trace = replay(analysis.graph, analysis.cores(Job()), edits, Job())
    for step, (_, core, edges) in enumerate(steps, 1):
        assert dict(enumerate(trace.core_after(step).tolist())) == core
        assert trace.changed[step] == sum(core[u] != trace.before[u] for u in core)
        graph = edited_graph(analysis.graph, edits[:step])
        assert as_pairs(graph.edges()) == sorted(tuple(sorted(edge)) for edge in edges)
    for ours, rebuilt in zip(graph.adjacency, to_graph(network).adjacency, strict=True):
        assert ours.dtype == rebuilt.dtype and ours.tolist() == rebuilt.tolist()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("remove", 1, 0), "no edge"),
        (("insert", 2, 0), "already joined"),
        (("insert", 1, 1), "two different nodes"),
        (("flip", 1, 2), "remove, insert, remove-node, anchor"),
        (("anchor", 1, 2), "no target"),
        (("insert", 1), "a source and a target"),
        (("insert", 3, 0), "already removed"),
        (("anchor", 1), "already anchored"),
    ],
)
def test_an_impossible_edit_changes_nothing(edit, message):
    earlier = [
        Edit("remove", 0, 1),
        Edit("insert", 0, 2),
        Edit("remove-node", 3),
        Edit("anchor", 1),
    ]
    edits = EditList(to_graph(nx.path_graph(4)), earlier)
    with pytest.raises(InputError, match=message):
        edits.add(*edit)
    assert edits.edits == earlier


@every_editable
@pytest.mark.parametrize("seed", range(3))
def test_nodes_removed_and_anchored_among_edge_edits(network, seed):
    chance, analysis = random.Random(seed), analysis_of(network)
    edits = EditList(analysis.graph)
    for action in chance.choices(list(ACTIONS), [8, 8, 1, 2], k=60):
        with suppress(InputError):
            edits.add(
                action, *chance.sample(range(len(network)), 1 + (ACTIONS[action].thing == "edge"))
            )
    trace = replay(analysis.graph, analysis.cores(Job()), edits.edits, Job())
    for step in range(len(trace) + 1):
        core, done = trace.core_after(step), edits.edits[:step]
        assert {u: core[u] for u in network if has_core(core[u])} == core_after(network, done)
        for goal in (Goal(), Goal("levels"), Goal("core", 3)) if step % 7 == 0 else ():
            assert trace.scores(goal)[step] == score_after(network, done, goal)
    plain = [edit for edit in edits.edits if edit.action != "anchor"]
    if expected := core_after(network, plain):
        graph = applied_graph(analysis.graph, plain)
        assert (
            dict(zip(map(int, graph.names), Analysis(graph).cores(Job()).core, strict=True))
            == expected
        )
