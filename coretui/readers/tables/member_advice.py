"""Chooses an edge table's ends, and offers the option `members` where a column lists names."""

from coretui.readers.tables.ends import choose_ends, settings_for_ends
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.name_lists import is_title_of_lists, lists_members
from coretui.readers.tables.rivals import Settings, Unclear, ask, guess
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import named_ends
from coretui.runtime.errors import quote

# These limits keep the time for judging a table independent of its size.
_ROWS_JUDGED = 100
_COLUMNS_JUDGED = 60
_LONGEST_CELL_JUDGED = 2000
_MOST_OTHER_RIVALS = 2


def choose_ends_unless_lists(table: TextTable, heading: Heading) -> tuple[int, int]:
    """Return the ends as `choose_ends` does, but never take lists for nodes without a word."""
    document = table.document
    if document.options.columns or document.options.bipartite:
        return choose_ends(table, heading)
    try:
        ends = choose_ends(table, heading)
    except Unclear as question:
        for column in _list_columns(heading)[:1]:
            # It goes first, in place of the last rival, so that the question is no longer.
            others = question.rivals[:_MOST_OTHER_RIVALS]
            question.offer([_settings(table, heading, column), *others])
        raise
    if heading.layout:
        return ends

    columns = _list_columns(heading)
    titles = [_title(heading, end) for end in ends]
    for column in columns:
        members = _settings(table, heading, column)
        is_titled_so = is_title_of_lists(_title(heading, column))
        named = quote(members["members"])
        if column in ends and is_titled_so:
            question_text = f"the cells of column {named} list several names"
            rivals = [members, settings_for_ends(table, ends)]
            raise ask(document, question_text, heading.body[0].offset, rivals)
        if column in ends:
            reading = f"each cell of column {named} was read as one node, though it may list names"
        elif is_titled_so and not named_ends(titles):
            reading = f"the names that column {named} lists were ignored"
        else:
            continue
        guess(document, reading, [members])
        break
    return ends


def _list_columns(heading: Heading) -> list[int]:
    """Return the columns that seem to list names, first those whose titles say so."""
    rows = [row.cells for row in heading.body[:_ROWS_JUDGED]]
    columns = []
    for column in range(min(heading.width, _COLUMNS_JUDGED)):
        cells = [row[column][:_LONGEST_CELL_JUDGED] for row in rows if column < len(row)]
        if lists_members(_title(heading, column), cells):
            columns.append(column)
    return sorted(columns, key=lambda column: not is_title_of_lists(_title(heading, column)))


def _title(heading: Heading, column: int) -> str:
    titles = heading.titles or []
    return titles[column] if column < len(titles) else ""


def _settings(table: TextTable, heading: Heading, column: int) -> Settings:
    """Return the settings that make a column the members: by its title, if that is unmistakable."""
    title = _title(heading, column)
    is_unique = (heading.titles or []).count(title) == 1
    if title and is_unique and title.isprintable() and not title.isdecimal():
        return {"members": title}
    return {"members": str(table.column_number(column))}
