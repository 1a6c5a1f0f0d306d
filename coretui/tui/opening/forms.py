"""The import screen's forms. Each answers with the reading options that it changes."""

from dataclasses import replace

from coretui.readers.options import ReadOptions
from coretui.readers.tables.rivals import Settings
from coretui.tui.paths import complete_path, existing_file
from coretui.tui.widgets.dialogs import Form, Question

_TYPED_OPTIONS = {
    "encoding": "Encoding",
    "sheet": "Sheet",
    "drop": "Drop columns",
    "members": "Members",
}
_TYPED_OPTIONS_HINT = """\
Encoding: such as cp1251 or gbk.
Sheet: of a workbook; or an archive's member, or a variable.
Drop columns: titles or numbers to ignore, as in 1,4.
Members: a column that lists names; every two are joined."""


def typed_options_form(options: ReadOptions) -> Form[Settings]:
    """Return the form for the options that have no key of their own."""

    def parse(*texts: str) -> Settings:
        answers = zip(_TYPED_OPTIONS, texts, strict=True)
        changes: Settings = {name: text.strip() or None for name, text in answers}
        replace(ReadOptions(), **changes)  # This refuses a bad value while the form is open.
        if changes["sheet"] != options.sheet:
            changes["columns"] = None  # They were another table's.
        return changes

    questions = [
        Question(label, getattr(options, name) or "") for name, label in _TYPED_OPTIONS.items()
    ]
    return Form("More ways to read it", questions, parse, _TYPED_OPTIONS_HINT)


def node_table_form(options: ReadOptions) -> Form[Settings]:
    """Return the form for a table of nodes, and for the column to join it on."""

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
    return Form("A table of nodes", questions, parse, hint)
