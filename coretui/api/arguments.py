"""From what a Python caller gives to what a request takes."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from coretui.analysis.columns import split_names
from coretui.analysis.lists import PairsRequest, SeedsRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.export.figures import check_figure
from coretui.readers.python_objects.cells import is_missing
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

FilePath: TypeAlias = str | os.PathLike[str]
Pairs: TypeAlias = Iterable[Sequence[Hashable]] | Array


def optional_path(path: FilePath | None) -> str | None:
    return None if path is None else os.fspath(path)


def figure_path(path: FilePath | None) -> str | None:
    if path is not None:
        check_figure(os.fspath(path))
    return optional_path(path)


def pair_names(pair: Sequence[Hashable]) -> tuple[str, str]:
    if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
        raise InputError(f"expected a pair of nodes, not {quote(str(pair))}")
    return str(pair[0]), str(pair[1])


def node_names(nodes: Iterable[Hashable]) -> list[str]:
    """A lone name is not taken apart into its letters."""
    return list(
        map(str, [nodes] if isinstance(nodes, str) or not isinstance(nodes, Iterable) else nodes)
    )


def named_edit(row: Mapping[str, Any]) -> tuple[str, ...]:
    if not {"action", "source"} <= set(row):
        raise InputError("an edit needs an action, a source and, for an edge, a target")
    target = row.get("target")
    has_target = not is_missing(target) and str(target) != ""
    return row["action"], str(row["source"]), *[str(target)] * has_target


def edits_request(edits: FilePath | Iterable[Mapping[str, Any]]) -> WhatIfRequest:
    if isinstance(edits, str | os.PathLike):
        return WhatIfRequest(file=os.fspath(edits))
    return WhatIfRequest(named=tuple(map(named_edit, edits)))


def pairs_request(pairs: FilePath | Pairs | None) -> PairsRequest | None:
    if isinstance(pairs, str | os.PathLike):
        return PairsRequest(os.fspath(pairs))
    return None if pairs is None else PairsRequest(tuple(map(pair_names, pairs)))


def seeds_request(seeds: FilePath | Iterable[Hashable] | None) -> SeedsRequest | None:
    if isinstance(seeds, str | os.PathLike):
        return SeedsRequest(os.fspath(seeds))
    return None if seeds is None else SeedsRequest(tuple(map(str, seeds)))


def column_names(names: str | Iterable[str]) -> tuple[str, ...]:
    return split_names([names]) if isinstance(names, str) else tuple(names)


def columns_option(columns: Sequence[Hashable] | None) -> str | None:
    if columns is None or isinstance(columns, str):
        return columns
    return ",".join('"' + str(name).replace('"', '""') + '"' for name in columns)
