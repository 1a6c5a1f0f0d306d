"""Turns what a Python caller gives into what a request takes, and refuses the wrong types.

A function's `name` is that of the caller's parameter, for the message.
"""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from coretui.analysis.column_lists import split_names
from coretui.analysis.lists import NodeList, PairsRequest, SeedsRequest, node_lists
from coretui.analysis.whatif import WhatIfRequest
from coretui.export import figures
from coretui.readers.python_objects.cells import is_missing
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array
from coretui.runtime.options import as_path, require_text, wrong_type
from coretui.spread.scenarios import PAPER

FilePath: TypeAlias = str | os.PathLike[str]
Pairs: TypeAlias = Iterable[Sequence[Hashable]] | Array
EditRows: TypeAlias = Iterable[Mapping[str, Any]]


class _ScenariosRate(float):
    """A default that reads as the paper's rate, yet can be told from that rate given on purpose."""


SCENARIOS_MU: float = _ScenariosRate(PAPER.mu)


def given_rate(rate: float) -> float | None:
    """Return a rate that the caller gave, or None if it was left to the scenario."""
    return None if isinstance(rate, _ScenariosRate) else rate


def optional_path(name: str, path: FilePath | None) -> str | None:
    return None if path is None else as_path(name, path)


def figure_path(figure: FilePath | None) -> str | None:
    """Return a figure's path as text, and refuse one that could not be drawn."""
    path = optional_path("figure", figure)
    if path is not None:
        figures.check_figure(path)
    return path


def listed(name: str, wanted: str, values: Iterable[Any]) -> list[Any]:
    """Return the items of an argument that should be a list of some kind."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise wrong_type(name, wanted, values)
    return list(values)


def named_pairs(name: str, pairs: Pairs) -> list[tuple[str, str]]:
    """Return pairs of nodes as pairs of names."""
    named = []
    for pair in listed(name, "a list of pairs of nodes", pairs):
        can_be_indexed = hasattr(pair, "__len__") and hasattr(pair, "__getitem__")
        if isinstance(pair, str | Mapping) or not can_be_indexed or len(pair) != 2:
            raise InputError(f"expected a pair of nodes, not {quote(str(pair))}")
        named.append((str(pair[0]), str(pair[1])))
    return named


def node_names(nodes: Iterable[Hashable]) -> list[str]:
    """Return the names of some nodes, or of a lone one, which is not taken apart into letters."""
    if isinstance(nodes, str) or not isinstance(nodes, Iterable):
        return [str(nodes)]
    return [str(node) for node in nodes]


def edits_request(edits: FilePath | EditRows) -> WhatIfRequest:
    """Return the request for the edits of a file, or of rows with action, source and target."""
    if isinstance(edits, str | os.PathLike):
        return WhatIfRequest(file=os.fspath(edits))
    rows = listed("edits", "a path or a list of rows", edits)
    return WhatIfRequest(named=tuple(_named_edit(row) for row in rows))


def lists_of_nodes(
    remove_list: FilePath | None, anchor_list: FilePath | None
) -> tuple[NodeList, ...]:
    """Return the files of nodes to remove and to anchor, where they are given."""
    to_remove = [] if remove_list is None else [as_path("remove_list", remove_list)]
    to_anchor = [] if anchor_list is None else [as_path("anchor_list", anchor_list)]
    return node_lists(to_remove, to_anchor)


def _named_edit(row: Any) -> tuple[str, ...]:
    """Return a row's action, and then the name of its node or those of its edge's ends."""
    if not hasattr(row, "get") or "action" not in row or "source" not in row:
        raise InputError("an edit needs an action, a source and, for an edge, a target")
    action = str(row["action"])
    target = row.get("target")
    if is_missing(target) or str(target) == "":
        return action, str(row["source"])
    return action, str(row["source"]), str(target)


def pairs_request(pairs: FilePath | Pairs | None) -> PairsRequest | None:
    """Return the request for the pairs of a file or a list."""
    if pairs is None:
        return None
    if isinstance(pairs, str | os.PathLike):
        return PairsRequest(os.fspath(pairs))
    return PairsRequest(tuple(named_pairs("pairs", pairs)))


def seeds_request(seeds: FilePath | Iterable[Hashable] | None) -> SeedsRequest | None:
    """Return the request for the seeds of a file or a list."""
    if seeds is None:
        return None
    if isinstance(seeds, str | os.PathLike):
        return SeedsRequest(os.fspath(seeds))
    nodes = listed("seeds", "a path or a list of nodes", seeds)
    return SeedsRequest(tuple(str(node) for node in nodes))


def column_names(name: str, columns: str | Iterable[str]) -> tuple[str, ...]:
    """Return the names in a list, or in one text with commas between them."""
    if isinstance(columns, str):
        return split_names([columns])
    names = listed(name, "a list of names", columns)
    for each in names:
        require_text(name, each)
    return tuple(names)


def method_names(methods: str | Iterable[str] | None) -> tuple[str, ...]:
    """Return the names of seed methods, given as a list, as one name, or not at all."""
    if methods is None:
        return ()
    if isinstance(methods, str):
        return (methods,)
    return tuple(listed("methods", "a list of names", methods))


def filter_texts(filters: Iterable[str]) -> tuple[str, ...]:
    """Return the filters of `when`. A lone one is not taken apart into its letters."""
    if isinstance(filters, str):
        return (filters,)
    return tuple(listed("when", "a list of filters", filters))


def columns_option(option: str, columns: Sequence[Hashable] | None) -> str | None:
    """Return several columns as a flag such as `--columns` takes them: as a row of CSV."""
    if columns is None or isinstance(columns, str):
        return columns
    titles = listed(option, "titles or numbers", columns)
    escaped = [str(title).replace('"', '""') for title in titles]
    return ",".join(f'"{title}"' for title in escaped)
