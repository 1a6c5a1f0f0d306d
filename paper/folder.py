"""Reads the graphs of a folder, one at a time."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from coretui.cli.console import notice
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.report.info import reading_notice
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


def files_in(folder: Path) -> list[Path]:
    """Return the folder's files in order of name, without hidden files and subfolders."""
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    visible = [path for path in folder.iterdir() if not path.name.startswith(".")]
    return sorted(path for path in visible if path.is_file())


def read_graphs(files: Sequence[Path], job: Job) -> Iterator[tuple[str, Graph]]:
    """Yield the name and graph of each file that holds a graph with edges.

    A notice tells the user how each file was read, or why it is skipped.
    """
    for number, path in enumerate(files, 1):
        counter = f"[{number}/{len(files)}]"
        try:
            graph = read_graph(str(path), ReadOptions(), job)
            if not graph.edge_count:
                raise InputError("it has no edges")
        except InputError as error:
            notice(f"{counter} skipped {path.name}: {error.cause}")
            continue
        notice(f"{counter} {reading_notice(graph)}")
        for warning in graph.origin.warnings:
            notice(f"warning: {warning}")
        yield path.name, graph
