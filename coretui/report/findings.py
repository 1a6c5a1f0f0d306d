"""The few things to know of a graph, each a sentence with more behind it."""

from typing import NamedTuple

from coretui.analysis.findings import Facts
from coretui.graph.simple import Graph
from coretui.report.info import reading_facts, simplifications
from coretui.report.overview import core_strength_verdict, describe_pieces
from coretui.runtime.errors import count

_LONGEST_NAME = 22


class Finding(NamedTuple):
    text: str
    detail: str
    where: str | None = None
    """The filter that lists its nodes,"""
    node: int | None = None
    """or else the node that it is about. With neither, it is about the reading."""
    is_alarming: bool = False


def findings_of(facts: Facts) -> list[Finding]:
    graph, k, pieces = facts.graph, facts.max_core, facts.pieces
    place = ""
    if pieces.outside and pieces.largest > 1:
        part = "" if pieces.outside == pieces.max_core else "partly "
        place = f", {part}on {'an island' if pieces.islands == 1 else 'islands'}"
    share = facts.vulnerable / graph.node_count
    found = [
        Finding(
            f"The densest part is a {k}-core of {count(pieces.max_core, 'node')}{place}.",
            f"Each of them has at least {count(k, 'neighbour')} among the others. "
            f"Components: {describe_pieces(pieces)}",
            f"core={k}",
            is_alarming=bool(place),
        ),
        Finding(
            f"{share:.0%} of the nodes ({facts.vulnerable:,}) are vulnerable: "
            "they have no support to spare.",
            "Such a node has just as many supporters as its core number. Losing the edge to any "
            "one of them drops it by one.",
            "core_strength=1 core>0",
        ),
    ]

    def name(node: int) -> str:
        text = graph.names[node]
        return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 3] + "..."

    if edge := facts.worst_edge:
        ends = " - ".join(map(name, edge.nodes))
        text = f"The worst edge to lose is {ends}: {_drop(edge.dropped, 'node')}."
        detail = "No single edge lowers more core numbers, though others may lower as many."
        found.append(Finding(text, detail, node=edge.nodes[0]))
    if node := facts.worst_node:
        text = f"The worst node to lose is {name(node.nodes[0])}: {_drop(node.dropped, 'other')}."
        found.append(
            Finding(text, "The column knockout has this count for every node.", node=node.nodes[0])
        )
    if (test := facts.strength_test).dropped:
        nodes = (
            f"{count(test.dropped, 'max-core node')} that {'has' if test.dropped == 1 else 'have'}"
        )
        text = f"One edge can drop {nodes} support to spare."
        detail = f"Core Strength overstates their safety. {core_strength_verdict(test)}"
        found.append(Finding(text, detail, f"core={k} core_strength>1 rs_id<inf"))
    return [*found, reading_finding(graph)]


def reading_finding(graph: Graph) -> Finding:
    facts = [fact for fact in reading_facts(graph) if fact[0] != "file"]
    warnings = graph.origin.warnings
    facts.sort(key=lambda fact: fact[0] != "warning")
    detail = "; ".join(f"{label}: {text}" for label, text in facts)
    if warnings:
        return Finding(f"The reading may be off: {warnings[0]}.", detail, is_alarming=True)
    done = "; ".join(simplifications(graph)) or "nothing was dropped or merged"
    return Finding(f"Read as {graph.origin.format}: {done}.", detail)


def _drop(size: int, noun: str) -> str:
    return f"{count(size, noun)} {'drops' if size == 1 else 'drop'}"
