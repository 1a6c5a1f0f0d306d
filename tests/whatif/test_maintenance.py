"""Tests core numbers that are kept up to date under edits against computing them afresh."""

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


def random_edits(network, steps):
    """Edit `network` at random, in spells of growth and of decay, and yield each edit."""
    chance = random.Random(len(network))
    for step in range(steps):
        u, v = chance.sample(range(len(network)), 2)
        is_growing = step // 60 % 2 == 0
        removal_chance = 0.1 if is_growing else 0.8
        if network.edges and chance.random() < removal_chance:
            u, v = chance.choice(list(network.edges))
        if network.has_edge(u, v):
            network.remove_edge(u, v)
            yield Edit("remove", u, v)
        else:
            network.add_edge(u, v)
            yield Edit("insert", u, v)


@every_editable
def test_cores_and_support_follow_mixed_edits(network):
    analysis = analysis_of(network)
    network = nx.Graph(network)
    live = LiveGraph(analysis.graph, analysis.cores(Job()))
    core = nx.core_number(network)
    for edit in random_edits(network, 400):
        moved = edit.apply(live)
        earlier = core
        core = nx.core_number(network)
        assert dict(enumerate(live.core.tolist())) == core
        assert sorted(moved) == sorted(u for u in core if core[u] != earlier[u])
        assert dict(enumerate(live.arrays.support.tolist())) == {
            u: sum(core[v] >= core[u] for v in network[u]) for u in network
        }
    assert all(sorted(live.neighbours(u)) == sorted(network[u]) for u in network)


def test_an_empty_graph_fills_up_and_empties():
    analysis = analysis_of(nx.empty_graph(60))
    live = LiveGraph(analysis.graph, analysis.cores(Job()))
    pairs = nx.complete_graph(60).edges
    for edit, core in ((live.insert, 59), (live.remove, 0)):
        for pair in pairs:
            edit(*pair)
        assert set(live.core) == set(live.arrays.support) == {core}


@every_editable
def test_traces_and_edited_graphs_at_every_step(network):
    analysis = analysis_of(network)
    network = nx.Graph(network)
    steps = [
        (edit, nx.core_number(network), sorted(network.edges)) for edit in random_edits(network, 90)
    ]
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
    chance = random.Random(seed)
    analysis = analysis_of(network)
    edits = EditList(analysis.graph)
    for action in chance.choices(list(ACTIONS), [8, 8, 1, 2], k=60):
        node_count = 2 if ACTIONS[action].thing == "edge" else 1
        with suppress(InputError):
            edits.add(action, *chance.sample(range(len(network)), node_count))
    trace = replay(analysis.graph, analysis.cores(Job()), edits.edits, Job())
    for step in range(len(trace) + 1):
        core = trace.core_after(step)
        done = edits.edits[:step]
        assert {u: core[u] for u in network if has_core(core[u])} == core_after(network, done)
        if step % 7 == 0:
            for goal in (Goal(), Goal("levels"), Goal("core", 3)):
                assert trace.scores(goal)[step] == score_after(network, done, goal)
    plain = [edit for edit in edits.edits if edit.action != "anchor"]
    if expected := core_after(network, plain):
        graph = applied_graph(analysis.graph, plain)
        assert (
            dict(zip(map(int, graph.names), Analysis(graph).cores(Job()).core, strict=True))
            == expected
        )
