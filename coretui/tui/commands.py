"""The app's own dialogs: help, the palette, the command line and sampling."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from coretui.analysis.columns import COLUMNS, Column
from coretui.analysis.settings import Settings, parse_trials
from coretui.measures.noise_level import Noise
from coretui.report.columns import column_meaning
from coretui.report.plain_columns import plain_titles
from coretui.runtime.checks import parse_whole
from coretui.tui.clipboard import copy
from coretui.tui.command_line import spell_command
from coretui.tui.exports import offer_exports, report_export
from coretui.tui.help import TERMS, Help
from coretui.tui.keys import Key, is_enabled, keys_of
from coretui.tui.panes.base import Pane
from coretui.tui.panes.catalogue import PANES
from coretui.tui.shell import Shell
from coretui.tui.state.keeper import Keeper
from coretui.tui.state.launch import Launch
from coretui.tui.state.resuming import other_work
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.dialogs import Choice, Form, Note, Picker, Question
from coretui.tui.widgets.grid import Grid


def show_help(app: Shell, pane: Pane | None, title: str) -> None:
    def entries(keys: list[Key]) -> list[tuple[str, str]]:
        return [(key.label, key.text) for key in keys]

    noise = (pane.workspace.analysis.settings if pane else Settings()).noise
    here = [(title, entries(keys_of(pane)))] if pane else []
    sections = [
        *here,
        ("Everywhere", entries(keys_of(app))),
        ("Lists", entries(keys_of(Grid()))),
        (
            "Measures of a node",
            [(column.name, _meaning(column, noise)) for column in COLUMNS[1:]],
        ),
        ("Words", TERMS),
    ]
    app.push_screen(Help(sections))


def _meaning(column: Column, noise: Noise) -> str:
    title, symbol = plain_titles(column)
    return column_meaning(column, noise) + f' "{title}" shows {symbol}.' * bool(symbol)


def show_palette(
    app: Shell,
    panes: dict[str, Pane],
    current: str,
    show: Callable[[str], object],
    more: Sequence[tuple[str, Callable[[], object]]],
) -> None:
    """Every action of every pane, this pane's first."""

    def run_in(pane: str, run: Callable[[], object]) -> None:
        show(pane)
        run()

    choices: list[Choice[Callable[[], object]]] = []
    for pane in (current, "", *(key for key in panes if key != current)):
        owner = panes.get(pane) if pane else app
        if owner is None:
            continue
        place = f"{PANES[pane].title}: " if pane else ""
        actions: list[tuple[str, str, Callable[[], object]]] = [
            (key.text, key.keys[0], partial(app.call_next, app.run_action, key.action, owner))
            for key in keys_of(owner)
            if is_enabled(key) and key.action != "palette"
        ]
        actions += [
            (text, "", run) for text, run in (panes[pane].more_commands() if pane else more)
        ]
        for text, key, run in actions:
            choices.append(Choice(place + text, key, partial(run_in, pane or current, run)))
    app.ask(Picker("Commands", choices), lambda run: run())


def workspace_commands(
    app: Shell,
    workspace: Workspace,
    keeper: Keeper,
    launch: Launch,
    reopen: Callable[[Launch], object],
) -> list[tuple[str, Callable[[], object]]]:
    def resume() -> None:
        choices = [
            Choice(
                ", ".join(stored.work),
                time.strftime("%Y-%m-%d %H:%M", time.localtime(slot.changed_at())),
                (slot, stored),
            )
            for slot, stored in other_work(keeper)
        ]
        if not choices:
            app.say("No other work on this graph is saved.")
            return
        app.ask(
            Picker("Resume", choices),
            lambda chosen: reopen(
                replace(launch, earlier=chosen[0].path.name, options=chosen[1].options)
            ),
        )

    def export_report() -> None:
        offer_exports(app, workspace, [report_export(workspace, launch)])

    return [
        ("Export a report for a colleague (HTML)", export_report),
        ("Set b, trials and seed for sampling", partial(ask_sampling, app, workspace)),
        ("Start anew, setting this work aside", lambda: reopen(replace(launch, fresh=True))),
        ("Resume other work on this graph", resume),
    ]


def show_command(app: Shell, pane: Pane, launch: Launch) -> None:
    command, original = pane.command(), pane.workspace.original
    text = spell_command(command, launch, original.graph, original.settings)
    app.push_screen(
        Note("The command for this view", text, f"{command.remark} {copy(app, text)}.".strip())
    )


def ask_sampling(app: Shell, workspace: Workspace) -> None:
    now = workspace.analysis.settings
    questions = [
        Question("Candidates per node (b)", str(now.candidates)),
        Question("Trials, or exact", str(now.trials)),
        Question("Seed", str(now.seed)),
    ]

    def parse(candidates: str, trials: str, seed: str) -> Settings:
        return Settings(
            parse_trials(trials), parse_whole("b", candidates), parse_whole("seed", seed)
        )

    def adopt(new: Settings) -> None:
        workspace.change_settings(trials=new.trials, candidates=new.candidates, seed=new.seed)

    app.ask(Form("Sampling", questions, parse), adopt)
