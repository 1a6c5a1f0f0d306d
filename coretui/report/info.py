"""Says what was read, and what shape its core decomposition has.

The notes and warnings of a reading mention options as Python does. `info_facts` keeps that
spelling, for Python callers. Everything else here is for a terminal or a page, and spells flags.
"""

from typing import TYPE_CHECKING, Any

from coretui.analysis.columns import attribute_titles
from coretui.graph.simple import Graph
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags

if TYPE_CHECKING:
    from coretui.analysis.info import Info

# A file can have thousands of attributes, which would bury the other facts.
_MOST_NAMES_LISTED = 40


def info_facts(info: "Info") -> dict[str, Any]:
    """Return the facts on a graph as plain data, as `Result.info` gives them."""
    graph = info.graph
    origin = graph.origin
    return {
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "max_core": max(info.shells),
        "shells": info.shells,
        "coronas": info.coronas,
        "self_loops": origin.self_loops,
        "duplicates": origin.duplicates,
        "format": origin.format,
        "choices": dict(origin.choices),
        "notes": list(origin.notes),
        "warnings": list(origin.warnings),
        "components": info.components.total,
        "attributes": list(attribute_titles(graph)),
        "fields": list(origin.fields),
    }


def info_facts_with_flags(info: "Info") -> dict[str, Any]:
    """Return the facts on a graph as plain data, as `coretui info --json` prints them."""
    facts = info_facts(info)
    facts["notes"] = _reading_notes(info.graph)
    facts["warnings"] = reading_warnings(info.graph)
    return facts


def describe_graph_size(graph: Graph) -> str:
    return f"{count(graph.node_count, 'node')}, {count(graph.edge_count, 'edge')}"


def offered_facts(graph: Graph) -> list[tuple[str, str]]:
    """Return (label, text) lines on what there is to filter, show and group by."""
    offered = {
        "attributes": list(attribute_titles(graph)),
        "edge fields": list(graph.origin.fields),
    }
    facts = []
    for label, names in offered.items():
        if len(names) > _MOST_NAMES_LISTED:
            names = [*names[:_MOST_NAMES_LISTED], "..."]
        if names:
            facts.append((label, ", ".join(names)))
    return facts


def simplifications(graph: Graph) -> list[str]:
    """Return what was left out to make the graph simple, a phrase each."""
    origin = graph.origin
    done = []
    if origin.self_loops:
        done.append(f"{count(origin.self_loops, 'self-loop')} dropped")
    if origin.duplicates:
        done.append(f"{count(origin.duplicates, 'duplicate')} merged")
    return [*done, *_reading_notes(graph)]


def reading_warnings(graph: Graph) -> list[str]:
    """Return the signs that the file is not what it was read as."""
    return [with_flags(warning) for warning in graph.origin.warnings]


def reading_choices(graph: Graph) -> list[tuple[str, str]]:
    """Return (label, text) lines on the format, the reader's choices, and what it left out."""
    simplified = "; ".join(simplifications(graph)) or "nothing to drop or merge"
    return [
        ("format", graph.origin.format),
        *graph.origin.choices.items(),
        ("simplified", simplified),
    ]


def reading_facts(graph: Graph) -> list[tuple[str, str]]:
    """Return (label, text) lines on the whole reading: the file, the choices and the warnings."""
    warnings = [("warning", warning) for warning in reading_warnings(graph)]
    return [("file", graph.origin.name), *reading_choices(graph), *warnings]


def reading_notice(graph: Graph) -> str:
    """Return one line on the file, how it was read and what came of it, without the warnings."""
    origin = graph.origin
    choices = [f"{key}: {value}" for key, value in origin.choices.items()]
    how = "; ".join([origin.format, *choices])
    outcome = "; ".join([describe_graph_size(graph), *simplifications(graph)])
    return f"{origin.name} ({how}): {outcome}"


def _reading_notes(graph: Graph) -> list[str]:
    return [with_flags(note) for note in graph.origin.notes]
