"""Makes the two edge fields of a Pajek network: `weight` and `relation`.

    *Arcs :1 "advises"
    1 2 0.5
    2: 1 3

A *relation* is a type of edge. A heading may number and name the relation of its section, and a
line may give another number. Here the first arc weighs 0.5 and is of the relation "advises"; the
second weighs 1 and is of the relation 2. The sections are parsed again when a field is first used.
"""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from coretui.graph.build_options import WEIGHT
from coretui.graph.fields import Field, LazyField, TextField, Texts
from coretui.readers.formats.edge_fields import NumberCells, lazy_numbers
from coretui.readers.formats.pajek_edges import EdgeBatch, SectionSummary, edge_batches
from coretui.readers.formats.pajek_sections import PAIR_KINDS, Section
from coretui.readers.source.document import Document
from coretui.readers.tables.numeric_rows import numeric_rows, whole_numbers
from coretui.readers.tables.rows import Dialect
from coretui.runtime.kernel import Array

_MOST_DIGITS = 18  # A relation's number must fit in 64 bits.
_NO_RELATION = -1
_RELATION = re.compile(rf':\s*(?P<number>\d{{1,{_MOST_DIGITS}}})\s*"?(?P<name>[^"]*)')
# How an edge is drawn may follow its ends in place of a weight, as in `1 2 c Blue`.
_DRAWING_KEYWORD = re.compile(
    r"""
      w | c | p                             # width, colour and pattern
    | s | a | ap                            # the arrow
    | l | l[prca] | lphi | fos | font       # the label
    | [hak][12]                             # the shape at either end
    """,
    re.IGNORECASE | re.VERBOSE,
)


def fields_of(
    document: Document, summaries: list[SectionSummary], dialect: Dialect
) -> dict[str, Field]:
    """Return those of the two fields that any of the sections has."""
    fields = {}
    if any(summary.has_weights for summary in summaries):
        sections = [summary.section for summary in summaries]
        fields[WEIGHT] = lazy_numbers(document, partial(_weights, document, sections, dialect))
    if any(each.has_relations or _RELATION.match(each.section.title) for each in summaries):
        relations = LazyField(partial(_relations, document, summaries, dialect))
        relations.is_text = True
        fields["relation"] = relations
    return fields


def _weights(
    document: Document, sections: list[Section], dialect: Dialect
) -> Iterator[NumberCells]:
    """Yield the weights of all edges. An edge without one weighs 1."""
    for section in sections:
        if section.kind == "matrix":
            for lines in numeric_rows(document, section.start, section.stop):
                row, _ = lines.places()
                cells = np.flatnonzero(lines.values)
                yield NumberCells.at(lines, row[cells], cells, missing=1)
        else:
            for batch in edge_batches(document, section, dialect):
                yield _listed_weights(section, batch)


def _listed_weights(section: Section, batch: EdgeBatch) -> NumberCells:
    # A list of neighbours has no weights, so its column is the one past the line's end.
    column = batch.source_column + 2 if section.kind in PAIR_KINDS else batch.lines.widths
    weights = NumberCells.in_column(batch.lines, batch.rows(), column, missing=1)
    for edge, word in list(weights.words.items()):
        if _DRAWING_KEYWORD.fullmatch(word):
            weights.values[edge] = 1
            del weights.words[edge]
    return weights


def _relations(document: Document, summaries: list[SectionSummary], dialect: Dialect) -> Field:
    """Return each edge's relation: its name, or its number if no heading names it."""
    names = {_NO_RELATION: ""}
    parts = [np.empty(0, np.int64)]
    for summary in summaries:
        default = _NO_RELATION
        if heading := _RELATION.match(summary.section.title):
            default = int(heading["number"])
            if name := heading["name"].strip():
                names[default] = name
        if summary.has_relations:
            for batch in edge_batches(document, summary.section, dialect):
                parts.append(_relation_numbers(batch, default))
        else:
            parts.append(np.full(summary.edge_count, default))
    used, codes = np.unique(np.concatenate(parts), return_inverse=True)
    return TextField(Texts(codes, [names.get(number, str(number)) for number in used.tolist()]))


def _relation_numbers(batch: EdgeBatch, default: int) -> Array:
    """Return for each edge the relation that its line starts with, or else `default`."""
    lines = batch.lines
    by_row = np.full(len(batch.source_column), default)
    for row in np.flatnonzero(batch.source_column).tolist():
        digits = lines.rows.cell(lines.starts[row]).removesuffix(":")
        stated = whole_numbers([digits[:_MOST_DIGITS]])
        if stated:
            by_row[row] = stated[0]
    return by_row[batch.rows()]
