"""What was read, and the shape of its core decomposition."""

from typing import Any

from coretui.analysis.columns import attribute_titles
from coretui.analysis.info import Info
from coretui.graph.simple import Graph
from coretui.runtime.errors import count

_NAMES_LISTED = 40


def info_facts(info: Info) -> dict[str, Any]:
    graph, origin = info.graph, info.graph.origin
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
        "components": info.pieces.components,
        "attributes": list(attribute_titles(graph)),
        "fields": list(origin.fields),
    }


def offered_facts(graph: Graph) -> list[tuple[str, str]]:
    """Labelled lines on what there is to filter, show and group by."""
    offered = {"attributes": list(attribute_titles(graph)), "edge fields": graph.origin.fields}
    return [
        (label, ", ".join(names[:_NAMES_LISTED]) + ", ..." * (len(names) > _NAMES_LISTED))
        for label, names in offered.items()
        if names
    ]


def simplifications(graph: Graph) -> list[str]:
    """What was left out to make the graph simple."""
    origin = graph.origin
    done = []
    if origin.self_loops:
        done.append(f"{count(origin.self_loops, 'self-loop')} dropped")
    if origin.duplicates:
        done.append(f"{count(origin.duplicates, 'duplicate')} merged")
    return [*done, *origin.notes]


def reading_facts(graph: Graph) -> list[tuple[str, str]]:
    """Labelled lines on what the reader did."""
    origin = graph.origin
    return [
        ("file", origin.name),
        ("format", origin.format),
        *origin.choices.items(),
        ("simplified", "; ".join(simplifications(graph)) or "nothing to drop or merge"),
        *(("warning", warning) for warning in origin.warnings),
    ]


def reading_notice(graph: Graph) -> str:
    """The same in one line, without the warnings."""
    origin = graph.origin
    how = "; ".join([origin.format, *(f"{key}: {value}" for key, value in origin.choices.items())])
    size = f"{count(graph.node_count, 'node')}, {count(graph.edge_count, 'edge')}"
    return "; ".join([f"{origin.name} ({how}): {size}", *simplifications(graph)])
