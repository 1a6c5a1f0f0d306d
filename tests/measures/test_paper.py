"""The paper's 17 graphs, against its printed figures and totals found by brute force."""

import csv

import numpy as np
import pytest

import coretui
from coretui.analysis.base import Analysis
from coretui.measures.candidates import candidate_graph
from coretui.runtime.job import Job

# The paper miscounts this graph's edges; these are its figures with the true count.
CORRECTED = {"USAir97.mtx": {"paper_gain_pct": "89.8", "paper_candidate_ratio": "0.76"}}


@pytest.mark.parametrize("index", range(17))
def test_paper_graph(data, index):
    with open(data / "graphs/paper.tsv", encoding="utf-8") as file:
        row = list(csv.DictReader(file, delimiter="\t"))[index]
    row |= CORRECTED.get(row["file"], {})
    graph = coretui.read(data / "graphs/paper" / row["file"])
    result = coretui.analyze(graph, trials=1)
    info = result.info()
    table = result.rank()
    totals = {
        **{name: info[name] for name in ("nodes", "edges", "max_core")},
        **{f"{c}_sum": sum(table.column(c)) for c in ("core", "rs_od", "cascade", "exposure")},
        "rs_id_inf_count": table.column("rs_id").count(np.inf),
    }
    assert totals == {name: int(row[name]) for name in totals}, row["file"]
    gain = 100 * (1 - info["coronas"] / info["edges"])
    assert f"{gain:.1f}" == row["paper_gain_pct"], row["file"]
    partners = Analysis(graph).insertion(Job()).partners
    ratio = np.mean([len(candidate_graph(partners, t)) for t in range(10)]) / info["edges"]
    assert ratio == pytest.approx(float(row["paper_candidate_ratio"]), abs=0.02), row["file"]
