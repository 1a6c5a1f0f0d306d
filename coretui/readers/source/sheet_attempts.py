"""Lets an attempt at reading a file choose another sheet than the one that was opened.

The import screen and the lists of rival readings open a file once, and then try options on it.
With this, `sheet` can be tried like any other option.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from coretui.readers.source.document import Document
from coretui.readers.source.opening import no_sheets, open_source
from coretui.readers.source.sheet_choice import list_names
from coretui.readers.tables.rivals import Settings, Unclear, ask
from coretui.runtime.errors import InputError, OptionError
from coretui.runtime.mentions import mention


@contextmanager
def chosen_sheet(document: Document) -> Iterator[Document]:
    """Give the same attempt on the sheet that its options name, or raise `Unclear` to ask which.

    If reading that sheet fails, and the user did not choose it, the error names the others.
    """
    if document.options.sheet != document.source.choice.asked:
        document = _opened_again(document)
    choice = document.source.choice
    if choice.question:
        raise ask(document, choice.question, None, [{"sheet": name} for name in choice.others])
    if document.source.binary:  # Its reader takes the option for the name of a variable.
        document = replace(document, options=replace(document.options, sheet=choice.unused))
    try:
        yield document
    except Unclear as error:
        if choice.prefix and any("sheet" in rival for rival in error.rivals):
            error.offer([_with_prefix(rival, choice.prefix) for rival in error.rivals])
        raise
    except InputError as error:
        is_about_file = error.file in (None, document.source.name)
        is_about_sheet = is_about_file and not isinstance(error, OptionError)
        if choice.others and choice.asked is None and is_about_sheet:
            error.cause += f" ({mention('sheet')} can choose {list_names(choice.others)})"
        raise


def _with_prefix(settings: Settings, prefix: str) -> Settings:
    """Return settings in which a variable's name follows that of the member that holds it."""
    if "sheet" not in settings:
        return settings
    return settings | {"sheet": f"{prefix}{settings['sheet']}"}


def _opened_again(document: Document) -> Document:
    """Return the same attempt, on the file as its own options open it. The log starts anew."""
    source = document.source
    sheet = document.options.sheet
    if source.binary and not source.choice.others and source.choice.asked == source.choice.unused:
        choice = source.choice._replace(asked=sheet, unused=sheet)
        return document.with_source(replace(source, choice=choice))
    if source.reload is None:
        if sheet is not None:
            raise no_sheets(document)
        return document
    opened = open_source(source.reload, document.options, document.job, may_ask=True)
    document.log.choices = opened.log.choices
    document.log.notes = opened.log.notes
    document.log.warnings = opened.log.warnings
    if source.node_table and source.node_table.is_required:
        return document.with_source(replace(opened.source, node_table=source.node_table))
    return document.with_source(opened.source)
