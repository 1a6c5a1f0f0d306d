"""States the few things to know of a graph, for the app's overview and for a report.

A number alone can mislead, so each finding says among whom it counted, and stands beside something
to compare it with. For most that is its range *by chance*: among shuffled copies of the graph in
which every node keeps its degree. A finding is best kept to one line of 78 columns.
"""

from typing import Literal, NamedTuple

from coretui.analysis.chance import Chance
from coretui.analysis.findings import Facts
from coretui.graph.simple import Graph
from coretui.report.chance import (
    chance_caveats,
    describe_observed,
    describe_range,
    has_ranges,
    verdict_on_share,
)
from coretui.report.info import reading_choices, reading_warnings, simplifications
from coretui.report.overview import a_k_core, core_strength_verdict, describe_components
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags

# In characters. Longer names are cut, so that a finding with two of them stays short.
_LONGEST_NAME = 22


class Finding(NamedTuple):
    """One thing to know."""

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
    subject: Literal["nodes", "chance", "reading"] = "nodes"


def findings_of(facts: Facts, chance: Chance | None, offer: str = "") -> list[Finding]:
    """Return the findings that apply to a graph, in the order in which they are shown.

    `chance` is None if the graph has not been shuffled. `offer` then says how to have that done.
    """
    if not facts.profile.edges:
        return [_no_edges(facts), reading_finding(facts.graph)]
    ranges = chance if chance is not None and has_ranges(chance) else None
    findings = [
        _innermost_part(facts, ranges),
        _vulnerable_nodes(facts, ranges),
        _worst_edge(facts, ranges),
        _worst_node(facts),
        _overstated_safety(facts),
        _on_chance(chance, offer),
        reading_finding(facts.graph),
    ]
    return [finding for finding in findings if finding is not None]


def reading_finding(graph: Graph) -> Finding:
    """Return the finding on how the graph was read, which leads with a warning if there is one."""
    warnings = reading_warnings(graph)
    facts = [("warning", warning) for warning in warnings] + reading_choices(graph)
    detail = "; ".join(f"{label}: {text}" for label, text in facts)
    if warnings:
        text = f"The reading may be off: {warnings[0]}."
    else:
        done = "; ".join(simplifications(graph)) or "nothing was dropped or merged"
        text = f"Read as {graph.origin.format}: {done}."
    return Finding(text, detail, is_alarming=bool(warnings), subject="reading")


def _by_chance(measure: str, chance: Chance | None) -> str:
    """Return the words that follow a number and give its range by chance, if that is known."""
    if chance is None:
        return ""
    return f" (by chance: {describe_range(measure, chance)})"


def _no_edges(facts: Facts) -> Finding:
    return Finding(
        f"The graph has {count(facts.graph.node_count, 'node')} but no edges, so it has no core.",
        "Every core number is 0, and none can drop.",
        where="core=0",
        is_alarming=True,
    )


def _innermost_part(facts: Facts, chance: Chance | None) -> Finding:
    """Describe the max core. It is alarming if some of it lies outside the largest component."""
    k = facts.profile.max_core
    components = facts.components
    text = f"The innermost part, {count(components.max_core, 'node')}"
    is_on_islands = components.outside > 0
    if is_on_islands:
        on = "on" if components.outside == components.max_core else "partly on"
        islands = "an island" if components.islands == 1 else "islands"
        text += f" {on} {islands}"
    text += f", is {a_k_core(k)}{_by_chance('max_core', chance)}."
    detail = f"Each of them has at least {count(k, 'neighbour')} among the others."
    if chance is not None:
        depth = {"above": "deeper", "within": "no deeper", "below": "shallower"}
        detail += f" That is {depth[chance.ranges['max_core'].side]} than the degrees alone give."
    detail += f" Components: {describe_components(components)}"
    return Finding(text, detail, where=f"core={k}", is_alarming=is_on_islands)


def _vulnerable_nodes(facts: Facts, chance: Chance | None) -> Finding:
    profile = facts.profile
    left_out = facts.components.without_edges
    among = count(profile.nodes, "node")
    detail = (
        f"These {profile.vulnerable_nodes:,} have no support to spare: losing the edge to any one "
        f"supporter drops them by one. {_judge_vulnerable_share(chance)}"
    )
    if left_out:
        among += " with an edge"
        verb = "is" if left_out == 1 else "are"
        detail += f" {count(left_out, 'node')} without edges {verb} left out."
    by_chance = _by_chance("vulnerable", chance)
    share = describe_observed("vulnerable", chance) if chance else f"{profile.vulnerable:.0%}"
    text = f"{share} of the {among} are vulnerable{by_chance}."
    return Finding(text, detail, where="core_strength=1 core>0")


def _judge_vulnerable_share(chance: Chance | None) -> str:
    if chance is None:
        return "Such a share mostly follows from the degrees."
    return f"That is {verdict_on_share(chance.ranges['vulnerable'])}."


def _worst_edge(facts: Facts, chance: Chance | None) -> Finding | None:
    worst = facts.worst_edge
    if worst is None:
        return None
    ends = " - ".join(_short_name(facts.graph, node) for node in worst.nodes)
    dropped = count(worst.dropped, "node") + _by_chance("worst_cascade", chance)
    if worst.ties:
        text = f"One lost edge can drop {dropped}, such as {ends}."
        edges = count(facts.profile.edges, "edge")
        detail = f"{worst.ties + 1:,} of the {edges} each drop as many, and none drops more."
    else:
        text = f"One lost edge can drop {dropped}: {ends}."
        detail = "No other edge drops as many."
    detail += " Each of these nodes drops by one."
    if chance is not None:
        size = {"above": "larger than usual", "within": "ordinary", "below": "smaller than usual"}
        detail += f" Such a cascade is {size[chance.ranges['worst_cascade'].side]} for the degrees."
    return Finding(text, detail, node=worst.nodes[0])


def _worst_node(facts: Facts) -> Finding | None:
    worst = facts.worst_node
    if worst is None:
        return None
    name = _short_name(facts.graph, worst.nodes[0])
    others = count(worst.dropped, "other")
    if worst.ties:
        as_bad = count(worst.ties, "other node is", "other nodes are")
        text = f"Losing the node {name} drops {others}; {as_bad} as costly to lose."
    else:
        text = f"Losing the node {name} drops {others}; the next worst drops {worst.next_worst:,}."
    degree = count(int(facts.graph.degree[worst.nodes[0]]), "edge")
    detail = f"That node has {degree}. The column knockout has the count of drops for every node."
    return Finding(text, detail, node=worst.nodes[0])


def _overstated_safety(facts: Facts) -> Finding | None:
    """Describe the max-core nodes that one edge drops although Core Strength says it cannot."""
    test = facts.strength_test
    if not test.dropped:
        return None
    spare = count(test.nodes, "seemingly safe max-core node")
    return Finding(
        f"{test.dropped:,} of {spare} can drop with the loss of one edge.",
        "They have support to spare, but supporters can fall together. "
        f"core_strength overlooks that. {core_strength_verdict(test)}",
        where=f"core={facts.profile.max_core} core_strength>1 weak_edges>0",
    )


def _on_chance(chance: Chance | None, offer: str) -> Finding:
    """Say what "by chance" means in the other findings, or why they lack it."""
    if chance is None:
        text = f"Is any of this more than the degrees would give? {offer}".strip()
        detail = (
            "Much of it often follows from the degrees alone. Shuffled copies of the graph, in "
            "which every node keeps its degree, show how much. That takes a while on a large graph."
        )
        return Finding(text, detail, subject="chance")
    if not has_ranges(chance):
        text = "No other graph has these degrees, so they explain all of this."
        detail = "No swap of two edges is possible, and so there is no range by chance."
        return Finding(text, detail, subject="chance")
    caveats = [with_flags(caveat) for caveat in chance_caveats(chance)]
    copies = count(chance.runs, "shuffled copy", "shuffled copies")
    text = f'"By chance" is the middle 95% of {copies} with the same degrees.'
    usual = "A value inside its range is one that the degrees alone could well give."
    return Finding(text, " ".join(caveats) or usual, is_alarming=bool(caveats), subject="chance")


def _short_name(graph: Graph, node: int) -> str:
    name = graph.names[node]
    if len(name) <= _LONGEST_NAME:
        return name
    return name[: _LONGEST_NAME - len("...")] + "..."
