"""A node's removal dependencies as a drawing: its sources, the node, its dependants."""

from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.node import Standing
from coretui.report.text import fit
from coretui.runtime.kernel import Array

MUTUAL = "<>"
_LONGEST_LABEL = 34
_WIRES = 18  # The cells that lines and arrows take across the drawing.


def draw_fan(standing: Standing, width: int, height: int, ascii_only: bool) -> list[Text]:
    """At most `height` lines: a heading, and a row for each neighbour that there is room for."""
    graph, core, node, ties = standing.graph, standing.core, standing.node, standing.removal
    sources = ties.others[ties.moves_node], ties.moves_other[ties.moves_node]
    dependants = ties.others[ties.moves_other], ties.moves_node[ties.moves_other]
    middle = fit(graph.names[node], max(4, min(24, width // 4)), ascii_only)
    side = max(6, min(_LONGEST_LABEL, (width - cell_len(middle) - _WIRES) // 2))
    rows = max(1, min(height - 1, max(len(sources[0]), len(dependants[0]))))

    def labels(nodes: Array, mutual: Array) -> list[tuple[str, bool]]:
        named = len(nodes) if len(nodes) <= rows else rows - 1
        listed = []
        for other, is_mutual in zip(nodes[:named].tolist(), mutual.tolist(), strict=False):
            ending = f" ({core[other]})"
            name = fit(graph.names[other], max(2, side - len(ending)), ascii_only)
            listed.append((name + ending, is_mutual))
        return listed + [(f"{len(nodes) - named:,} more", False)] * (named < len(nodes))

    left, right = labels(*sources), labels(*dependants)
    needs = f"depends on {len(sources[0]):,}" if left else "depends on nobody"
    holds = f"{len(dependants[0]):,} depend{'s' * (len(dependants[0]) == 1)} on it"
    holds = holds if right else "nobody depends on it"
    indent = max(len(needs), *(cell_len(label) for label, _ in left), 0)
    legend = f"   {MUTUAL} mutual" if sources[1].any() else ""
    gap = " " * (cell_len(middle) + _WIRES)
    lines = [Text.assemble((needs.rjust(indent), "cyan"), gap, (holds, "cyan"), (legend, "dim"))]
    if lines[0].cell_len > width:
        lines = [Text.assemble((f"{needs}; {holds}", "cyan"), (legend, "dim"))]
    centre = (rows - 1) // 2
    for row in range(rows):
        source, source_wire = _branch(left, row, centre, "┐┤┘┬┼")
        target, target_wire = _branch(right, row, centre, "┌├└┬┼")
        line = Text(" " * (indent - cell_len(source)) + source + " ")
        line.append(source_wire)
        if row == centre:
            line.append("──▶ " if left else "    ")
            line.append(middle, "bold")
            line.append(" ──" if right else "   ")
        else:
            line.append(" " * (cell_len(middle) + 7))
        if target:
            line.append(f"{target_wire[-1]}{target_wire[:-2]}▶ {target}")
        line.rstrip()
        lines.append(line)
    return lines


def _branch(labels: list[tuple[str, bool]], row: int, centre: int, joints: str) -> tuple[str, str]:
    """A side's label in this row and its wire, which ends in the joint with the trunk."""
    index = row - (centre - (len(labels) - 1) // 2)
    if not 0 <= index < len(labels):
        return "", " " * 5
    top, between, bottom, top_at_centre, between_at_centre = list(joints)
    if len(labels) == 1:
        joint = "─"
    elif index == 0:
        joint = top_at_centre if row == centre else top
    elif index == len(labels) - 1:
        joint = bottom
    else:
        joint = between_at_centre if row == centre else between
    label, is_mutual = labels[index]
    return label, f"─{MUTUAL if is_mutual else '──'}─{joint}"
