"""The small dialogs that belong to no one pane."""

import time
from collections.abc import Callable
from dataclasses import replace

from coretui.analysis.settings import Settings, parse_trials
from coretui.runtime.checks import parse_whole
from coretui.tui.base_app import BaseApp
from coretui.tui.clipboard import copy
from coretui.tui.panes.base import Pane
from coretui.tui.state.launch import Launch
from coretui.tui.state.resuming import other_work
from coretui.tui.state.workspace import Workspace
from coretui.tui.state.writer import WorkspaceWriter
from coretui.tui.widgets.dialogs import Choice, Form, Note, Picker, Question


def show_command(app: BaseApp, pane: Pane, launch: Launch) -> None:
    """Show and copy the shell command that gives what a pane shows."""
    command = pane.command()
    text = launch.command_line(command, pane.workspace.original)
    destination = copy(app, text)
    remarks = [command.remark]
    if launch.path == "-":
        remarks.append("It reads the graph from standard input, so pipe that in again.")
    remark = " ".join([*remarks, f"{destination}."]).strip()
    app.push_screen(Note("The command for this view", text, remark))


def ask_sampling(app: BaseApp, workspace: Workspace) -> None:
    """Ask how new edges are sampled for the insertion measures, and change those settings."""
    settings = workspace.analysis.settings
    questions = [
        Question("Candidates per node (b)", str(settings.candidates)),
        Question("Trials, or exact", str(settings.trials)),
        Question("Seed", str(settings.seed)),
    ]

    def parse(candidates: str, trials: str, seed: str) -> Settings:
        return Settings(
            trials=parse_trials(trials),
            candidates=parse_whole("b", candidates),
            seed=parse_whole("seed", seed),
        )

    def adopt(new: Settings) -> None:
        workspace.change_settings(trials=new.trials, candidates=new.candidates, seed=new.seed)

    app.ask(Form("Sampling", questions, parse), adopt)


def ask_which_work_to_resume(
    app: BaseApp, writer: WorkspaceWriter, launch: Launch, reopen: Callable[[Launch], object]
) -> None:
    """List this graph's other saved workspaces, and reopen it with the one chosen."""
    choices = []
    for file, stored in other_work(writer.file):
        saved_at = time.strftime("%Y-%m-%d %H:%M", time.localtime(file.changed_at()))
        resuming = replace(launch, workspace_file=file.path.name, options=stored.options)
        choices.append(Choice(", ".join(stored.work_summary()), saved_at, resuming))
    if choices:
        app.ask(Picker("Resume", choices), reopen)
    else:
        app.say("No other work on this graph is saved.")
