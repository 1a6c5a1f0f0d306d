"""The lines of text at the top of the Node pane: the node's measures, attributes and collapse."""

from rich.cells import cell_len
from rich.text import Text

from coretui.analysis.collapse import Collapses
from coretui.report.collapse import explain_collapse
from coretui.report.columns import attribute_facts, short_value
from coretui.report.text import fit
from coretui.tui.look import BOLD, DIM
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import wrapped

# The explanation below the title gives the core number. The others here mean little alone.
_NOT_IN_TITLE = ("core", "optimal", "mean_core", "low", "high")
# Longer texts are cut, so that several attributes or edges fit on a line.
_WIDEST_ATTRIBUTE = 40
_WIDEST_EDGE_END = 24
_BETWEEN_EDGES = "    "
_EDGE_INDENT = "  "


def title_line(workspace: Workspace, node: int, width: int) -> Text:
    """Return the node's name, and as many of the Nodes pane's measures for it as fit."""
    title = Text(fit(workspace.name(node), width // 2), BOLD)
    for column in workspace.columns:
        if column.name in _NOT_IN_TITLE or column.is_attribute:
            continue
        values = column.peek(workspace.analysis)
        if values is None:
            continue
        value = short_value(column, values[node].item())
        if column.is_sampled and workspace.is_sampled:
            value = f"~{value}"
        fact = f" · {column.name} {value}"
        if title.cell_len + len(fact) <= width:
            title.append(fact, "not bold dim")
    return title


def attribute_lines(workspace: Workspace, node: int, width: int, is_wide: bool) -> list[Text]:
    """Return the node's attributes from the user's file, on one line or, if wide, on two."""

    def shortened(text: str) -> str:
        return fit(text, _WIDEST_ATTRIBUTE, workspace.ascii_only)

    attributes = [
        Text.assemble((shortened(name) + " ", DIM), shortened(value))
        for name, value in attribute_facts(workspace.graph, node)
    ]
    if not attributes:
        return []
    most_lines = 2 if is_wide else 1
    return wrapped(Text("  ").join(attributes), width)[:most_lines]


def collapse_lines(
    workspace: Workspace, collapses: Collapses, width: int, height: int
) -> list[Text]:
    """Explain and list the fewest edges that drop a node, which is the only one in `collapses`."""
    explanation = wrapped(Text(explain_collapse(collapses, 0), BOLD), width)
    edges = [_name_edge(workspace, *ends) for ends in collapses.found.witness(0).tolist()]
    edge_lines = _pack_into_lines(edges, width - len(_EDGE_INDENT))
    room = max(1, height - len(explanation) - 1)  # The last line is the hint's.
    if len(edge_lines) > room:
        edge_lines = [*edge_lines[: room - 1], "… and more"]
    hint = "v shows the drawing again."
    if edges:
        pronoun = "it" if len(edges) == 1 else "them"
        hint = f"Enter adds {pronoun} to your edits; {hint}"
    return [*explanation, *(Text(_EDGE_INDENT + line) for line in edge_lines), Text(hint, DIM)]


def _name_edge(workspace: Workspace, u: int, v: int) -> str:
    return " - ".join(fit(workspace.name(end), _WIDEST_EDGE_END) for end in (u, v))


def _pack_into_lines(edges: list[str], width: int) -> list[str]:
    """Put as many edges on each line as fit. Wrapping at spaces would part an edge's ends."""
    lines: list[str] = []
    for edge in edges:
        if lines and cell_len(lines[-1] + _BETWEEN_EDGES + edge) <= width:
            lines[-1] += _BETWEEN_EDGES + edge
        else:
            lines.append(edge)
    return lines
