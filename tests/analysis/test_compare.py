"""Comparisons of versions agree with recomputing each version in networkx."""

import gzip
import pickle
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from statistics import mean, stdev
from typing import NamedTuple

import networkx as nx
import pandas as pd
import pytest
from helpers import KARATE, changed_by_each, core_after, run_cli, run_process, write_edges

import coretui
from coretui.measures import dealing

START = datetime(2020, 12, 20, tzinfo=UTC)  # The year 2020 has a 53rd week.
NODES = 16
MONTHS = ("--split", "time", "--every", "month")


class Record(NamedTuple):
    source: str
    target: str
    time: int
    date: str
    layer: str
    score: float

    @property
    def moment(self):
        return datetime.fromtimestamp(self.time, UTC)

    @property
    def pair(self):
        return frozenset(self[:2])


def make_log(seed, size=260, days=70):
    """Return records with repeats, self-loops, both directions and a second component."""
    generator = random.Random(seed)
    log = []
    for _ in range(size):
        nodes = range(NODES) if generator.random() < 0.93 else range(NODES, NODES + 2)
        source, target = generator.choices(nodes, [1 / (node + 3) for node in nodes], k=2)
        moment = START + timedelta(seconds=generator.randrange(days * 86_400))
        time = int(moment.timestamp())
        date = f"{moment:%Y-%m-%dT%H:%M:%S}"
        layer = generator.choice(["mail", "chat", "phone"])
        score = generator.randrange(-3, 9) / 10
        log.append(Record(f"n{source:02}", f"n{target:02}", time, date, layer, score))
    return log


LOG = make_log(0)


def write_log(path, log):
    pd.DataFrame(log).to_csv(path, index=False)
    return path


@pytest.fixture
def log_file(tmp_path):
    return write_log(tmp_path / "log.csv", LOG)


def plain(log):
    return nx.Graph(record[:2] for record in log if record.source != record.target)


def scored(log):
    return [record for record in log if record.score > 0]


def repeated(log):
    counts = Counter(record.pair for record in log)
    return [record for record in log if counts[record.pair] >= 2]


def mutual(log):
    arcs = {record[:2] for record in log}
    return [record for record in log if (record.target, record.source) in arcs]


def largest(network):
    components = sorted(nx.connected_components(network), key=lambda each: (-len(each), min(each)))
    return nx.Graph(network.subgraph(components[0] if components else ()))


def two_mode(log):
    return nx.Graph((f"L{record.source}", f"R{record.target}") for record in log)


READINGS = {
    "": plain,
    "--edges-where score>0": lambda log: plain(scored(log)),
    "--edges-where records>=2": lambda log: plain(repeated(log)),
    "--mutual": lambda log: plain(mutual(log)),
    "--component largest": lambda log: largest(plain(log)),
    "--bipartite": two_mode,
    "--edges-where score>0 --mutual --component largest": lambda log: largest(
        plain(mutual(scored(log)))
    ),
}
"""For some reading flags, the graph that they make of a version's records."""
every_reading = pytest.mark.parametrize("flags", READINGS)


def grouped(log, name_of):
    return {
        name: [record for record in log if name_of(record) == name]
        for name in sorted(set(map(name_of, log)))
    }


def by_month(log):
    return grouped(log, lambda record: f"{record.moment:%Y-%m}")


def cores_of(network):
    return {node: k for node, k in nx.core_number(network).items() if k}


def innermost(core):
    return {node for node, k in core.items() if k == max(core.values())}


def expected_rows(networks):
    """Return the table, without `changed_by_chance`, by removing each edge of each version."""
    rows = []
    before = None
    for name, network in networks.items():
        core = cores_of(network)
        cascades = changed_by_each(network, list(network.edges))
        vulnerable = [u for u, k in core.items() if sum(core[v] >= k for v in network[u]) == k]
        row = {
            "version": name,
            "nodes": len(core),
            "edges": network.number_of_edges(),
            "max_core": max(core.values(), default=0),
            "max_core_nodes": len(innermost(core)),
            "vulnerable": len(vulnerable) / len(core) if core else None,
            "worst_cascade": max(map(len, cascades.values()), default=0),
            "exposure": sum(map(len, cascades.values())),
        }
        rows.append(row | expected_change(before, core))
        before = core
    return rows


def expected_change(before, core):
    if before is None:
        return dict.fromkeys(("rose", "fell", "overlap"))
    either = innermost(before) | innermost(core)
    return {
        "rose": sum(k > before.get(node, 0) for node, k in core.items()),
        "fell": sum(k > core.get(node, 0) for node, k in before.items()),
        "overlap": len(innermost(before) & innermost(core)) / len(either) if either else None,
    }


def expected_per_node(networks):
    rows = []
    before = None
    for name, network in networks.items():
        core = cores_of(network)
        for node in sorted({*core, *(before or ())}):
            change = "" if before is None else core.get(node, 0) - before.get(node, 0)
            rows.append([str(node), name, str(core.get(node, 0)), str(change)])
        before = core
    return rows


def numbers_in(row):
    """Return a row of CSV or of a `Table` with numbers for its cells, and None for empty ones."""
    return {
        name: cell if name == "version" else None if cell in ("", None) else float(cell)
        for name, cell in row.items()
    }


def assert_rows(rows, networks):
    found = [numbers_in(row) for row in rows]
    for row in found:
        del row["changed_by_chance"]
    assert found == [pytest.approx(row, abs=1e-6) for row in expected_rows(networks)]


def assert_command(arguments, networks):
    outcome = run_cli("compare", *arguments)
    assert outcome.status == 0, outcome.err
    assert_rows(outcome.rows, networks)
    per_node = run_cli("compare", *arguments, "--per-node").rows
    assert list(per_node[0]) == ["node", "version", "core", "change"]
    assert [list(row.values()) for row in per_node] == expected_per_node(networks)


def graphs_of(logs, make=plain):
    return {name: make(log) for name, log in logs.items()}


@every_reading
def test_files(flags, tmp_path):
    logs = {str(tmp_path / f"{seed}.csv"): make_log(seed, 40 + 50 * seed) for seed in range(3)}
    for path, log in logs.items():
        write_log(path, log)
    assert_command([*logs, *flags.split()], graphs_of(logs, READINGS[flags]))


@every_reading
def test_filters(flags, log_file):
    logs = {
        "time<2021-02": [record for record in LOG if record.date < "2021-02"],
        "layer=mail or layer=chat": [record for record in LOG if record.layer != "phone"],
        "score>5": [],
        "all": LOG,
    }
    arguments = [word for name in logs for word in ("--when", "" if name == "all" else name)]
    assert_command([log_file, *arguments, *flags.split()], graphs_of(logs, READINGS[flags]))


@every_reading
def test_months(flags, log_file):
    assert_command([log_file, *MONTHS, *flags.split()], graphs_of(by_month(LOG), READINGS[flags]))


@every_reading
def test_values(flags, log_file):
    logs = grouped(LOG, lambda record: record.layer)
    assert_command([log_file, "--split", "layer", *flags.split()], graphs_of(logs, READINGS[flags]))


def test_a_condition_on_records_counts_those_that_pass_the_rest_within_the_version(log_file):
    networks = graphs_of(by_month(LOG), lambda log: plain(repeated(scored(log))))
    assert_command([log_file, *MONTHS, "--edges-where", "score>0 records>=2"], networks)
    networks = {"records>=1": plain(LOG), "records>=2": plain(repeated(LOG))}
    assert_command([log_file, "--when", "records>=1", "--when", "records>=2"], networks)


@pytest.mark.parametrize("field", ["time", "date"])
@pytest.mark.parametrize(
    ("every", "form"), [("day", "%Y-%m-%d"), ("week", "%G-W%V"), ("month", "%Y-%m"), ("year", "%Y")]
)
def test_periods_include_those_without_records(field, every, form, tmp_path):
    log = [
        record for record in make_log(1, days=30) if not "2020-12-28" < record.date < "2021-01-04"
    ]
    days = [START + timedelta(days=day) for day in range(30)]
    logs = {format(day, form): [] for day in days}
    logs |= grouped(log, lambda record: format(record.moment, form))
    path = write_log(tmp_path / "log.csv", log)
    assert_command([path, "--split", field, "--every", every], graphs_of(logs))


def versions_of(cells, tmp_path, *flags):
    """Return the edges by version, of a path whose edges have these cells in the field `x`."""
    lines = [f"a{at},a{at + 1},{cell}\n" for at, cell in enumerate(cells)]
    path = tmp_path / "path.csv"
    path.write_text("source,target,x\n" + "".join(lines))
    outcome = run_cli("compare", path, "--split", "x", "--raw-names", *flags)
    assert outcome.status == 0, outcome.err
    return [(row["version"], int(row["edges"])) for row in outcome.rows]


@pytest.mark.parametrize(
    ("cells", "every", "expected"),
    [
        ([10, 9, "", 10, -1.5], None, {"-1.5": 1, "9": 1, "10": 2}),
        ([2**60, 2**60 + 1], None, {str(2**60): 1, str(2**60 + 1): 1}),
        ([0.3, 0.1, 0.39], 0.1, {"0.1 to <0.2": 1, "0.2 to <0.3": 0, "0.3 to <0.4": 2}),
        ([-1, 0, 4, 5], 5, {"-5 to <0": 1, "0 to <5": 2, "5 to <10": 1}),
        ([10**10 - 1, 10**10], 10**10, {"0 to <10000000000": 1, "10000000000 to <20000000000": 1}),
        ([1, 2, 3, "", 10], "half-records", {"1 to 2": 2, "3 to 10": 2}),
        ([1, 2, 3, "", 10], "half-span", {"1 to 3": 3, "10": 1}),
        ([1, 1, 1, 2], "half-records", {"1": 3, "2": 1}),
        ([1, 2, 2, 2], "half-records", {"1": 1, "2": 3}),
        ([4, 4], "half-records", {"4": 2}),
        ([4, 4], "half-span", {"4": 2}),
        (
            [20240131, 20240201, 20240203],
            "half-span",
            {"2024-01-31 to 2024-02-01": 2, "2024-02-03": 1},
        ),
        (
            ["2024-01-31 09:00", "2024-01-31 17:00"],
            "half-records",
            {"2024-01-31 09:00": 1, "2024-01-31 17:00": 1},
        ),
        ([1706745599999, 1706745600000], 86_400_000, {"2024-01-31": 1, "2024-02-01": 1}),
        ([1706745600], 3600, {"2024-02-01 00:00 to 2024-02-01 00:59": 1}),
        ([1706745599999, 1706745600000], "month", {"2024-01": 1, "2024-02": 1}),
        (["2024-01-31T23:30-02:00", "2024-01-31T23:30Z"], "month", {"2024-01": 1, "2024-02": 1}),
        (["2024/01/31", "2024-02", "", "2024-02-29 10:00"], "month", {"2024-01": 1, "2024-02": 2}),
        (["2024-01-31T23:30Z", "2024-01-31T23:31-02:00"], "month", {"2024-01": 1, "2024-02": 1}),
        (["1969-12-31T23:59:59.5Z", "1970-01-01T00:00:00.0Z"], "year", {"1969": 1, "1970": 1}),
        (["1969-12-31 23:59:59.5", "1970-01-01"], "year", {"1969": 1, "1970": 1}),
    ],
)
def test_cells_at_the_borders(cells, every, expected, tmp_path):
    flags = ["--every", every] if every else []
    assert versions_of(cells, tmp_path, *flags) == list(expected.items())


@pytest.mark.parametrize("flags", ["", "--mutual", "--component largest"])
def test_labels_name_the_nodes(flags, log_file, tmp_path):
    label_of = {f"n{node:02}": f"person {99 - node}" for node in range(NODES + 2)}
    people = write_edges(tmp_path / "people.csv", [("id", "name"), *label_of.items()], ",")
    networks = graphs_of(
        by_month(LOG), lambda log: nx.relabel_nodes(READINGS[flags](log), label_of)
    )
    arguments = [log_file, *MONTHS, "--nodes", people, "--label", "name", *flags.split()]
    assert_command(arguments, networks)


def test_files_match_integer_names_with_text_ones(tmp_path):
    networks = {
        str(tmp_path / "a.txt"): nx.Graph(["12", "23", "31"]),
        str(tmp_path / "b.txt"): nx.Graph(["12", "2x", "x1", "x3"]),
    }
    for path, network in networks.items():
        nx.write_edgelist(network, path, data=False)
    assert_command(list(networks), networks)


def write_edits(path, edits):
    rows = [f"{action},{u},{'' if v is None else v}\n" for action, u, v in edits]
    path.write_text("action,source,target\n" + "".join(rows))
    return path


def test_edits_with_a_removed_node(tmp_path):
    before = nx.read_edgelist(KARATE, nodetype=int)
    first, *_, last = sorted(before)
    gone = (first, min(before[first]))
    new = next(pair for pair in nx.non_edges(before) if last not in pair)
    after = before.copy()
    after.remove_edge(*gone)
    after.add_edge(*new)
    after.remove_node(last)
    edits = [("remove", *gone), ("insert", *new), ("remove-node", last, None)]
    path = write_edits(tmp_path / "edits.csv", edits)
    assert_command([KARATE, "--edits", path], {"before": before, "after": after})


@pytest.mark.parametrize("seed", range(4))
def test_edits_with_anchors_leave_fragility_empty(seed, tmp_path):
    network = plain(make_log(seed, 70))
    *anchors, gone = random.Random(seed).sample(sorted(network), 4)
    edits = [*(("anchor", node, None) for node in anchors), ("remove-node", gone, None)]
    graph = write_edges(tmp_path / "graph.txt", network.edges)
    arguments = ["compare", graph, "--edits", write_edits(tmp_path / "edits.csv", edits)]
    core = {node: k for node, k in core_after(network, edits).items() if k}
    before = cores_of(network)

    outcome = run_cli(*arguments)
    row = numbers_in(outcome.rows[1])
    assert [row["vulnerable"], row["worst_cascade"], row["exposure"]] == [None] * 3
    assert (row["max_core"], row["max_core_nodes"]) == (max(core.values()), len(innermost(core)))
    change = expected_change({u: k for u, k in before.items() if u not in anchors}, core)
    assert (row["rose"], row["fell"]) == (change["rose"], change["fell"])
    assert "Anchors" in outcome.err
    per_node = run_cli(*arguments, "--per-node").rows
    found = {row["node"]: row["core"] for row in per_node if row["version"] == "after"}
    assert found == {node: "" if node in anchors else str(core.get(node, 0)) for node in network}


def as_multigraph(log):
    network = nx.MultiDiGraph()
    for record in log:
        network.add_edge(*record[:2], time=record.time, layer=record.layer, score=record.score)
    return network


def as_gzip(log_file):
    path = log_file.with_suffix(".csv.gz")
    path.write_bytes(gzip.compress(log_file.read_bytes()))
    return path


def as_graphml(log_file):
    path = log_file.with_suffix(".graphml")
    nx.write_graphml(as_multigraph(LOG), path, edge_id_from_attribute="time")
    return path


SOURCES = {
    "file": lambda log_file: log_file,
    "gzip": as_gzip,
    "graphml": as_graphml,
    "frame": pd.read_csv,
    "frame of dates": lambda path: pd.read_csv(path).assign(time=[each.moment for each in LOG]),
    "networkx": lambda _: as_multigraph(LOG),
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
@pytest.mark.parametrize(
    ("options", "make"),
    [
        ({}, plain),
        ({"edges_where": "score>0", "mutual": True}, lambda log: plain(mutual(scored(log)))),
    ],
)
def test_every_source_in_python(source, options, make, log_file):
    result = coretui.analyze(source(log_file), **options)
    assert_rows(result.compare(split="time", every="month"), graphs_of(by_month(LOG), make))
    layers = grouped(LOG, lambda record: f"layer={record.layer}")
    assert_rows(result.compare(when=list(layers)), graphs_of(layers, make))


@pytest.mark.parametrize("source", [as_gzip, as_graphml])
def test_packed_and_structured_files_give_the_same_bytes(source, log_file):
    expected = run_cli("compare", log_file, *MONTHS).out
    assert run_cli("compare", source(log_file), *MONTHS).out == expected


def test_a_pipe_gives_the_same_bytes(log_file):
    piped = run_process("compare", "-", *MONTHS, stdin=log_file.read_bytes())
    assert (piped.status, piped.out) == (0, run_cli("compare", log_file, *MONTHS).out)


def test_graphs_from_python_keep_their_own_nodes():
    first = nx.cycle_graph([(0, 0), (0, 1), (1, 1)])
    second = nx.path_graph([(0, 1), (1, 1), (2, 2)])
    table = coretui.analyze(first).compare(coretui.analyze(second), per_node=True)
    changes = {row["node"]: row["change"] for row in table if row["change"] is not None}
    assert changes == {(0, 0): -2, (0, 1): -1, (1, 1): -1, (2, 2): 1}


def test_a_pickle_reads_its_file_again_unless_that_has_changed(log_file):
    stored = pickle.dumps(coretui.analyze(log_file))
    assert_rows(pickle.loads(stored).compare(split="time", every="month"), graphs_of(by_month(LOG)))
    write_log(log_file, LOG[:-1])
    with pytest.raises(coretui.InputError, match="has changed"):
        pickle.loads(stored).compare(split="layer")


def test_a_pickle_of_a_frame_compares_with_others_but_has_no_records():
    result = pickle.loads(pickle.dumps(coretui.analyze(pd.DataFrame(LOG))))
    assert result.compare(result)["overlap"] == [None, 1]
    with pytest.raises(coretui.InputError, match="analyze its source again"):
        result.compare(split="layer")


def changed_in_a_deal(first, second, make, generator):
    pooled = generator.sample(first + second, len(first + second))
    one = cores_of(make(pooled[: len(first)]))
    other = cores_of(make(pooled[len(first) :]))
    return sum(one.get(node) != other.get(node) for node in {*one, *other})


@pytest.mark.parametrize("flags", READINGS)
def test_dealing_agrees_with_a_plain_simulation(flags, log_file, monkeypatch):
    deals = 200
    monkeypatch.setattr(dealing, "DEALS", deals)
    rows = run_cli("compare", log_file, *MONTHS, *flags.split()).rows
    # Records that could make an edge in no version are not dealt.
    log = scored(LOG) if "score>0" in flags else LOG
    if flags != "--bipartite":
        log = [record for record in log if record.source != record.target]
    first, second, _ = by_month(log).values()
    generator = random.Random(0)
    counts = [changed_in_a_deal(first, second, READINGS[flags], generator) for _ in range(deals)]
    error_of_difference = stdev(counts) * (2 / deals) ** 0.5
    assert rows[0]["changed_by_chance"] == ""
    assert abs(float(rows[1]["changed_by_chance"]) - mean(counts)) <= 4 * error_of_difference


@pytest.mark.parametrize("flags", ["", "--mutual --component largest"])
def test_the_seed_alone_decides_the_bytes(flags, log_file):
    arguments = ["compare", log_file, "--split", "time", "--every", "week", *flags.split()]
    outputs = {run_cli(*arguments, "--threads", threads).out for threads in (1, 2, 5)}
    assert len(outputs) == 1
    assert run_cli(*arguments, "--seed", 7).out not in outputs
