"""Opening a graph together with the work that was last done on it."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields, replace
from typing import NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.state.keeper import Keeper
from coretui.tui.state.launch import Launch
from coretui.tui.state.recent import remember_file
from coretui.tui.state.slots import Slot, Slots
from coretui.tui.state.snapshot import Snapshot, Stored

_ANEW = "--fresh, or ':' and 'anew', starts anew."


class Opened(NamedTuple):
    launch: Launch
    """With the reading options that were used."""
    graph: Graph
    snapshot: Snapshot
    keeper: Keeper
    greeting: str
    problems: list[str]


def open_with_work(launch: Launch, job: Job, held: Slot | None = None) -> Opened:
    """`held` is the file that this app is saving to now."""
    problems: list[str] = []
    graph = None if launch.path and os.path.isfile(launch.path) else launch.load(job)
    slots = Slots(_digest(graph) if graph else os.path.realpath(launch.path or ""))
    held = held if held and held.path.parent == slots.folder else None
    slot, stored = next(_readable(_candidates(slots, launch, held), problems), (None, None))
    given, lost = launch.options, list[str]()
    if graph is None:
        launch, graph = _read(launch, stored.options if stored else given, job, lost)
        remember_file(launch.path or "")
    snapshot, greeting = Snapshot(settings=launch.settings), ""
    if stored:
        snapshot, gone = stored.restore(graph)
        lost += gone
        settings = replace(stored.settings, **launch.settings_given)
        snapshot = replace(snapshot, settings=settings)
        greeting = "" if lost else _greeting(stored, snapshot, launch, given)
    if lost:
        problems.append(f"Resumed, but for what no longer applies: {'; '.join(lost)}.")
    if slot is None or lost or not slot.claim():
        if slot and not lost and stored and stored.work:
            greeting += " Another app has this graph open; each keeps its own work."
        slot = slots.new()  # The earlier one stays whole, and the palette offers it.
    keeper = Keeper(slots, slot, graph, launch.options)
    launch = replace(launch, fresh=False, earlier=None, resumes_options=False)
    return Opened(launch, graph, snapshot, keeper, greeting, problems)


def other_work(keeper: Keeper) -> list[tuple[Slot, Stored]]:
    """Of other apps, and from before a fresh start."""
    others = [slot for slot in keeper.slots.stored() if slot.path != keeper.slot.path]
    return [(slot, stored) for slot, stored in _readable(others, []) if stored.work]


def _candidates(slots: Slots, launch: Launch, held: Slot | None) -> list[Slot]:
    if launch.fresh:
        return []
    if launch.earlier:
        return [Slot(slots.folder / launch.earlier)]
    return [held] if held else slots.stored()


def _readable(slots: list[Slot], problems: list[str]) -> Iterator[tuple[Slot, Stored]]:
    for slot in slots:
        try:
            stored = Stored(slot.path.read_bytes())
        except OSError:
            continue
        except ValueError:
            with suppress(OSError):
                aside = slot.path.rename(slot.path.with_suffix(f".{os.urandom(3).hex()}.damaged"))
                problems.append(f"A damaged workspace was set aside as {aside}.")
            continue
        if stored.is_newer:
            problems.append("A workspace of a later coretui was left as it is.")
        else:
            yield slot, stored


def _read(launch: Launch, saved: ReadOptions, job: Job, lost: list[str]) -> tuple[Launch, Graph]:
    """Flags that are given now win over the saved ones."""
    given = {
        option.name: value
        for option in fields(ReadOptions)
        if (value := getattr(launch.options, option.name)) != option.default
    }
    merged = replace(saved, **given)
    if launch.resumes_options and merged != launch.options:
        with suppress(InputError):
            return (both := replace(launch, options=merged)), both.load(job)
        lost.append(f"the options {saved.flags()}")
    return launch, launch.load(job)


def _greeting(stored: Stored, snapshot: Snapshot, launch: Launch, given: ReadOptions) -> str:
    parts = [*stored.work, *["a filter"] * bool(snapshot.view.where or snapshot.view.search)]
    if launch.options != given:
        parts.append(launch.options.flags())
    if snapshot.settings != replace(Settings(), **launch.settings_given):
        parts.append("your settings")
    if not parts and replace(snapshot, steps=(), now=0, node=None) == Snapshot(
        settings=snapshot.settings
    ):
        return ""
    return f"{', '.join(['Resumed', *parts])}. {_ANEW}"


def _digest(graph: Graph) -> str:
    digest = hashlib.sha256(f"{graph.node_count} {graph.names[:1000]}".encode(errors="replace"))
    for array in graph.adjacency:
        digest.update(array.data)
    return digest.hexdigest()
