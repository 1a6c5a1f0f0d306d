"""The import screen's menu, which lists every reading option with its present value."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from coretui.graph.build_options import RECORDS
from coretui.readers.catalogue import FORMATS
from coretui.readers.options import DELIMITERS, ReadOptions
from coretui.readers.survey import Survey
from coretui.readers.tables.rivals import Settings
from coretui.report.text import fit
from coretui.tui.base_app import BaseApp
from coretui.tui.paths import complete_path, existing_file
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question

# With the longest name and meaning, a value of this width fills the dialog's box.
_VALUE_WIDTH = 14
_AUTOMATIC = "automatic"
_NONE = "none"


class _Option(NamedTuple):
    """One row of the menu."""

    name: str
    value: str
    meaning: str
    edit: Callable[[], object]
    """Switches the option, or asks for its new value."""


class _TypedOption(NamedTuple):
    """An option whose value the user types."""

    field: str
    """Its name in `ReadOptions`."""
    name: str
    meaning: str
    hint: str


_ENCODING = _TypedOption(
    "encoding", "Encoding", "how the letters are stored", "Such as cp1251 or gbk."
)
_SHEET = _TypedOption(
    "sheet",
    "Sheet",
    "of a workbook; or an archive's member",
    "The name of a workbook's sheet, an archive's member or a variable.",
)
_DROP = _TypedOption(
    "drop", "Drop columns", "columns to ignore", "Their titles or numbers, as in 1,4."
)
_MEMBERS = _TypedOption(
    "members",
    "Members",
    "a column that lists names to join",
    "The column's title or number. Every two names in a cell are joined.",
)


class OptionMenu:
    """Lets the user change one reading option. It lists those that apply to this file."""

    def __init__(
        self,
        app: BaseApp,
        options: ReadOptions,
        survey: Survey | None,
        change: Callable[[Settings], object],
    ) -> None:
        """`survey` is what the options last gave, and `change` gets the options that change."""
        self._app = app
        self._options = options
        self._survey = survey
        self._change = change

    def show(self) -> None:
        """Open the menu."""
        choices = []
        for option in [*self._options_on_text(), *self._options_on_graph()]:
            value = fit(option.value, _VALUE_WIDTH).ljust(_VALUE_WIDTH)
            choices.append(Choice(option.name, f"{value} {option.meaning}", option.edit))
        self._app.ask(Picker("How the file is read", choices), lambda edit: edit())

    def _options_on_text(self) -> list[_Option]:
        """Return the options on how the file is split into edges."""
        options = self._options
        rows = []
        if self._survey and self._survey.rows:
            separator = options.delimiter or self._readers_choice("separator")
            has_header = options.header
            if has_header is None:
                has_header = self._readers_choice("header") not in (_AUTOMATIC, _NONE)
            rows += [
                _Option("Separator", separator, "what divides the columns", self._ask_separator),
                self._switch(
                    "Header", has_header, "the first row has titles", {"header": not has_header}
                ),
            ]
        if not options.members:
            rows.append(self._two_mode())
        file_format = options.format or self._readers_choice("format")
        return [
            *rows,
            _Option("Format", file_format, "the kind of file", self._ask_format),
            self._typed(_ENCODING, self._readers_choice("encoding")),
            self._typed(_SHEET, self._readers_choice("sheet")),
            self._typed(_DROP, _NONE),
            self._typed(_MEMBERS, _NONE),
        ]

    def _options_on_graph(self) -> list[_Option]:
        """Return the options on which edges to keep, and on the data of nodes and edges."""
        options = self._options
        fields = self._survey.fields if self._survey else []
        attributes = self._survey.attributes if self._survey else []
        table = os.path.basename(options.nodes or _NONE)
        joining = f"joined on {options.key}" if options.key else "attributes to join, and its key"
        ask_label = partial(self._ask_name, "Name the nodes by", "label", attributes)
        ask_weight = partial(self._ask_name, "The weight for s_core", "weight", [*fields, RECORDS])
        return [
            self._switch(
                "Mutual pairs",
                options.mutual,
                "keep only pairs listed both ways",
                {"mutual": not options.mutual},
            ),
            self._switch(
                "Largest component",
                bool(options.component),
                "keep only that",
                {"component": None if options.component else "largest"},
            ),
            _Option("Node table", table, joining, self._ask_node_table),
            _Option("Label", options.label or _AUTOMATIC, "the attribute for names", ask_label),
            _Option("Weight", options.weight or _AUTOMATIC, "the field for s_core", ask_weight),
        ]

    def _readers_choice(self, subject: str) -> str:
        """Return what the reader worked out on a subject such as "separator"."""
        choices = self._survey.choices if self._survey else {}
        return choices.get(subject, _AUTOMATIC)

    def _switch(self, name: str, is_on: bool, meaning: str, changes: Settings) -> _Option:
        """Return the row of an option that is on or off. Choosing it makes these changes."""
        return _Option(name, "yes" if is_on else "no", meaning, partial(self._change, changes))

    def _two_mode(self) -> _Option:
        """Return the row that overrules the reader on two kinds of node, or ceases to."""
        is_two_mode = self._options.bipartite
        new_value = None
        if is_two_mode is None:
            is_two_mode = self._survey is not None and self._survey.is_two_mode
            new_value = not is_two_mode
        meaning = "bipartite: two kinds of node"
        return self._switch("Two-mode", is_two_mode, meaning, {"bipartite": new_value})

    def _typed(self, option: _TypedOption, value_if_unset: str) -> _Option:
        value = getattr(self._options, option.field) or value_if_unset
        return _Option(option.name, value, option.meaning, partial(self._ask_text, option))

    def _ask_text(self, option: _TypedOption) -> None:
        """Ask for an option's value. An empty answer unsets it."""

        def parse(text: str) -> Settings:
            changes: Settings = {option.field: text.strip() or None}
            replace(ReadOptions(), **changes)  # This refuses a bad value while the form is open.
            if option is _SHEET and changes["sheet"] != self._options.sheet:
                changes["columns"] = None  # They were another table's.
            return changes

        question = Question(option.name, getattr(self._options, option.field) or "")
        form = Form("How the file is read", [question], parse, option.hint)
        self._app.ask(form, self._change)

    def _ask_separator(self) -> None:
        choices = [Choice(name, "", name) for name in DELIMITERS]
        self._ask_choice("Separator", "delimiter", choices, {"columns": None})

    def _ask_format(self) -> None:
        choices = [Choice(name, entry.title, name) for name, entry in FORMATS.items()]
        self._ask_choice("Format", "format", choices, {"columns": None})

    def _ask_name(self, heading: str, field: str, names: Sequence[str]) -> None:
        self._ask_choice(heading, field, [Choice(name, "", name) for name in names], {})

    def _ask_choice(
        self, heading: str, field: str, choices: Sequence[Choice[str]], other_changes: Settings
    ) -> None:
        """Let the user set an option to one of the choices, or leave it to the reader again."""
        choices = [Choice(_AUTOMATIC, "worked out from the content", ""), *choices]
        values = [choice.value for choice in choices]
        present = getattr(self._options, field)
        picker = Picker(heading, choices, values.index(present) if present in values else 0)
        self._app.ask(picker, lambda value: self._change({field: value or None, **other_changes}))

    def _ask_node_table(self) -> None:
        """Ask for a table of nodes, and the column to join it on. No file removes the table."""
        options = self._options

        def parse(file: str, key: str) -> Settings:
            path = existing_file(file) if file.strip() else None
            changes: Settings = {"nodes": path, "key": key.strip() or None}
            if path != options.nodes:
                changes["label"] = None
                if path is None:
                    changes["key"] = None
            return changes

        questions = [
            Question("File", options.nodes or "", complete_path),
            Question("Key column", options.key or "", is_optional=True),
        ]
        hint = "Without a key, the column that matches most nodes is taken."
        self._app.ask(Form("A table of nodes", questions, parse, hint), self._change)
