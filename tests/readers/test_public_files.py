"""Public graph files give their known counts, or say which flags they need."""

import csv
import json

import numpy as np
from helpers import run_cli

import coretui

COUNTS = ("nodes", "edges", "max_core", "core_sum")


def read_expectations(path):
    with open(path, encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_every_public_file_gives_its_true_counts(data):
    found = {}
    expected = {}
    for row in read_expectations(data / "graphs/formats.tsv"):
        expected[row["file"]] = [int(row[key]) for key in COUNTS]
        try:
            info = coretui.analyze(data / "graphs/formats" / row["file"]).info()
            core_sum = np.dot(list(info["shells"]), list(info["shells"].values()))
            found[row["file"]] = [info["nodes"], info["edges"], info["max_core"], core_sum]
        except coretui.InputError as error:
            found[row["file"]] = str(error)
    assert len(found) >= 29
    assert found == expected


def summary(outcome):
    """Return the COUNTS that `coretui info --json` printed, or its error."""
    if outcome.status:
        return outcome.err
    info = json.loads(outcome.out)
    core_sum = sum(int(k) * size for k, size in info["shells"].items())
    return [info["nodes"], info["edges"], info["max_core"], core_sum]


def test_wild_files_are_read_or_asked_about(data):
    """The column `with` has the words of a refusal, or the flags that a file may need."""
    rows = read_expectations(data / "graphs/wild.tsv")
    failures = {}
    for row in rows:
        path = data / "graphs/wild" / row["file"]
        counts = [int(row[key] or 0) for key in COUNTS]
        plain = run_cli("info", path, "--json")
        if row["expect"] == "refuse":
            is_met = plain.status == 1 and row["with"] in plain.err
        elif row["expect"] == "read":
            is_met = summary(plain) == counts
        else:
            flags = row["with"].split()
            is_told = row["expect"] == "flags" or flags[0] in plain.err + plain.out
            settled = run_cli("info", path, "--json", *flags)
            is_met = summary(plain) == counts or (is_told and summary(settled) == counts)
        if not is_met:
            failures[row["file"]] = summary(plain)
    assert len(rows) >= 50
    assert failures == {}
