"""Finds the public graphs and the tables of targets, which are not in this repository."""

import csv
import os
from pathlib import Path

from benchmarks.harness import Skipped

TWITTER = "graphs/large/ego-Twitter.txt.gz"
SLASHDOT = "graphs/large/soc-Slashdot0902.txt.gz"
CONDMAT = "graphs/paper/ca-CondMat.mtx"


def data_file(name: str) -> Path:
    """Return the path of a file in the folder `$CORETUI_DATA`, or skip the suite without it."""
    folder = os.environ.get("CORETUI_DATA")
    if not folder:
        raise Skipped("CORETUI_DATA is not set to the folder of public graphs")
    path = Path(folder, name)
    if not path.exists():
        raise Skipped(f"{path} is missing")
    return path


def data_table(name: str) -> list[dict[str, str]]:
    """Return the rows of a tab-separated file in that folder, each keyed by the header."""
    with data_file(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))
