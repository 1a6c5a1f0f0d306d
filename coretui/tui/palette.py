"""The command palette: a searchable list of all that the app and its panes can do."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from textual.dom import DOMNode

from coretui.tui.app_dialogs import ask_sampling, ask_which_work_to_resume
from coretui.tui.base_app import BaseApp
from coretui.tui.exports import offer_exports, report_export
from coretui.tui.keys import Key, enabled_keys_of, key_name, keys_of
from coretui.tui.opening.opener import GraphOpener
from coretui.tui.panes.catalogue import PANES
from coretui.tui.search_words import search_words
from coretui.tui.state.workspace import Workspace
from coretui.tui.state.writer import WorkspaceWriter
from coretui.tui.switcher import PaneSwitcher
from coretui.tui.widgets.dialogs import Choice, Picker

Run = Callable[[], object]
KeylessCommand = tuple[str, Run]
"""The description and the function of a command that only the palette offers."""

_NOT_NOW = "Not now: "
# These go into and out of what is showing, so nobody looks for what they do at other times.
_KEYS_OF_THE_MOMENT = [key_name(key.textual_name) for key in (Key.OPEN, Key.BACK)]


class _Entry(NamedTuple):
    description: str
    key: str
    """The key that does the same, or an empty text."""
    run: Run


def show_palette(
    app: BaseApp, switcher: PaneSwitcher, app_commands: Sequence[KeylessCommand]
) -> None:
    """Offer the commands of the present pane, then the app's own, then those of other panes.

    Those that cannot run now come last, so that a search still shows that they exist.
    """
    current = switcher.current

    def run_in(pane_name: str, run: Run) -> None:
        switcher.show(pane_name)
        run()

    def choice_for(entry: _Entry, prefix: str, pane_name: str) -> Choice[Run]:
        run = partial(run_in, pane_name, entry.run)
        return Choice(prefix + entry.description, entry.key, run, search_words(entry.description))

    def choices_for(entries: list[_Entry], prefix: str, pane_name: str) -> list[Choice[Run]]:
        return [choice_for(entry, prefix, pane_name) for entry in entries]

    of_this_pane: list[Choice[Run]] = []
    of_other_panes: list[Choice[Run]] = []
    not_now = choices_for(_unavailable_entries(app, app), _NOT_NOW, current)
    for name, pane in switcher.panes.items():
        prefix = f"{PANES[name].title}: "
        section = of_this_pane if name == current else of_other_panes
        section += choices_for(_entries_of(app, pane, pane.more_commands()), prefix, name)
        not_now += choices_for(_unavailable_entries(app, pane), _NOT_NOW + prefix, name)
    of_app = choices_for(_entries_of(app, app, app_commands), "", current)
    choices = of_this_pane + of_app + of_other_panes + not_now
    app.ask(Picker("Commands", choices), lambda run: run())


def _entries_of(app: BaseApp, owner: DOMNode, keyless: Sequence[KeylessCommand]) -> list[_Entry]:
    """Return what a pane or the app can do now: the actions of its keys, then `keyless`."""
    entries = []
    for key in enabled_keys_of(owner):
        if key.action != "palette" and not key.moves:
            run = partial(app.call_next, app.run_action, key.action, owner)
            entries.append(_Entry(key.description, "".join(key.keys[:1]), run))
    return entries + [_Entry(description, "", run) for description, run in keyless]


def _unavailable_entries(app: BaseApp, owner: DOMNode) -> list[_Entry]:
    """Return what a pane or the app can do at other times. Choosing one of these only says so."""
    enabled = enabled_keys_of(owner)
    entries = []
    for key in keys_of(owner):
        name = "".join(key.keys[:1])
        if key not in enabled and not key.moves and name not in _KEYS_OF_THE_MOMENT:
            excuse = f'"{key.description}" does not apply to what is showing.'
            entries.append(_Entry(key.description, name, partial(app.say, excuse)))
    return entries


def workspace_commands(
    app: BaseApp, workspace: Workspace, writer: WorkspaceWriter, opener: GraphOpener
) -> list[KeylessCommand]:
    """Return the app's commands that have no key. All of them need an open graph."""
    launch = opener.launch

    def export_report() -> None:
        offer_exports(app, workspace, [report_export(workspace, launch)])

    def start_anew() -> None:
        opener.open(replace(launch, fresh=True))

    def resume_other_work() -> None:
        ask_which_work_to_resume(app, writer, launch, opener.open)

    return [
        ("Export a report for a colleague (HTML)", export_report),
        (
            "Sampling settings: b, trials and seed",
            partial(ask_sampling, app, workspace),
        ),
        ("Start anew, setting this work aside", start_anew),
        ("Resume other work on this graph", resume_other_work),
    ]
