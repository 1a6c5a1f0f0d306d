"""Same graph, same seed, same bytes."""

import gzip
import random

import networkx as nx
import pytest
from helpers import GENERATED, LESMIS, run_cli, write_edges

COMMANDS = pytest.mark.parametrize(
    "command", [["rank"], ["deps"], ["deps", "--kind", "insertion"]], ids=" ".join
)


def output(*arguments):
    outcome = run_cli(*arguments)
    assert outcome.status == 0, outcome.err
    return outcome.out


def scrambled(edges):
    chance = random.Random(0)
    return [chance.sample(edge, 2) for edge in chance.sample(edges, len(edges))]


@COMMANDS
def test_format_line_order_and_direction_do_not_matter(tmp_path, command):
    edges = [(u + 1, v + 1) for u, v in nx.powerlaw_cluster_graph(300, 3, 0.5, seed=1).edges]
    plain = write_edges(tmp_path / "plain.txt", edges)
    packed, matrix = tmp_path / "packed.txt.gz", tmp_path / "matrix.mtx"
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    banner = "%%MatrixMarket matrix coordinate pattern general"
    matrix.write_text(f"{banner}\n300 300 {len(edges)}\n{plain.read_text()}")
    mixed = write_edges(tmp_path / "mixed.tsv", scrambled([*edges, *edges, (1, 1)]), "\t")
    commas = write_edges(tmp_path / "commas.csv", [("source", "target"), *edges], ",")
    expected = output(*command, plain)
    for path in (packed, matrix, mixed, commas):
        assert output(*command, path) == expected, path.name


def test_line_order_does_not_matter_with_text_names(tmp_path):
    mixed = write_edges(tmp_path / "mixed.txt", scrambled(list(nx.read_edgelist(LESMIS).edges)))
    assert output("rank", mixed) == output("rank", LESMIS)


@COMMANDS
def test_thread_count_does_not_matter(command):
    assert len({output(*command, GENERATED, "--threads", n) for n in (1, 2, 7)}) == 1


def test_the_seed_changes_only_the_sampled_columns():
    first, second = (run_cli("rank", LESMIS, "--seed", seed).rows for seed in (0, 1))
    differing = {key for a, b in zip(first, second, strict=True) for key in a if a[key] != b[key]}
    assert differing == {"is_id", "is_od", "is_id_star", "is_od_star"}
