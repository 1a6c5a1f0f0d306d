"""Writes a workspace as JSON, and reads it back. Every released version must stay readable.

Nodes are stored by name, so that work still applies after the graph's file has changed. Each step
of the undo history is stored as its difference from the step before:

    {"keep": 1, "add": [["remove", "Ann", "Bob"]], "flip": ["Zoe"]}

This keeps the first edit of the step before, adds one, and marks or unmarks Zoe. The key "now" is
the index of the last step that is in force.

A step that changes the filters also has "filters": the edge filter and the node filter before it,
and the two after it. A release that does not know that key sees a step that changes nothing.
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
from coretui.graph.filter_syntax import parse_filter
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError, count, quote
from coretui.tui.panes.catalogue import COMPARE_VIEWS, PANES
from coretui.tui.state.filters import Filters
from coretui.tui.state.history import MOST_STEPS, FilterChange, Step, WaitingEdit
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
    edits = _all_edits(step)
    earlier_edits = _all_edits(previous) if previous else []
    kept = len(earlier_edits) if edits[: len(earlier_edits)] == earlier_edits else 0
    stored: dict[str, Any] = {
        "keep": kept,
        "add": [_in_words(edit, graph) for edit in edits[kept:]],
        "flip": [*graph.names.take(step.flipped), *sorted(step.waiting_flips)],
    }
    if step.filter_change:
        stored["filters"] = step.filter_change
    return json.dumps(stored)


def _all_edits(step: Step) -> list[Edit | WaitingEdit]:
    """Return a step's edits in their order, with those that are waiting."""
    edits: list[Edit | WaitingEdit] = list(step.edits)
    for waiting in step.waiting_edits:
        edits.insert(waiting.place, waiting)
    return edits


def _in_words(edit: Edit | WaitingEdit, graph: Graph) -> list[str]:
    if isinstance(edit, WaitingEdit):
        return edit.words
    return [edit.action, *(graph.names[node] for node in edit.nodes)]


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
    filter_change: FilterChange | None


class StoredWorkspace:
    """A workspace as it was read from its file, before its names are looked up in a graph."""

    def __init__(self, data: bytes) -> None:
        """Parse a file's content. Raise ValueError if it is damaged, or else LaterVersion."""
        try:
            self._parse(json.loads(data))
        except (LookupError, TypeError, AttributeError, RecursionError, InputError) as error:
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
        """Return all that applies to a graph, and a phrase for each thing that no longer does.

        If an edge filter may be why an edit or a mark does not apply, it is not lost, but waits.
        """
        finder = _NodeFinder(graph)
        columns = columns_of(graph)
        steps = self._restore_steps(graph, finder)
        losses = []
        if not self._has_had_edge_filter():
            losses = describe_waiting(steps, self._position)
            steps = tuple(_without_waiting(step) for step in steps)
        losses += [f"the column {quote(name)}" for name in self._shown if name not in columns]

        view = self._view
        if not _is_usable(view.where, graph):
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

    def _has_had_edge_filter(self) -> bool:
        changes = [step.filter_change for step in self._steps if step.filter_change]
        in_history = any(change.before.edges or change.after.edges for change in changes)
        return in_history or bool(self.options.edges_where)

    def _marked_names(self) -> set[str]:
        marked: set[str] = set()
        for step in self._steps[: self._position + 1]:
            marked.symmetric_difference_update(step.flipped)
        return marked

    def _restore_steps(self, graph: Graph, finder: "_NodeFinder") -> tuple[Step, ...]:
        """Return the history for a graph. Whatever is impossible there is left waiting."""
        steps = []
        # Each stored edit, with its counterpart in the graph or None. Impossible edits stay in
        # this list because a step's `kept` counts them too.
        edits: list[tuple[list[str], Edit | None]] = []
        for stored in self._steps:
            del edits[stored.kept :]
            possible = EditList(graph, (edit for _, edit in edits if edit))
            for words in stored.added:
                edits.append((words, _try_edit(possible, words, finder)))
            flipped = np.array(finder.find_all(stored.flipped), np.int64)
            waiting_edits = tuple(
                WaitingEdit(place, words) for place, (words, edit) in enumerate(edits) if not edit
            )
            waiting_flips: frozenset[str] = frozenset()
            if len(flipped) < len(stored.flipped):
                waiting_flips = frozenset(finder.missing_among(stored.flipped))
            change = _usable_change(stored.filter_change, graph)
            steps.append(Step(tuple(possible.edits), flipped, change, waiting_edits, waiting_flips))
        return tuple(steps)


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

    def missing_among(self, names: list[str]) -> list[str]:
        """Return those names that the graph lacks."""
        return [name for name in names if self.find(name) is None]

    @cached_property
    def _node_by_id(self) -> dict[str, int]:
        if "id" not in self._graph.attributes:
            return {}
        cells = self._graph.attributes["id"].cells()
        return {as_text(cell): node for node, cell in enumerate(cells)}


def _parse_step(step: Any) -> _StoredStep:
    added = [_as_texts(edit) for edit in step["add"]]
    change = None
    if "filters" in step:
        change = FilterChange(*(Filters(*_as_texts(pair)) for pair in step["filters"]))
        for text in (*change.before, *change.after):
            parse_filter(text)  # This fails on a damaged text.
    return _StoredStep(int(step["keep"]), added, _as_texts(step["flip"]), change)


def _usable_change(change: FilterChange | None, graph: Graph) -> FilterChange | None:
    """Return a change of the filters, without any node filter that the graph does not allow."""
    if change is None:
        return None
    usable = []
    for filters in change:
        is_usable = _is_usable(filters.nodes, graph)
        usable.append(filters if is_usable else filters._replace(nodes=""))
    return FilterChange(*usable)


def _is_usable(node_filter: str, graph: Graph) -> bool:
    try:
        columns_in(node_filter, graph)
    except InputError:
        return False
    return True


def _without_waiting(step: Step) -> Step:
    return replace(step, waiting_edits=(), waiting_flips=frozenset())


def describe_waiting(steps: tuple[Step, ...], position: int) -> list[str]:
    """Return a phrase for the edits, and one for the marks, that are in force but are waiting."""
    if not steps:
        return []
    edits = [" ".join(edit.words) for edit in steps[position].waiting_edits]
    marks: set[str] = set()
    for step in steps[: position + 1]:
        marks ^= step.waiting_flips
    return _describe_losses(edits, "edit") + _describe_losses(sorted(marks), "mark")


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
