"""States the few things to know of a graph, for the app's overview and for a report."""

from typing import NamedTuple

from coretui.analysis.findings import Facts
from coretui.graph.simple import Graph
from coretui.report.info import reading_choices, reading_warnings, simplifications
from coretui.report.overview import core_strength_verdict, describe_components
from coretui.runtime.errors import count

# In characters. Longer names are cut, so that a finding with two of them stays short.
_LONGEST_NAME = 22


class Finding(NamedTuple):
    """One thing to know. If it has neither `where` nor `node`, it is about the reading."""

    text: str
    """A sentence that can stand alone."""
    detail: str
    """What lies behind it."""
    where: str | None = None
    """The filter that lists the nodes that it is about."""
    node: int | None = None
    """The one node that it is about."""
    is_alarming: bool = False
    """Whether it casts doubt on the other results."""


def findings_of(facts: Facts) -> list[Finding]:
    """Return the findings that apply to a graph, in the order in which they are shown."""
    findings = [
        _densest_part(facts),
        _vulnerable_nodes(facts),
        _worst_edge(facts),
        _worst_node(facts),
        _overstated_safety(facts),
        reading_finding(facts.graph),
    ]
    return [finding for finding in findings if finding is not None]


def reading_finding(graph: Graph) -> Finding:
    """Return the finding on how the graph was read, which leads with a warning if there is one."""
    warnings = reading_warnings(graph)
    facts = [("warning", warning) for warning in warnings] + reading_choices(graph)
    detail = "; ".join(f"{label}: {text}" for label, text in facts)
    if warnings:
        return Finding(f"The reading may be off: {warnings[0]}.", detail, is_alarming=True)
    done = "; ".join(simplifications(graph)) or "nothing was dropped or merged"
    return Finding(f"Read as {graph.origin.format}: {done}.", detail)


def _densest_part(facts: Facts) -> Finding:
    """Describe the max core. It is alarming if some of it lies outside the largest component."""
    k = facts.max_core
    components = facts.components
    text = f"The densest part is a {k}-core of {count(components.max_core, 'node')}"
    is_on_islands = components.outside > 0 and components.largest > 1
    if is_on_islands:
        on = "on" if components.outside == components.max_core else "partly on"
        islands = "an island" if components.islands == 1 else "islands"
        text += f", {on} {islands}"
    detail = (
        f"Each of them has at least {count(k, 'neighbour')} among the others. "
        f"Components: {describe_components(components)}"
    )
    return Finding(f"{text}.", detail, where=f"core={k}", is_alarming=is_on_islands)


def _vulnerable_nodes(facts: Facts) -> Finding:
    share = facts.vulnerable / facts.graph.node_count
    return Finding(
        f"{share:.0%} of the nodes ({facts.vulnerable:,}) are vulnerable: "
        "they have no support to spare.",
        "Such a node has just as many supporters as its core number. Losing the edge to any "
        "one of them drops it by one.",
        where="core_strength=1 core>0",
    )


def _worst_edge(facts: Facts) -> Finding | None:
    worst = facts.worst_edge
    if worst is None:
        return None
    ends = " - ".join(_short_name(facts.graph, node) for node in worst.nodes)
    return Finding(
        f"The worst edge to lose is {ends}: {_how_many_drop(worst.dropped, 'node')}.",
        "No single edge lowers more core numbers, though others may lower as many.",
        node=worst.nodes[0],
    )


def _worst_node(facts: Facts) -> Finding | None:
    worst = facts.worst_node
    if worst is None:
        return None
    name = _short_name(facts.graph, worst.nodes[0])
    return Finding(
        f"The worst node to lose is {name}: {_how_many_drop(worst.dropped, 'other')}.",
        "The column knockout has this count for every node.",
        node=worst.nodes[0],
    )


def _overstated_safety(facts: Facts) -> Finding | None:
    """Describe the max-core nodes that one edge drops although Core Strength says it cannot."""
    test = facts.strength_test
    if not test.dropped:
        return None
    verb = "has" if test.dropped == 1 else "have"
    return Finding(
        f"One edge can drop {count(test.dropped, 'max-core node')} that {verb} support to spare.",
        f"Core Strength overstates their safety. {core_strength_verdict(test)}",
        where=f"core={facts.max_core} core_strength>1 rs_id<inf",
    )


def _short_name(graph: Graph, node: int) -> str:
    name = graph.names[node]
    if len(name) <= _LONGEST_NAME:
        return name
    return name[: _LONGEST_NAME - len("...")] + "..."


def _how_many_drop(number: int, noun: str) -> str:
    verb = "drops" if number == 1 else "drop"
    return f"{count(number, noun)} {verb}"
