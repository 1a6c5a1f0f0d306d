"""Dealing picks every set of records equally often, and peels each as networkx does."""

from collections import Counter

import networkx as nx
import numpy as np
from helpers import every_family

from coretui.graph.simple import pack_pairs, unpack_pairs
from coretui.measures.dealing import DEALS, changed_by_dealing
from coretui.runtime.job import Job
from coretui.runtime.streams import stream_key


def deal(keys, node_count, first_size, purpose="test"):
    """Return the mean number of changed nodes, and the masks of all the dealt versions."""
    masks = []

    def noting(is_taken):
        masks.append(is_taken.copy())
        return is_taken

    key = stream_key(0, purpose)
    return changed_by_dealing(keys, node_count, first_size, noting, key, Job(threads=1)), masks


@every_family
def test_the_same_deals_change_as_many_nodes_in_networkx(network):
    ends = np.sort(np.array(network.edges, np.int32).reshape(-1, 2), axis=1)
    repeats = np.random.default_rng(0).integers(1, 4, len(ends))
    keys = np.sort(np.repeat(pack_pairs(*ends.T), repeats))
    found, masks = deal(keys, len(network), len(keys) // 3)

    cores = []
    for mask in masks:
        dealt = nx.empty_graph(len(network))
        dealt.add_edges_from(unpack_pairs(keys[mask]).tolist())
        cores.append(nx.core_number(dealt))
    pairs = zip(cores[::2], cores[1::2], strict=True)
    assert found == sum(one[u] != other[u] for one, other in pairs for u in network) / DEALS


def test_every_set_of_the_right_size_is_equally_likely():
    keys = pack_pairs(np.zeros(5, np.int32), np.arange(1, 6))
    firsts = Counter()
    for attempt in range(100):
        _, masks = deal(keys, 6, 2, purpose=str(attempt))
        firsts.update(tuple(np.flatnonzero(mask)) for mask in masks[::2])
    assert [len(records) for records in firsts] == [2] * 10
    # Each is expected 200 times, with a standard deviation of 13.
    assert all(150 < times < 250 for times in firsts.values())
