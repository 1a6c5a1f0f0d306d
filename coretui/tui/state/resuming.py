"""Opens a graph together with the work that was last done on it.

Saved work is never overwritten unless all of it was resumed. If the graph has changed so that some
no longer applies, or another app is using its file, the new workspace gets a file of its own.
"""

import hashlib
import os
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import NamedTuple

from coretui.analysis.settings import Settings
from coretui.graph.simple import Graph
from coretui.readers.options import ReadOptions
from coretui.readers.source.folders import is_stored
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.state.launch import Launch
from coretui.tui.state.recent import remember_file
from coretui.tui.state.snapshot import Snapshot
from coretui.tui.state.storage import WorkspaceFile, WorkspaceFolder
from coretui.tui.state.stored_form import LaterVersion, StoredWorkspace, describe_waiting, encode
from coretui.tui.state.writer import WorkspaceWriter

_HOW_TO_START_ANEW = "--fresh, or ':' and 'anew', starts anew."
# Spelling every name of a large graph would be slow. Changing this number would orphan the work
# that is saved for piped graphs.
_NAMES_IN_DIGEST = 1000


class Opened(NamedTuple):
    """A graph that has been read, with all that the app needs to show it and to save work on it."""

    launch: Launch
    """The launch, with the reading options that were really used."""
    graph: Graph
    snapshot: Snapshot
    """The state to start in."""
    writer: WorkspaceWriter
    greeting: str
    """Sentences on what was resumed, or an empty text."""
    problems: list[str]
    """A sentence on each thing that could not be resumed."""


class UnacceptedGuess(InputError):
    """The graph could be read only by a guess, which the user has yet to see."""


class SavedWork(NamedTuple):
    file: WorkspaceFile
    stored: StoredWorkspace


class _Read(NamedTuple):
    graph: Graph
    options: ReadOptions
    """The options with which the graph was read."""
    losses: list[str]
    """A phrase for the saved options, if they no longer work."""


def open_with_work(launch: Launch, job: Job, file_in_use: WorkspaceFile | None = None) -> Opened:
    """Read a graph, and restore its saved workspace if it has one.

    `file_in_use` is the one that this app is saving to, which may be another graph's.

    Raises `UnacceptedGuess` for a guessed reading, unless there is saved work: then the user has
    seen this graph before.
    """
    problems: list[str] = []
    if launch.path and is_stored(launch.path):
        # A file's work is found first, since it says how the file is to be read.
        folder = WorkspaceFolder.of_graph(os.path.realpath(launch.path))
        saved = _work_to_resume(folder, launch, file_in_use, problems)
        read = _read_with_saved_options(launch, saved, job)
        remember_file(launch.path)
    else:
        # A pipe or the demo has no lasting path, so its work is found by its content.
        read = _Read(launch.load(job), launch.options, [])
        folder = WorkspaceFolder.of_graph(_digest(read.graph))
        saved = _work_to_resume(folder, launch, file_in_use, problems)
        if saved and saved.stored.options.edges_where:
            read = _read_with_saved_options(launch, saved, job)

    origin = read.graph.origin
    if origin.is_guessed and not saved and not launch.accepts_guess:
        raise UnacceptedGuess("; ".join(origin.warnings), origin.name)

    snapshot = Snapshot(settings=launch.settings)
    greeting = ""
    file = None
    if saved:
        snapshot, losses = saved.stored.restore(read.graph)
        snapshot = replace(snapshot, settings=replace(snapshot.settings, **launch.settings_given))
        losses = read.losses + losses
        if losses:
            problems.append(f"Resumed, but for what no longer applies: {'; '.join(losses)}.")
        else:
            greeting = _greeting(saved.stored, snapshot, launch, read.options)
            if saved.file.try_lock():
                file = saved.file
            elif saved.stored.work_summary():
                greeting += " Another app has this graph open; each keeps its own work."
        greeting = f"{greeting} {_say_what_waits(snapshot)}".strip()

    writer = WorkspaceWriter(file or folder.new_file(), read.graph, read.options)
    # If this graph is opened again, it goes on with the present options and the present work.
    launch = replace(
        launch,
        options=read.options,
        fresh=False,
        workspace_file=None,
        resumes_options=False,
        accepts_guess=True,
    )
    return Opened(launch, read.graph, snapshot, writer, greeting, problems)


def carry_over(
    snapshot: Snapshot, old_graph: Graph, graph: Graph, launch: Launch, file: WorkspaceFile
) -> Opened:
    """Move work to the graph that another edge filter gives. It goes on being stored in `file`.

    The work passes through its stored form, in which nodes go by name.
    """
    stored = StoredWorkspace("".join(encode(snapshot, old_graph, launch.options)).encode())
    snapshot, losses = stored.restore(graph)
    problems = [f"What no longer applies: {'; '.join(losses)}."] if losses else []
    writer = WorkspaceWriter(file, graph, launch.options)
    return Opened(launch, graph, snapshot, writer, _say_what_waits(snapshot), problems)


def _say_what_waits(snapshot: Snapshot) -> str:
    """Return a sentence on the edits and marks that the graph does not allow, if there are any."""
    waiting = describe_waiting(snapshot.steps, snapshot.position)
    if not waiting:
        return ""
    return f"Not possible with these edges, and kept for another filter: {'; '.join(waiting)}."


def other_work(file_in_use: WorkspaceFile) -> list[SavedWork]:
    """Return the same graph's other workspaces that have edits or marks, the newest first."""
    folder = WorkspaceFolder(file_in_use.path.parent)
    others = [file for file in folder.files() if file.path != file_in_use.path]
    return [saved for saved in _readable(others, problems=[]) if saved.stored.work_summary()]


def _work_to_resume(
    folder: WorkspaceFolder, launch: Launch, file_in_use: WorkspaceFile | None, problems: list[str]
) -> SavedWork | None:
    """Return the workspace that the launch names, or else this app's own, or else the newest."""
    if launch.fresh:
        return None
    if launch.workspace_file:
        candidates = [WorkspaceFile(folder.path / launch.workspace_file)]
    elif file_in_use and file_in_use.path.parent == folder.path:
        candidates = [file_in_use]
    else:
        candidates = folder.files()
    return next(_readable(candidates, problems), None)


def _readable(files: list[WorkspaceFile], problems: list[str]) -> Iterator[SavedWork]:
    """Yield the workspaces that can be read, and add a sentence to `problems` on the others."""
    for file in files:
        try:
            stored = StoredWorkspace(file.path.read_bytes())
        except OSError:
            continue
        except LaterVersion:
            problems.append("A workspace of a later coretui was left as it is.")
        except ValueError:
            _set_aside(file, problems)
        else:
            yield SavedWork(file, stored)


def _set_aside(file: WorkspaceFile, problems: list[str]) -> None:
    """Rename a damaged file, so that it is not tried again but the user can still rescue it."""
    try:
        new_path = file.path.rename(file.path.with_suffix(f".{os.urandom(3).hex()}.damaged"))
    except OSError:
        return
    problems.append(f"A damaged workspace was set aside as {new_path}.")


def _read_with_saved_options(launch: Launch, saved: SavedWork | None, job: Job) -> _Read:
    """Read a file with its saved options and the launch's, or if that fails, with the launch's."""
    losses = []
    if saved:
        merged = _merge_options(saved.stored.options, launch.options)
        if launch.resumes_options and merged != launch.options:
            try:
                return _Read(replace(launch, options=merged).load(job), merged, [])
            except InputError:
                losses.append(f"the options {saved.stored.options.flags()}")
    return _Read(launch.load(job), launch.options, losses)


def _merge_options(saved: ReadOptions, given: ReadOptions) -> ReadOptions:
    """Return the saved options, overridden by each given one that is not at its default."""
    overrides = {}
    for option in fields(ReadOptions):
        value = getattr(given, option.name)
        if value != option.default:
            overrides[option.name] = value
    # `members` excludes the other two, so whichever is given displaces what was saved.
    if given.members:
        saved = replace(saved, columns=None, bipartite=None)
    if given.columns or given.bipartite:
        saved = replace(saved, members=None)
    return replace(saved, **overrides)


def _greeting(
    stored: StoredWorkspace, snapshot: Snapshot, launch: Launch, options_used: ReadOptions
) -> str:
    """Return sentences on what was resumed, or none if it looks just like a fresh start."""
    resumed = stored.work_summary()
    if snapshot.view.where or snapshot.view.search:
        resumed.append("a filter")
    if options_used != launch.options:
        resumed.append(options_used.flags())
    if snapshot.settings != replace(Settings(), **launch.settings_given):
        resumed.append("your settings")
    visible_state = replace(snapshot, steps=(), position=0, node=None)
    if not resumed and visible_state == Snapshot(settings=snapshot.settings):
        return ""
    return f"{', '.join(['Resumed', *resumed])}. {_HOW_TO_START_ANEW}"


def _digest(graph: Graph) -> str:
    """Return a checksum of a graph's edges and first names."""
    names = f"{graph.node_count} {graph.names[:_NAMES_IN_DIGEST]}"
    digest = hashlib.sha256(names.encode(errors="replace"))
    for array in graph.adjacency:
        digest.update(array.data)
    return digest.hexdigest()
