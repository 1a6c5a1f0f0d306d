"""Offers the option `members` where a table has a column that lists names."""

from collections.abc import Sequence
from typing import NamedTuple

from coretui.readers.source.document import Document
from coretui.readers.tables.ends import choose_ends, settings_for_ends
from coretui.readers.tables.headers import Heading
from coretui.readers.tables.name_lists import is_title_of_lists, lists_members
from coretui.readers.tables.rivals import Settings, Unclear, ask, guess
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.vocabulary import named_ends
from coretui.runtime.errors import quote
from coretui.runtime.mentions import mention

# These limits keep the time for judging a table independent of its size.
ROWS_JUDGED = 100
COLUMNS_JUDGED = 60
_LONGEST_CELL_JUDGED = 2000
_MOST_OTHER_RIVALS = 2
"""The offer of `members` takes the place of the last of a question's three rivals."""


class ListColumn(NamedTuple):
    """A column that seems to list names."""

    position: int
    title: str
    name: str
    """What the option `members` would call it."""
    is_unread: bool = False
    """Whether its real lists were left empty, so that only opening the file again gives them."""

    @property
    def settings(self) -> Settings:
        return {"members": self.name}


def find_list_columns(
    titles: Sequence[str], numbers: Sequence[int], rows: Sequence[Sequence[str]]
) -> list[ListColumn]:
    """Return the columns that list names in a table's first rows, first those titled so."""
    columns = []
    for position, number in enumerate(numbers[:COLUMNS_JUDGED]):
        title = titles[position] if position < len(titles) else ""
        cells = [row[position][:_LONGEST_CELL_JUDGED] for row in rows if position < len(row)]
        if lists_members(title, cells):
            is_plain = title and title.isprintable() and not title.isdecimal()
            name = title if is_plain and titles.count(title) == 1 else str(number)
            columns.append(ListColumn(position, title, name))
    return sorted(columns, key=lambda column: not is_title_of_lists(column.title))


def offer_members(question: Unclear, columns: list[ListColumn]) -> None:
    """Make the likeliest column of lists, if there is one, the first answer to a question."""
    if not columns:
        return
    likeliest = columns[0]
    if likeliest.is_unread:  # As a rival it would be tried, and be found to give no graph.
        question.question += f" ({mention('members', likeliest.name)} joins the names in lists)"
        question.offer(question.rivals)
    else:
        question.offer([likeliest.settings, *question.rivals[:_MOST_OTHER_RIVALS]])


def doubt_ends(
    document: Document,
    columns: list[ListColumn],
    ends: dict[int, str],
    as_ends: Settings,
    offset: int | None = None,
) -> None:
    """Ask or warn if lists became nodes, or if lists such as authors lost to doubtful ends.

    `ends` has the title of each end by its position, and `as_ends` are the settings for those.
    """
    for column in columns:
        is_end = column.position in ends
        is_titled_so = is_title_of_lists(column.title)
        named = quote(column.name) if column.name == column.title else column.name
        if is_end and is_titled_so:
            question = f"the cells of column {named} list several names"
            raise ask(document, question, offset, [column.settings, as_ends])
        if is_end:
            reading = f"each cell of column {named} was read as one node, though it may list names"
        elif is_titled_so and not named_ends(list(ends.values())):
            reading = f"the names that column {named} lists were ignored"
        else:
            continue
        guess(document, reading, [column.settings])
        return


def choose_ends_unless_lists(table: TextTable, heading: Heading) -> tuple[int, int]:
    """Return the ends as `choose_ends` does, but never take lists for nodes without a word."""
    document = table.document
    if document.options.columns or document.options.bipartite:
        return choose_ends(table, heading)
    try:
        ends = choose_ends(table, heading)
    except Unclear as question:
        offer_members(question, _list_columns(table, heading))
        raise
    if not heading.layout:
        titles = dict(enumerate(heading.titles or []))
        end_titles = {end: titles.get(end, "") for end in ends}
        as_ends = settings_for_ends(table, ends)
        columns = _list_columns(table, heading)
        doubt_ends(document, columns, end_titles, as_ends, heading.body[0].offset)
    return ends


def _list_columns(table: TextTable, heading: Heading) -> list[ListColumn]:
    rows = [row.cells for row in heading.body[:ROWS_JUDGED]]
    numbers = table.column_numbers(min(heading.width, COLUMNS_JUDGED))
    titles = heading.titles or []
    columns = find_list_columns(titles, numbers, rows)
    if table.document.source.container:  # Its real lists were left empty when it became text.
        for position, title in enumerate(titles[:COLUMNS_JUDGED]):
            is_empty = not any(cell for row in rows for cell in row[position : position + 1])
            if is_empty and is_title_of_lists(title):
                columns.append(ListColumn(position, title, title, is_unread=True))
    return columns
