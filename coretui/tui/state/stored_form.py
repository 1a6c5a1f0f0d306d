"""Writes a workspace as JSON, and reads it back. Every released version must stay readable.

Nodes are stored by name, so that work still applies after the graph's file has changed. Each step
of the undo history is stored as its difference from the step before:

    {"keep": 1, "add": [["remove", "Ann", "Bob"]], "flip": ["Zoe"]}

This keeps the first edit of the step before, adds one, and marks or unmarks Zoe. The key "now" is
the index of the last step that is in force.
"""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from coretui.analysis.columns import NODE, columns_of
from coretui.analysis.filters import columns_in
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.graph.fields import as_text
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError, count, quote
from coretui.tui.panes.catalogue import COMPARE_VIEWS, PANES
from coretui.tui.state.history import MOST_STEPS, Step
from coretui.tui.state.snapshot import Snapshot
from coretui.tui.state.stored_versions import encode_versions, parse_versions
from coretui.whatif.edits import Edit, EditList

VERSION = 1
# There is room for a whole history, and for some steps that were undone and replaced.
_STEPS_CACHED = MOST_STEPS + 100
# A message names this many of the edits or marks that no longer apply.
_MOST_LOSSES_NAMED = 3


def encode(snapshot: Snapshot, graph: Graph, options: ReadOptions) -> Iterator[str]:
    """Yield a workspace's JSON in pieces, with a line for each step."""
    view = snapshot.view
    head = {
        "version": VERSION,
        "graph": graph.origin.name,
        "reading": asdict(options),
        "settings": asdict(snapshot.settings),
        "view": {
            "by": view.by,
            "ascending": view.ascending,
            "where": view.where,
            "search": view.search,
        },
        "node": None if snapshot.node is None else graph.names[snapshot.node],
        "now": snapshot.position,
        "applied": snapshot.applied,
        "shown": snapshot.shown,
        "as_in_paper": snapshot.as_in_paper,
        "pane": snapshot.pane,
        "compare_view": snapshot.compare_view,
        "compared": encode_versions(snapshot.compared),
    }
    yield json.dumps(head).removesuffix("}") + ', "steps": ['
    previous = None
    for step in snapshot.steps:
        separator = "\n" if previous is None else ",\n"
        yield separator + _encode_step(step, previous, graph)
        previous = step
    yield "\n]}\n"


@lru_cache(maxsize=_STEPS_CACHED)
def _encode_step(step: Step, previous: Step | None, graph: Graph) -> str:
    """Return one step as JSON. It is cached, since each save repeats nearly all earlier steps."""
    kept = 0
    if previous is not None and step.edits[: len(previous.edits)] == previous.edits:
        kept = len(previous.edits)
    added = []
    for edit in step.edits[kept:]:
        names = [graph.names[node] for node in edit.nodes]
        added.append([edit.action, *names])
    return json.dumps({"keep": kept, "add": added, "flip": graph.names.take(step.flipped)})


def clear_step_cache() -> None:
    """Empty the cache of encoded steps, which would keep an earlier graph in memory."""
    _encode_step.cache_clear()


class LaterVersion(Exception):
    """The workspace was stored by a later coretui, in a form that this one does not know."""


class _StoredStep(NamedTuple):
    kept: int
    """How many of the previous step's edits stay, counted from the first."""
    added: list[list[str]]
    """The edits that follow those, each as its action and the names of its nodes."""
    flipped: list[str]
    """The names of the nodes that the step marks or unmarks."""


class StoredWorkspace:
    """A workspace as it was read from its file, before its names are looked up in a graph."""

    def __init__(self, data: bytes) -> None:
        """Parse a file's content. Raise ValueError if it is damaged, or else LaterVersion."""
        try:
            self._parse(json.loads(data))
        except (LookupError, TypeError, AttributeError, RecursionError) as error:
            raise ValueError("the workspace is damaged") from error

    def _parse(self, stored: Any) -> None:
        if stored["version"] > VERSION:
            raise LaterVersion
        self.options = ReadOptions(**stored["reading"])
        self.options.flags()  # This fails on a value of the wrong type.
        noise = Noise(**stored["settings"]["noise"])
        self.settings = Settings(**stored["settings"] | {"noise": noise})
        self._view = RankRequest(
            columns=(),
            by=str(stored["view"]["by"]),
            ascending=bool(stored["view"]["ascending"]),
            where=str(stored["view"]["where"]),
            search=str(stored["view"]["search"]),
        )
        self._steps = [_parse_step(step) for step in stored["steps"]]
        # Indexing a range fails unless this is the index of a step.
        self._position: int = range(len(self._steps))[stored["now"]]
        self._shown = _as_texts(stored["shown"])
        self._pane = str(stored["pane"])
        self._node = str(stored.get("node"))
        self._applied = bool(stored.get("applied"))
        self._as_in_paper = bool(stored.get("as_in_paper"))
        view = stored.get("compare_view")
        self._compare_view = view if view in COMPARE_VIEWS else Snapshot.compare_view
        self._compared = parse_versions(stored.get("compared"))

    def work_summary(self) -> list[str]:
        """Return the numbers of edits and marks, as in ['2 edits', '1 mark'], leaving out a 0."""
        last_step = self._steps[self._position]
        edit_count = last_step.kept + len(last_step.added)
        mark_count = len(self._marked_names())
        summary = []
        if edit_count:
            summary.append(count(edit_count, "edit"))
        if mark_count:
            summary.append(count(mark_count, "mark"))
        return summary

    def restore(self, graph: Graph) -> tuple[Snapshot, list[str]]:
        """Return all that applies to a graph, and a phrase for each thing that no longer does."""
        finder = _NodeFinder(graph)
        columns = columns_of(graph)
        steps, lost_edits = self._restore_steps(graph, finder)
        lost_marks = [name for name in sorted(self._marked_names()) if finder.find(name) is None]
        losses = _describe_losses(lost_edits, "edit") + _describe_losses(lost_marks, "mark")
        losses += [f"the column {quote(name)}" for name in self._shown if name not in columns]

        view = self._view
        try:
            columns_in(view.where, graph)
        except InputError:
            losses.append(f"the filter {quote(view.where)}")
            view = replace(view, where="")
        if view.by not in columns:
            view = replace(view, by=RankRequest.by, ascending=False)

        compared = self._compared
        compared_files = compared.inputs if compared else ()
        if lost_files := [path for path in compared_files if not os.path.exists(path)]:
            losses += _describe_losses(lost_files, "compared file")
            compared = None

        snapshot = Snapshot(
            steps=steps,
            position=self._position,
            applied=self._applied,
            shown=tuple(name for name in self._shown if name in columns and name != NODE.name),
            as_in_paper=self._as_in_paper,
            view=view,
            settings=self.settings,
            pane=self._pane if self._pane in PANES else Snapshot.pane,
            node=finder.find(self._node),
            compare_view=self._compare_view,
            compared=compared,
        )
        return snapshot, losses

    def _marked_names(self) -> set[str]:
        marked: set[str] = set()
        for step in self._steps[: self._position + 1]:
            marked.symmetric_difference_update(step.flipped)
        return marked

    def _restore_steps(
        self, graph: Graph, finder: "_NodeFinder"
    ) -> tuple[tuple[Step, ...], list[str]]:
        """Return the history without what is impossible in a graph, and the edits in force lost."""
        steps = []
        lost_edits = []
        # Each stored edit, with its counterpart in the graph or None. Impossible edits stay in
        # this list because a step's `kept` counts them too.
        edits: list[tuple[list[str], Edit | None]] = []
        for index, stored in enumerate(self._steps):
            del edits[stored.kept :]
            possible = EditList(graph, (edit for _, edit in edits if edit))
            for words in stored.added:
                edits.append((words, _try_edit(possible, words, finder)))
            flipped = np.array(finder.find_all(stored.flipped), np.int64)
            steps.append(Step(tuple(possible.edits), flipped))
            if index == self._position:
                lost_edits = [" ".join(words) for words, edit in edits if edit is None]
        return tuple(steps), lost_edits


class _NodeFinder:
    """Finds a node by its name, or by the id that was its name before it got a label."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def find(self, name: str) -> int | None:
        node = self._graph.names.find(name)
        if node is None:
            return self._node_by_id.get(name)
        return node

    def find_all(self, names: list[str]) -> list[int]:
        """Return the nodes of those names that the graph has."""
        return [node for node in map(self.find, names) if node is not None]

    @cached_property
    def _node_by_id(self) -> dict[str, int]:
        if "id" not in self._graph.attributes:
            return {}
        cells = self._graph.attributes["id"].cells()
        return {as_text(cell): node for node, cell in enumerate(cells)}


def _parse_step(step: Any) -> _StoredStep:
    added = [_as_texts(edit) for edit in step["add"]]
    return _StoredStep(int(step["keep"]), added, _as_texts(step["flip"]))


def _as_texts(values: Any) -> list[str]:
    return [str(value) for value in values]


def _try_edit(edits: EditList, words: list[str], finder: _NodeFinder) -> Edit | None:
    """Add a stored edit to a list and return it. Return None if it is impossible there."""
    try:
        edits.add(words[0], *finder.find_all(words[1:]))
    except (InputError, IndexError):
        return None
    return edits.edits[-1]


def _describe_losses(lost: list[str], noun: str) -> list[str]:
    """Return one phrase such as "2 marks ('a', 'b')", or no phrase if nothing is lost."""
    if not lost:
        return []
    named = [quote(each) for each in lost[:_MOST_LOSSES_NAMED]]
    if len(lost) > _MOST_LOSSES_NAMED:
        named.append("...")
    return [f"{count(len(lost), noun)} ({', '.join(named)})"]
