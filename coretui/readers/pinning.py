"""Finds the options that say outright what a guess has taken, for a user who accepts the guess."""

from dataclasses import replace

import numpy as np

from coretui.graph.simple import Graph
from coretui.readers.document_graph import RECORDS_READ, graph_of
from coretui.readers.options import DELIMITERS
from coretui.readers.source.document import Document
from coretui.readers.tables.edge_table import END_COLUMNS
from coretui.readers.tables.ends import settings_for_ends
from coretui.readers.tables.rivals import Settings, runners_up
from coretui.readers.tables.text_table import TABLE
from coretui.runtime.errors import InputError


def pinned_settings(document: Document, graph: Graph) -> Settings:
    """Return the settings that give a guessed graph without the guess, or none if none do.

    `document` is the attempt that gave the graph. Only what its other readings dispute is set.
    """
    if not graph.origin.is_guessed:
        return {}
    disputed = {name for rival in runners_up(document) for name in rival}
    if disputed & {"members", "drop"} or not disputed:
        disputed |= {"columns", "format"}
    taken = _settings_taken(document, graph)
    settings = {name: value for name, value in taken.items() if name in disputed}
    if "columns" in settings:
        settings.pop("format", None)  # Only an edge list has ends.
    return settings if settings and _gives(document, settings, graph) else {}


def _settings_taken(document: Document, graph: Graph) -> Settings:
    """Return a value for each option that the reader worked out."""
    choices = graph.origin.choices
    taken: Settings = {}
    table = document.findings.get(TABLE)
    ends = document.findings.get(END_COLUMNS)
    records = document.findings.get(RECORDS_READ)
    if table and ends and not document.options.members:
        taken |= settings_for_ends(table, ends)
    if records and records.sides is not None:
        taken["format"] = "matrix"
    elif document.source.container:
        taken["format"] = "edgelist"
    elif not document.options.members:
        taken["format"] = graph.origin.format
    if "header" in choices:
        taken["header"] = choices["header"] != "none"
    if choices.get("separator") in DELIMITERS:
        taken["delimiter"] = choices["separator"]
    for choice in ("member", "sheet", "array"):
        if choice in choices:
            taken["sheet"] = choices[choice]
    return taken


def _gives(document: Document, settings: Settings, graph: Graph) -> bool:
    """Return whether the settings give the same graph."""
    try:
        again = graph_of(document.new_attempt(replace(document.options, **settings)))
    except InputError:
        return False
    return all(map(np.array_equal, again.adjacency, graph.adjacency))
