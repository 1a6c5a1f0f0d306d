"""A workspace at one moment, and its stored form. Every released version must stay readable."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache, lru_cache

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
from coretui.tui.panes.catalogue import PANES
from coretui.tui.state.history import Step
from coretui.whatif.edits import Edit, EditList

VERSION = 1
_VIEW = {"by": str, "ascending": bool, "where": str, "search": str}


@dataclass(frozen=True)
class Snapshot:
    """Quick to take and to compare. The defaults are a fresh start."""

    steps: tuple[Step, ...] = ()
    now: int = 0
    applied: bool = False
    shown: tuple[str, ...] = ()
    """Empty for the usual columns."""
    as_in_paper: bool = False
    view: RankRequest = field(default_factory=lambda: RankRequest(columns=()))
    settings: Settings = field(default_factory=Settings)
    pane: str = "nodes"
    node: int | None = None


def encode(snapshot: Snapshot, graph: Graph, options: ReadOptions) -> Iterator[str]:
    """As JSON, with nodes by name."""
    head = {
        "version": VERSION,
        "graph": graph.origin.name,
        "reading": asdict(options),
        "settings": asdict(snapshot.settings),
        "view": {name: getattr(snapshot.view, name) for name in _VIEW},
        "node": None if snapshot.node is None else graph.names[snapshot.node],
        **{
            name: getattr(snapshot, name)
            for name in ("now", "applied", "shown", "as_in_paper", "pane")
        },
    }
    yield json.dumps(head)[:-1] + ', "steps": ['
    for at, step in enumerate(snapshot.steps):
        yield (
            "," * bool(at)
            + "\n"
            + _encode_step(step, snapshot.steps[at - 1] if at else None, graph)
        )
    yield "\n]}\n"


@lru_cache(maxsize=600)
def _encode_step(step: Step, earlier: Step | None, graph: Graph) -> str:
    kept = (
        len(earlier.edits) if earlier and step.edits[: len(earlier.edits)] == earlier.edits else 0
    )
    added = [
        [edit.action, *(graph.names[node] for node in edit.nodes)] for edit in step.edits[kept:]
    ]
    return json.dumps({"keep": kept, "add": added, "flip": graph.names.take(step.flipped)})


def forget_encoded() -> None:
    """Or an earlier graph would stay in memory."""
    _encode_step.cache_clear()


class Stored:
    """A stored workspace. Raises ValueError if it is damaged."""

    def __init__(self, data: bytes) -> None:
        try:
            self._data = found = json.loads(data)
            self.is_newer = found["version"] > VERSION
            if self.is_newer:
                return
            self.options = ReadOptions(**found["reading"])
            self.options.flags()
            self.settings = Settings(
                **found["settings"] | {"noise": Noise(**found["settings"]["noise"])}
            )
            self.view = RankRequest(
                columns=(), **{name: kind(found["view"][name]) for name, kind in _VIEW.items()}
            )
            self._steps = [
                (
                    int(step["keep"]),
                    [list(map(str, edit)) for edit in step["add"]],
                    list(map(str, step["flip"])),
                )
                for step in found["steps"]
            ]
            self._now = range(len(self._steps))[found["now"]]
            self._shown, self._pane = list(map(str, found["shown"])), str(found["pane"])
        except (LookupError, TypeError, AttributeError, RecursionError) as error:
            raise ValueError from error

    @property
    def work(self) -> list[str]:
        """Its edits and marks, counted."""
        edits, marks = 0, set[str]()
        for keep, added, flipped in self._steps[: self._now + 1]:
            edits = keep + len(added)
            marks.symmetric_difference_update(flipped)
        return [count(size, noun) for size, noun in ((edits, "edit"), (len(marks), "mark")) if size]

    def restore(self, graph: Graph) -> tuple[Snapshot, list[str]]:
        """What still applies to this graph, by name; and what does not."""
        find, known, view = _node_finder(graph), columns_of(graph), self.view
        steps, lost = self._restore_steps(graph, find)
        lost += [f"the column {quote(name)}" for name in self._shown if name not in known]
        try:
            columns_in(view.where, graph)
        except InputError:
            lost.append(f"the filter {quote(view.where)}")
            view = replace(view, where="")
        snapshot = Snapshot(
            steps,
            self._now,
            bool(self._data.get("applied")),
            tuple(name for name in self._shown if name in known and name != NODE.name),
            bool(self._data.get("as_in_paper")),
            view if view.by in known else replace(view, by=RankRequest.by, ascending=False),
            self.settings,
            self._pane if self._pane in PANES else Snapshot.pane,
            find(str(self._data.get("node"))),
        )
        return snapshot, lost

    def _restore_steps(
        self, graph: Graph, find: Callable[[str], int | None]
    ) -> tuple[tuple[Step, ...], list[str]]:
        steps: list[Step] = []
        edits: list[tuple[list[str], Edit | None]] = []
        lost, lost_marks = [], set[str]()
        for at, (keep, added, flipped) in enumerate(self._steps):
            del edits[keep:]
            checked = EditList(graph, (edit for _, edit in edits if edit))
            for named in added:
                edits.append((named, None))
                nodes = [node for node in map(find, named[1:]) if node is not None]
                with suppress(InputError, IndexError):
                    checked.add(named[0], *nodes)
                    edits[-1] = named, checked.edits[-1]
            found = list(map(find, flipped))
            steps.append(
                Step(tuple(checked.edits), np.array([n for n in found if n is not None], np.int64))
            )
            if at <= self._now:
                lost_marks ^= {
                    name for name, node in zip(flipped, found, strict=True) if node is None
                }
                lost = [quote(" ".join(named)) for named, edit in edits if edit is None]
        return tuple(steps), _listed(lost, "edit") + _listed(
            [*map(quote, sorted(lost_marks))], "mark"
        )


def _node_finder(graph: Graph) -> Callable[[str], int | None]:
    """By name, or by the id that it had before it got a label."""

    @cache
    def ids() -> dict[str, int]:
        cells = graph.attributes["id"].cells() if "id" in graph.attributes else ()
        return {as_text(cell): node for node, cell in enumerate(cells)}

    def find(name: str) -> int | None:
        node = graph.names.find(name)
        return ids().get(name) if node is None else node

    return find


def _listed(things: list[str], noun: str) -> list[str]:
    listed = ", ".join(things[:3]) + ", ..." * (len(things) > 3)
    return [f"{count(len(things), noun)} ({listed})"] if things else []
