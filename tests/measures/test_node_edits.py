"""`knockout` and `anchor_gain`, against networkx and totals found by brute force."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, KARATE, core_after, run_cli, to_graph

import coretui
from coretui.graph.simple import Graph, Origin
from coretui.measures import anchoring, knockout, live_peers, undoable_cascade
from coretui.measures.anchoring import measure_anchor_gain
from coretui.measures.cores import decompose
from coretui.measures.knockout import measure_knockout
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job

MEASURES = {"remove-node": measure_knockout, "anchor": measure_anchor_gain}
both_actions = pytest.mark.parametrize("action", MEASURES)

TOTALS = {
    "jazz.mtx": (3189, 935),
    "tech-routers-rf.txt": (6623, 2700),
    "inf-openflights.edges": (17405, 12476),
    "soc-hamsterster.edges": (19711, 3875),
    "ca-GrQc.mtx": (17768, 3159),
    "ca-CondMat.mtx": (102364, 43725),
}


def near_regular(degree, nodes, added, removed, seed):
    network = nx.random_regular_graph(degree, nodes, seed)
    chance = random.Random(seed)
    network.remove_edges_from(chance.sample(list(network.edges), removed))
    network.add_edges_from(chance.sample(range(nodes), 2) for _ in range(added))
    return network


def tied(parts, ties, seed):
    """Join the parts by random edges, so that some nodes start the cascades of several."""
    network = nx.disjoint_union_all(parts)
    chance = random.Random(seed)
    network.add_edges_from(chance.sample(range(len(network)), 2) for _ in range(ties))
    return network


def nested_cascades(links):
    """Return a chain in shell 3, hung on a clique, whose links each drop only those before them.

    A link is a pair and a gate. The gate can spare its own pair, but not the next.
    """
    network = nx.complete_graph(range(3 * links, 3 * links + 5))
    for a, b, gate in np.arange(3 * links).reshape(-1, 3).tolist():
        network.add_edges_from([(a, b), (a, gate), (gate, a + 3), (gate, b + 3)])
        network.add_edges_from([(b, 3 * links + 2), (gate, 3 * links + 3)])
    network.add_edges_from([(0, 3 * links), (1, 3 * links)])
    return network


def with_tail(length):
    return nx.lollipop_graph(4, length)


def hubs_over(hubs, network):
    """Join each of so many new nodes to every node of the network."""
    return nx.full_join(nx.empty_graph(hubs), network, rename=("hub ", "node "))


def hubs_of_hubs(size):
    """Return a tree whose root and inner nodes all have many neighbours."""
    return nx.balanced_tree(math.isqrt(size), 2)


AROUND_HUBS = {
    "star": nx.star_graph,
    "three-hubs": lambda size: hubs_over(3, nx.empty_graph(size)),
    "fan": lambda size: hubs_over(1, nx.path_graph(size)),
    "windmill": lambda size: hubs_over(1, nx.Graph(np.arange(size).reshape(-1, 2).tolist())),
    "hubs-of-hubs": hubs_of_hubs,
}


def hubs_on_a_graph(seed):
    """Return a clustered graph with four hubs, and many small groups that hang on some of them."""
    chance = random.Random(seed)
    network = nx.powerlaw_cluster_graph(250, 1 + seed % 3, 0.3, seed)
    hubs = chance.sample(range(len(network)), 4)
    for node in range(len(network), 900):
        network.add_edges_from((node, hub) for hub in chance.sample(hubs, chance.randint(1, 3)))
        if chance.random() < 0.3:
            network.add_edge(node, chance.randrange(node))
    return network


SHARING = {
    "regular": near_regular(4, 70, 0, 0, 0),
    **{f"regular-plus-{n}": near_regular(4, 80, n, 0, n) for n in (3, 20, 45)},
    **{f"regular-less-{n}": near_regular(5, 60, 0, n, n) for n in (1, 8)},
    "torus": nx.grid_2d_graph(7, 8, periodic=True),
    "cycles": tied([nx.cycle_graph(36) for _ in range(3)], 3, 0),
    **{
        f"shells-{seed}": tied([near_regular(k, 40, 0, 0, seed) for k in (2, 3, 4)], 9, seed)
        for seed in range(2)
    },
    "nested": nested_cascades(35),
    "tail": with_tail(40),
    **{name: make(36) for name, make in AROUND_HUBS.items()},
}
NETWORKS = FAMILIES | {
    name: nx.convert_node_labels_to_integers(network) for name, network in SHARING.items()
}


def measure(action, graph, job=None):
    return MEASURES[action](graph.adjacency, decompose(graph.adjacency, Job()), job or Job())


def recount(action, graph, node, core):
    """Count the changed nodes by a fresh peeling, for graphs that networkx is too slow for."""
    edges = graph.edges()
    if action == "remove-node":
        edges = edges[(edges != node).all(axis=1)]
    else:
        clique = np.arange(graph.node_count, graph.node_count + core.max() + 3)
        clique[0] = node
        edges = np.vstack((edges, clique[np.column_stack(np.triu_indices(len(clique), 1))]))
    loops = np.repeat(np.arange(graph.node_count), 2).reshape(-1, 2)
    edited = Graph.from_integers(np.vstack((edges, loops)), Origin())
    after = decompose(edited.adjacency, Job(1)).core[: graph.node_count]
    return np.count_nonzero(np.delete(after != core, node))


@both_actions
@pytest.mark.parametrize("name", NETWORKS)
def test_counts_are_those_of_networkx(action, name):
    network = NETWORKS[name]
    before = nx.core_number(network)
    expected = [
        sum(k != before[other] for other, k in core_after(network, [(action, node, -1)]).items())
        for node in range(len(network))
    ]
    assert measure(action, to_graph(network)).tolist() == expected


@both_actions
@pytest.mark.parametrize(
    "make",
    [
        lambda: near_regular(6, 3000, 2300, 0, 1),
        lambda: nested_cascades(1000),
        lambda: tied([near_regular(k, 150, 0, 0, k) for k in (2, 3, 4, 5) * 5], 500, 2),
        lambda: nx.barabasi_albert_graph(3000, 3, 3),
    ],
    ids=["near-critical", "nested", "many-parts", "preferential"],
)
def test_larger_graphs_are_exact_on_any_number_of_threads(action, make):
    graph = to_graph(make())
    counts = measure(action, graph, Job(1))
    core = decompose(graph.adjacency, Job()).core
    for threads in (2, 5):
        assert np.array_equal(measure(action, graph, Job(threads)), counts)
    for node in random.Random(0).sample(range(graph.node_count), 40):
        assert counts[node] == recount(action, graph, node, core)


def gains_by_peeling(network):
    """Count each anchor's risers by the definition: peel every k-core without ever taking it."""
    core = nx.core_number(network)
    nodes = np.arange(len(network))
    matrix = nx.to_scipy_sparse_array(network, nodes, dtype=np.int16, weight=None)
    gains = np.zeros(len(network), int)
    is_anchor = np.eye(len(network), dtype=bool)  # Column a is about anchoring node a.
    for k in set(core.values()):
        in_shell = np.array([core[node] == k for node in nodes])
        stays = np.ones_like(is_anchor)
        while True:
            enough = (matrix @ stays.astype(np.int16) > k) & stays | is_anchor
            if np.array_equal(enough, stays):
                break
            stays = enough
        gains += (stays & ~is_anchor)[in_shell].sum(axis=0)
    return gains


@pytest.mark.parametrize(
    "make",
    [
        *(lambda seed=seed: hubs_on_a_graph(seed) for seed in range(3)),
        lambda: nx.powerlaw_cluster_graph(800, 4, 0.3, 1),
    ],
    ids=["hubs-0", "hubs-1", "hubs-2", "clustered"],
)
def test_every_anchor_of_several_batches_is_exact(make, monkeypatch):
    network = make()
    graph = to_graph(network)
    expected = gains_by_peeling(network)
    assert expected.any()
    assert np.array_equal(measure("anchor", graph, Job(2)), expected)
    monkeypatch.setattr(live_peers, "HUB_PEERS_PER_SUPPORTER", 0)  # Now every node is a hub.
    assert np.array_equal(measure("anchor", graph, Job(1)), expected)


def test_the_last_round_counts_whoever_still_waits(monkeypatch):
    graph = to_graph(nested_cascades(1000))
    expected = measure("remove-node", graph)
    monkeypatch.setattr(knockout, "MOST_ROUNDS", 2)
    assert np.array_equal(measure("remove-node", graph), expected)


def steps_taken(action, network, monkeypatch):
    """Return the counts, and how many edges the cascades visited for them."""
    steps = []

    def counting(run):
        def run_and_count(job, cascade, *arguments):
            def counted(*item):
                result = arguments[-1](*item)
                steps.append(int(cascade.counts[undoable_cascade.STEPS]))
                return result

            run(job, cascade, *arguments[:-1], counted)

        return run_and_count

    monkeypatch.setattr(knockout, "run_with_pauses", counting(knockout.run_with_pauses))
    monkeypatch.setattr(anchoring, "finish_with_pauses", counting(anchoring.finish_with_pauses))
    counts = measure(action, to_graph(network), Job(1))
    return counts, sum(steps)


@pytest.mark.parametrize(
    ("action", "make"),
    [
        ("remove-node", lambda: nx.cycle_graph(20_000)),
        ("remove-node", lambda: near_regular(6, 10_000, 3000, 0, 0)),
        ("remove-node", lambda: nested_cascades(10_000)),
        ("anchor", lambda: with_tail(20_000)),
    ],
    ids=["cycle", "near-regular", "nested", "tail"],
)
def test_shared_work_takes_far_fewer_steps_than_it_counts_nodes(action, make, monkeypatch):
    counts, steps = steps_taken(action, make(), monkeypatch)
    assert 0 < steps < counts.sum() / 10


@both_actions
@pytest.mark.parametrize("shape", AROUND_HUBS)
def test_a_hub_is_not_passed_through_for_each_neighbour(action, shape, monkeypatch):
    network = AROUND_HUBS[shape](4000)
    _, steps = steps_taken(action, network, monkeypatch)
    assert 0 < steps < 20 * network.number_of_edges()


@both_actions
def test_a_cancel_stops_the_counting(action):
    class Impatient(Job):
        def advance(self, amount=1):
            if self.status.startswith(("knockouts", "anchors")):
                self.cancel()
            super().advance(amount)

    job = Impatient(1)
    with pytest.raises(Cancelled):
        measure(action, to_graph(with_tail(30_000)), job)
    assert job.status.endswith(" 0%")


def test_rank_offers_both_columns():
    rows = run_cli("rank", KARATE, "--with", "knockout,anchor_gain", "--by", "knockout").rows
    graph = coretui.read(KARATE)
    for column, action in (("knockout", "remove-node"), ("anchor_gain", "anchor")):
        assert sorted(int(row[column]) for row in rows) == sorted(measure(action, graph))


@pytest.mark.parametrize("file", TOTALS)
def test_totals_on_public_graphs(data, file):
    graph = coretui.read(data / "graphs/paper" / file)
    assert tuple(measure(action, graph).sum() for action in MEASURES) == TOTALS[file]
