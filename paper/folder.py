"""The graphs of a folder, read one at a time."""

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
    if not folder.is_dir():
        raise InputError("there is no such folder", str(folder))
    return sorted(path for path in folder.iterdir() if path.is_file() and path.name[0] != ".")


def graphs_among(files: Sequence[Path], job: Job) -> Iterator[tuple[str, Graph]]:
    """Each with its file's name. Says how each file was read, or why it is skipped."""
    for number, path in enumerate(files, 1):
        place = f"[{number}/{len(files)}]"
        try:
            graph = read_graph(str(path), ReadOptions(), job)
            if not graph.edge_count:
                raise InputError("it has no edges")
        except InputError as error:
            notice(f"{place} skipped {path.name}: {error.cause}")
            continue
        notice(f"{place} {reading_notice(graph)}")
        for warning in graph.origin.warnings:
            notice(f"warning: {warning}")
        yield path.name, graph
