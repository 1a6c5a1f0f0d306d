"""Describes the graph as a whole, in a table and in sentences."""

from coretui.analysis.overview import Components, Shells, StrengthTest
from coretui.report.table import ResultTable
from coretui.runtime.errors import count
from coretui.runtime.mentions import mention, with_flags


def shell_table(shells: Shells) -> ResultTable:
    """Return a row for each shell, the nodes that share a core number."""
    return ResultTable(shells._asdict())


def a_k_core(k: int) -> str:
    """Return "a 7-core" or "an 8-core", as the number is spoken."""
    first_spoken = f"{k:,}".partition(",")[0]
    starts_with_vowel = first_spoken.startswith("8") or first_spoken in ("11", "18")
    article = "an" if starts_with_vowel else "a"
    return f"{article} {k}-core"


def describe_components(components: Components) -> str:
    """Return the words that follow the label "Components:", on a terminal or a page.

    They warn if some of the max core lies on islands, the components other than the largest.
    """
    with_edges = components.total - components.without_edges
    if not with_edges:
        return "none; no node has an edge."
    sizes = _describe_sizes(components, with_edges)
    if not components.outside:
        return sizes
    if components.outside == components.max_core:
        part = "The whole max core lies"
    else:
        part = f"{components.outside:,} of the max core's {components.max_core:,} nodes lie"
    islands = "an island" if components.islands == 1 else f"{components.islands:,} islands"
    option = with_flags(mention("component", "largest"))
    nodes = count(components.island_nodes, "node")
    return f"{sizes} {part} on {islands} of {nodes}, cut off from it; {option} leaves islands out."


def _describe_sizes(components: Components, with_edges: int) -> str:
    """Count the components that have edges. Lone nodes would swamp them, and are counted apart."""
    if components.total == 1:
        return "1; all nodes are connected."
    largest = count(components.largest, "node")
    text = f"1, of {largest}" if with_edges == 1 else f"{with_edges:,}; the largest has {largest}"
    if components.without_edges:
        text += f" (not counting {count(components.without_edges, 'node')} without edges)"
    return f"{text}."


def core_strength_verdict(test: StrengthTest) -> str:
    """Say how often one edge drops a max-core node that Core Strength says needs two or more."""
    if not test.nodes:
        return "No node of the max core has core_strength 2 or more, so there is nothing to test."
    claim = f"It says that {count(test.nodes, 'max-core node')} can lose any one edge"
    if not test.dropped:
        return f"{claim}, and here that holds."
    return (
        f"{claim}, yet one edge drops {test.dropped:,} of them ({test.dropped / test.nodes:.1%}); "
        f"{test.dropping_edges / test.edges:.1%} of their edges do that."
    )
