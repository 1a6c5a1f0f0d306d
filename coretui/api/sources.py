"""Turns a file or a Python object into a `Graph`, and that into its `Result`."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, Literal

from coretui.analysis.base import Analysis
from coretui.analysis.settings import Settings
from coretui.api.arguments import FilePath, columns_option
from coretui.api.input_warning import warn_caller
from coretui.api.result import Result
from coretui.graph.simple import Graph
from coretui.readers import python as python_input
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job, Progress
from coretui.runtime.options import as_path, wrong_type


def read(
    path: FilePath,
    *,
    format: str | None = None,
    delimiter: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    bipartite: bool | None = None,
    edges_where: str | None = None,
    mutual: bool = False,
    component: Literal["largest"] | None = None,
    nodes: Any = None,
    label: str | None = None,
    weight: str | None = None,
    sheet: str | None = None,
    drop: Sequence[str | int] | int | None = None,
    members: str | int | None = None,
    key: str | int | None = None,
) -> Graph:
    """Read a graph file. Its form is worked out from its content, unless an option gives it.

    Args:
        path: The file, which may be compressed.
        format: The name of a format, such as "edgelist", "matrix" or "graphml".
        delimiter: One character, or "space", "tab", "comma", "semicolon" or "pipe".
        columns: The two columns with the ends, by title or by number from 1.
        header: Whether the first row holds titles.
        encoding: The text's encoding.
        bipartite: Whether the two ends are separate id spaces, named L<id> and R<id>.
        edges_where: Keep the records that pass this filter, such as "score>=0.7".
        mutual: Keep a pair only if it is listed in both directions.
        component: "largest" keeps only the largest component.
        nodes: A table of node attributes: a path, or a pandas or polars frame.
        label: Name the nodes by this attribute.
        weight: The edge field for `s_core`, in place of "weight".
        sheet: The workbook's sheet, the archive's member, or the variable of a .mat or .npz.
        drop: Columns to ignore before anything is worked out, by title or by number from 1.
        members: A column whose cells list names. Every two names of a cell make a record,
            unless the cell has over 1,000.
        key: The column of `nodes` to join on, by title or by number from 1.

    Raises:
        InputError: If no reading of the file clearly wins, or an option does not fit it.

    Warns:
        InputWarning: If the reading is a guess, or the file seems damaged.

    Example:
        >>> _ = pathlib.Path("mail.csv").write_text("from,to,count\\na,b,9\\nb,c,1\\n")
        >>> coretui.read("mail.csv", edges_where="count>5")
        <Graph mail.csv: 3 nodes, 1 edges>
    """
    options = ReadOptions(
        format=format,
        delimiter=delimiter,
        columns=columns_option("columns", columns),
        header=header,
        encoding=encoding,
        bipartite=bipartite,
        edges_where=edges_where,
        mutual=mutual,
        component=component,
        label=label,
        weight=weight,
        sheet=sheet,
        drop=_column_list("drop", drop),
        members=_column("members", members),
        key=_column("key", key),
    )
    graph = _graph_of(as_path("path", path), options, nodes, Job())
    warn_caller(graph)
    return graph


def analyze(
    source: Any,
    *,
    trials: int | Literal["exact"] = Settings.trials,
    candidates: int = Settings.candidates,
    seed: int = Settings.seed,
    threads: int | None = None,
    progress: Progress | None = None,
    format: str | None = None,
    delimiter: str | None = None,
    columns: Sequence[Hashable] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    bipartite: bool | None = None,
    edges_where: str | None = None,
    mutual: bool = False,
    component: Literal["largest"] | None = None,
    nodes: Any = None,
    label: str | None = None,
    weight: str | None = None,
    sheet: str | None = None,
    drop: Sequence[str | int] | int | None = None,
    members: str | int | None = None,
    key: str | int | None = None,
) -> Result:
    """Take in a graph. No measure is computed until the result is asked for it.

    Args:
        source: A path, a `Graph`, a networkx or igraph graph, a pandas or polars frame, a sparse
            or dense adjacency matrix, a dict of neighbours, or edges as pairs or an (m, 2) array.
            Later changes to it do not reach the result.
        trials: How often candidate edges are sampled for the insertion measures. "exact" gives
            the limit of infinitely many trials, without noise.
        candidates: How many are sampled for each node in a trial: the paper's b.
        seed: For all that is random.
        threads: How many to use. None: one for each core.
        progress: Called on your thread during long work, up to ten times a second, with the
            name of the stage and the share of it that is done, or None if that is unknown.
        format, columns: As for `read`. A frame or an array is a "matrix" or an "edgelist".
        delimiter, header, encoding, sheet: As for `read`; only for files.
        bipartite, edges_where, mutual, component, nodes, label, weight: As for `read`.
        drop, members, key: As for `read`.

    Raises:
        InputError: If the source is not clearly one graph, or an option does not fit it.
            A `Graph` is finished, so it takes none of the options of `read`.

    Warns:
        InputWarning: If the reading is a guess, or the source seems damaged.

    Example:
        >>> friends = {"ann": {"bo": 3, "cy": 2}, "bo": {"cy": 5, "di": 1}}
        >>> coretui.analyze(friends, edges_where="weight>1").rank("core")["core"]
        [2, 2, 2, 0]
    """
    settings = Settings(trials, candidates, seed)
    if threads is not None:
        require_whole("`threads`", threads, 1)
    if progress is not None and not callable(progress):
        raise OptionError("`progress` is a function of the stage and the share that is done")
    options = ReadOptions(
        format=format,
        delimiter=delimiter,
        columns=columns_option("columns", columns),
        header=header,
        encoding=encoding,
        bipartite=bipartite,
        edges_where=edges_where,
        mutual=mutual,
        component=component,
        label=label,
        weight=weight,
        sheet=sheet,
        drop=_column_list("drop", drop),
        members=_column("members", members),
        key=_column("key", key),
    )
    graph = _graph_of(source, options, nodes, Job(threads, progress))
    if graph is not source:  # `read` has warned of a Graph already.
        warn_caller(graph)
    return Result(Analysis(graph, settings), threads, progress)


def _column(option: str, column: object) -> str | None:
    """Return a column's title or number as text, and refuse any other value."""
    if column is None:
        return None
    if isinstance(column, bool) or not isinstance(column, str | Integral):
        raise wrong_type(option, "a column's title or number", column)
    return str(column)


def _column_list(option: str, columns: object) -> str | None:
    """Return one column or several as the text that the flag would take."""
    if columns is None or isinstance(columns, str):
        return columns
    if isinstance(columns, bytes) or not isinstance(columns, Iterable):
        return _column(option, columns)
    titles = [_column(option, column) or "" for column in columns]
    return columns_option(option, titles) if titles else None


def _graph_of(source: Any, options: ReadOptions, nodes: Any, job: Job) -> Graph:
    """Build the graph of any kind of source. `nodes` is a node table's path or frame, or None."""
    if isinstance(nodes, str | os.PathLike):
        options = replace(options, nodes=os.fspath(nodes))
        nodes = None
    if isinstance(source, Graph):
        if options != ReadOptions() or nodes is not None:
            raise OptionError("a Graph is already built; give these options to coretui.read")
        return source
    if not isinstance(source, str | os.PathLike):
        return python_input.from_object(source, options, job, nodes)
    if nodes is None:
        return read_graph(os.fspath(source), options, job)
    return python_input.from_file_and_frame(os.fspath(source), options, job, nodes)
