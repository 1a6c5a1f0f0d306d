"""Tests that strings stay as typed in every format that declares them, and numbers stay numbers."""

import json

import networkx as nx
import pandas as pd
import pytest

import coretui

CODES = ["2.50", "2.5", "2E3"]
SIZES = [2.5, 2.5, 2000.0]
ROWS = [
    {"source": "hub", "target": f"n{number}", "code": code, "size": size}
    for number, (code, size) in enumerate(zip(CODES, SIZES, strict=True))
]


def network():
    graph = nx.Graph()
    for row in ROWS:
        graph.add_edge(row["source"], row["target"], code=row["code"], size=row["size"])
        graph.nodes[row["target"]].update(code=row["code"], size=row["size"])
    return graph


def gdf():
    nodes = "".join("{target},{code},{size}\n".format(**row) for row in ROWS)
    edges = "".join("hub,{target},{code},{size}\n".format(**row) for row in ROWS)
    columns = "code VARCHAR(8),size DOUBLE"
    return f"nodedef>name VARCHAR,{columns}\nhub\n{nodes}edgedef>node1,node2,{columns}\n{edges}"


def xgmml():
    values = '<att name="code" type="string" value="{code}"/><att name="size" value="{size}"/>'
    item = f'<node id="{{target}}">{values}</node><edge source="hub" target="{{target}}">{values}'
    items = "".join(item.format(**row) + "</edge>" for row in ROWS)
    return f'<graph><node id="hub"/>{items}</graph>'


def cx():
    nodes = [{"@id": 9, "n": "hub"}] + [{"@id": at, "n": f"n{at}"} for at in range(len(ROWS))]
    edges = [{"@id": at, "s": 9, "t": at} for at in range(len(ROWS))]
    values = [{"po": at, "n": "code", "v": code} for at, code in enumerate(CODES)]
    values += [{"po": at, "n": "size", "v": str(v), "d": "double"} for at, v in enumerate(SIZES)]
    aspects = {"nodes": nodes, "edges": edges, "nodeAttributes": values, "edgeAttributes": values}
    return json.dumps([{name: items} for name, items in aspects.items()])


TEXTS = {
    "cx": cx,
    "gexf": lambda: "\n".join(nx.generate_gexf(network())),
    "gml": lambda: "\n".join(nx.generate_gml(network())),
    "json": lambda: json.dumps(nx.node_link_data(network(), edges="edges")),
    "gdf": gdf,
    "xgmml": xgmml,
}
TABLE_WRITERS = {
    "jsonl": lambda frame, path: frame.to_json(path, orient="records", lines=True),
    "parquet": lambda frame, path: frame.to_parquet(path),
}


def check(path, **options):
    for filter, edges in {"code=2.5": 1, "code!=2000": 3, "code>3": 1, "size=2.50": 2}.items():
        assert coretui.read(path, edges_where=filter).edge_count == edges
        assert len(coretui.analyze(path, **options).rank(by="core", where=filter)) == edges
    result = coretui.analyze(path, **options)
    assert set(result.groups("code")["group"]) == {*CODES, None}
    assert set(result.groups("size")["group"]) == {*SIZES, None}
    assert set(coretui.read(path, label="code", **options).names) == {*CODES, "hub"}


@pytest.mark.parametrize("suffix", TEXTS)
def test_graph_files(tmp_path, suffix):
    path = tmp_path / f"g.{suffix}"
    path.write_text(TEXTS[suffix]())
    check(path)


@pytest.mark.parametrize("suffix", TABLE_WRITERS)
def test_tables_of_records(tmp_path, suffix):
    frame = pd.DataFrame(ROWS)
    nodes = tmp_path / f"nodes.{suffix}"
    TABLE_WRITERS[suffix](frame, tmp_path / f"edges.{suffix}")
    TABLE_WRITERS[suffix](frame.drop(columns="source"), nodes)
    check(tmp_path / f"edges.{suffix}", nodes=nodes)


def test_semicolons_make_commas_decimal_in_edges_and_nodes_alike(tmp_path):
    edges = tmp_path / "edges.csv"
    nodes = tmp_path / "nodes.csv"
    edges.write_text("source;target;x\nhub;a;1,500\nhub;b;2,250\n")
    nodes.write_text("id;x\na;1,500\nb;2,250\n")
    assert coretui.read(edges, edges_where="x<2").edge_count == 1
    assert coretui.analyze(edges, nodes=nodes).rank(by="core", where="x<2")["node"] == ["a"]
