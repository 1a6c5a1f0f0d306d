"""Public graph files, read with no flags."""

import csv
import json

import numpy as np
from helpers import run_cli

import coretui


def test_every_public_file_gives_its_true_counts(data):
    with open(data / "graphs/formats.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    found, expected = {}, {}
    for row in rows:
        expected[row["file"]] = [
            int(row[key]) for key in ("nodes", "edges", "max_core", "core_sum")
        ]
        try:
            info = coretui.analyze(data / "graphs/formats" / row["file"]).info()
            core_sum = np.dot(list(info["shells"]), list(info["shells"].values()))
            found[row["file"]] = [info["nodes"], info["edges"], info["max_core"], core_sum]
        except coretui.InputError as error:
            found[row["file"]] = str(error)
    assert len(found) >= 29
    assert found == expected


def summary(outcome):
    if outcome.status:
        return outcome.err
    info = json.loads(outcome.out)
    core_sum = sum(int(k) * size for k, size in info["shells"].items())
    return [info["nodes"], info["edges"], info["max_core"], core_sum]


def test_wild_files_are_read_or_asked_about(data):
    with open(data / "graphs/wild.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    failures = {}
    for row in rows:
        path, flags = data / "graphs/wild" / row["file"], row["with"].split()
        counts = [int(row[key] or 0) for key in ("nodes", "edges", "max_core", "core_sum")]
        plain = run_cli("info", path, "--json")
        if row["expect"] == "refuse":
            is_met = plain.status == 1 and row["with"] in plain.err
        elif row["expect"] == "read":
            is_met = summary(plain) == counts
        else:
            is_told = row["expect"] == "flags" or flags[0] in plain.err + plain.out
            settled = run_cli("info", path, "--json", *flags)
            is_met = summary(plain) == counts or (is_told and summary(settled) == counts)
        if not is_met:
            failures[row["file"]] = summary(plain)
    assert len(rows) >= 50 and failures == {}
