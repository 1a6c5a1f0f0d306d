"""Public graph files give their known counts, or say which flags they need."""

import csv
import json
import shlex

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


def meets_expectation(path, row):
    """Say whether a row of cases.tsv holds. `given` has flags that are always passed."""
    counts = [int(row[key] or 0) for key in COUNTS]
    given = shlex.split(row["given"])
    plain = run_cli("info", path, "--json", *given)
    complaints = plain.err if plain.status else " ".join(json.loads(plain.out)["warnings"])
    if row["expect"] == "warn":
        return bool(complaints) and row["with"] in complaints.replace(str(path), "").lower()
    if summary(plain) == counts or row["expect"] == "read":
        return summary(plain) == counts
    flags = shlex.split(row["with"])
    names = [flag for flag in flags if flag.startswith("--")]
    is_told = row["expect"] == "flags" or all(name in complaints for name in names)
    return is_told and summary(run_cli("info", path, "--json", *given, *flags)) == counts


def test_invented_cases_are_read_asked_about_or_warned_of(data):
    rows = read_expectations(data / "graphs/cases.tsv")
    folder = data / "graphs/cases"
    assert len(rows) >= 44
    assert [row["file"] for row in rows if not meets_expectation(folder / row["file"], row)] == []
