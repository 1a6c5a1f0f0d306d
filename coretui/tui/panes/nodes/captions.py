"""The lines above and below the Nodes table."""

from collections.abc import Sequence

import numpy as np
from rich.text import Text

from coretui.analysis.rank import Ranking
from coretui.report.text import fit, safe
from coretui.runtime.errors import count
from coretui.tui.look import ACCENT, ALARM, BOLD, DIM, MARKED
from coretui.tui.state.workspace import Workspace

_ORDERS = {
    ("rs_id", True): "Most fragile first",
    ("rs_od", False): "Most depended on first",
    ("knockout", False): "Most harmful to lose first",
    ("is_id", True): "Easiest to raise first",
}


def describe_view(workspace: Workspace, ranking: Ranking, is_ready: bool) -> Text:
    view = workspace.view
    order = f"{'Lowest' if view.ascending else 'Highest'} {safe(view.by)} first"
    parts = [Text(_ORDERS.get((view.by, view.ascending), order), BOLD)]
    if workspace.all_columns[view.by].stage == "insertion":
        parts.append(Text(f"values are {workspace.sampling}", ACCENT))
    if not is_ready:
        parts.append(Text("once computed", DIM))
    if view.search or view.where:
        parts.append(Text(f"{len(ranking.nodes):,} of {workspace.graph.node_count:,}"))
    if marks := int(np.count_nonzero(workspace.marked)):
        parts.append(Text(f"{marks:,} marked", MARKED))
    for word, text in (("where", view.where), ("found by", view.search)):
        parts += [Text(f"{word} {fit(text, 100)}", ACCENT)] if text else []
    return Text.assemble(" ", Text(" · ").join(parts))


def describe_missing(missing: list[str]) -> str:
    return f"{len(missing):,} not found: {fit(', '.join(missing[:50]), 300)}"


def describe_matches(ranking: Ranking, is_typing: bool) -> Text:
    matches, found = count(len(ranking.nodes), "match", "matches"), ranking.found
    if not (found and found.is_list):
        return Text(f" {matches}", DIM)
    offer = "" if is_typing or not len(ranking.nodes) else "; M marks them"
    missing = f" {describe_missing(found.missing)}" if found.missing else ""
    return Text.assemble((f" {matches}{offer}.", DIM), (missing, MARKED))


def describe_problem(problem: str, typed: str, names: Sequence[str]) -> Text:
    """A name written with spaces is the likeliest slip, and the parser cannot see it."""
    joined = "_".join(typed.lower().split())
    meant = [name for name in names if name.lower() in joined and name.lower() not in typed.lower()]
    advice = f"Did you mean {max(meant, key=len)}?" if meant else problem
    return Text(" " + safe(advice), ALARM)
