"""The core tree against networkx, and the geometry that is made from it."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.core_map import MEMBERS_NAMED, MapRequest, PieceRequest, RingsRequest
from coretui.analysis.settings import Settings
from coretui.measures import core_tree
from coretui.report.skyline import CROWD, drawn_for, lay_out_skyline
from coretui.runtime.job import Job


def hilly(seed):
    """Return a graph of dense patches, a few bridges between them, and some nodes without edges."""
    rng = random.Random(seed)
    network = nx.disjoint_union_all(
        nx.gnp_random_graph(rng.randint(1, 12), rng.random(), rng.randrange(999))
        for _ in range(rng.randint(1, 14))
    )
    network.add_edge(0, len(network))
    for _ in range(rng.randint(0, 10)):
        nx.add_path(network, [rng.choice(list(network)), len(network), rng.choice(list(network))])
    return network


def ask(network, request, seed=0):
    return request.answer(Analysis(coretui.analyze(network).graph, Settings(seed=seed)), Job())


def connected_cores(network):
    """Return the node set of each connected k-core, with the highest k that gives it."""
    return {
        frozenset(nodes): k
        for k in range(max(nx.core_number(network).values()) + 1)
        for nodes in nx.connected_components(nx.k_core(network, k))
    }


@pytest.mark.parametrize("seed", range(60))
def test_the_pieces_are_the_components_of_the_k_cores(seed, monkeypatch):
    monkeypatch.setattr(core_tree, "_CHUNK_NODES", 1 + seed)
    network = hilly(seed)
    found = ask(network, MapRequest())
    expected = connected_cores(network)
    core = nx.core_number(network)
    tree = found.tree
    sets = [frozenset(np.flatnonzero(tree.holds(p)).tolist()) for p in range(len(tree.k))]
    assert dict(zip(sets[1:], tree.k[1:], strict=True)) == expected
    assert tree.piece_count == len(expected)
    weak = {u for u in network if 0 < core[u] == sum(core[v] >= core[u] for v in network[u])}
    for piece, nodes in enumerate(sets):
        around = min((other for other in expected if other > nodes), key=len, default=None)
        assert around == (sets[tree.parent[piece]] if tree.parent[piece] else None)
        assert (tree.nodes[piece], tree.vulnerable[piece]) == (len(nodes), len(nodes & weak))
        assert tree.summit[piece] == max(core[u] for u in nodes)
        best = sorted(nodes, key=lambda u: (-network.degree[u], u))[:MEMBERS_NAMED]
        assert [u for u in found.best_known[piece] if u >= 0] == best
        children = [p for p in range(1, len(sets)) if tree.parent[p] == piece]
        if children:
            assert tree.previous[children].tolist() == [0, *children[:-1]]
            assert [tree.following(p) for p in children] == [*children[1:], 0]
            assert tree.nodes[children[0]] == tree.nodes[children].max()


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("slots", [6, 20, 70, 600])
def test_blocks_stand_on_their_parents_and_never_touch_their_siblings(seed, slots):
    found = ask(hilly(seed), MapRequest())
    tree = found.tree
    skyline = lay_out_skyline(found, slots)
    below = {p: 0 if p == CROWD else tree.parent[p] for p in skyline.blocks}
    for piece, block in skyline.blocks.items():
        assert 0 <= block.x0 < block.x1 <= 1
        if parent := skyline.blocks.get(below[piece]):
            assert parent.x0 <= block.x0 and block.x1 <= parent.x1 and parent.k == block.base
    for first, second in combinations(skyline.blocks.values(), 2):
        assert below[first.piece] != below[second.piece] or first.x1 < second.x0
    on_the_ground = [b for b in skyline.blocks.values() if not below[b.piece]]
    assert sum(b.nodes for b in on_the_ground if b.k) == np.count_nonzero(tree.k[tree.piece])
    assert all(b.vulnerable == 0 for b in on_the_ground if not b.k)
    assert all(drawn_for(skyline, tree, p) for p in range(1, len(tree.k)))
    assert slots < 600 or set(skyline.blocks) - {CROWD} == {1, *np.flatnonzero(tree.k > 0)}


def test_a_small_dense_island_stays_visible_among_thousands():
    pairs = [nx.path_graph(2)] * 2000
    network = nx.disjoint_union_all([nx.cycle_graph(5000), *pairs, nx.complete_graph(9)])
    skyline = lay_out_skyline(ask(network, MapRequest()), 70)
    assert [b.x1 - b.x0 >= 2 / 70 for b in skyline.blocks.values() if b.k == 8] == [True]
    assert skyline.crowded + len(skyline.blocks) - 1 == 2002


@pytest.mark.parametrize("seed", range(10))
def test_a_piece_as_a_graph_and_in_rings(seed):
    network = hilly(seed)
    piece = random.Random(seed).randint(1, ask(network, MapRequest()).tree.piece_count)
    part = ask(network, PieceRequest(piece))
    rings = ask(network, RingsRequest(piece))
    edges = set(map(frozenset, network.subgraph(part.nodes.tolist()).edges))
    assert set(map(frozenset, part.edges.tolist())) == edges
    assert sorted(rings.nodes) == part.nodes.tolist()
    assert rings.edges is None or set(map(frozenset, rings.nodes[rings.edges].tolist())) == edges


@pytest.mark.parametrize("seed", range(5))
def test_rings_go_by_core_number_and_keep_neighbours_near(seed):
    network = nx.random_geometric_graph(400, 0.09, seed=seed)
    rings = ask(network, RingsRequest())
    point = np.empty(len(network), complex)
    point[rings.nodes] = rings.layout.x + 1j * rings.layout.y
    core = np.array([k for _, k in sorted(nx.core_number(network).items())])
    radius = abs(point)
    assert radius.max() <= 1
    assert all(radius[core > k].max() < radius[core <= k].min() for k in np.unique(core)[:-1])
    u, v = np.array(network.edges).T
    assert abs(np.angle(point[u] / point[v])).mean() < np.pi / 8  # By chance, pi / 2.
    assert np.array_equal(ask(network, RingsRequest()).layout.x, rings.layout.x)
    assert not np.array_equal(ask(network, RingsRequest(), seed=1).layout.x, rings.layout.x)


def test_an_unknown_piece_is_refused():
    with pytest.raises(coretui.InputError, match="no piece 9; the map has 1 to 1"):
        ask(nx.cycle_graph(4), RingsRequest(9))


def test_nodes_without_edges_do_not_dilute_the_crowd():
    pairs = [nx.path_graph(2)] * 30
    network = nx.disjoint_union_all([nx.complete_graph(9), *pairs, nx.empty_graph(500)])
    skyline = lay_out_skyline(ask(network, MapRequest()), 70)
    assert skyline.blocks[CROWD].vulnerable == 1
    assert skyline.blocks[CROWD].nodes == 2 * skyline.crowded


def test_nodes_without_edges_share_one_block():
    network = nx.disjoint_union(nx.complete_graph(30), nx.empty_graph(12))
    skyline = lay_out_skyline(ask(network, MapRequest()), 160)
    assert list(skyline.blocks) == [1, CROWD] and (skyline.crowded, skyline.hidden) == (12, 0)
    assert skyline.blocks[1].x1 - skyline.blocks[1].x0 > 0.5
