"""The lines of text above and below the Nodes table."""

from collections.abc import Sequence

import numpy as np
from rich.text import Text

from coretui.analysis.rank import Ranking, RankRequest
from coretui.report.text import fit, safe
from coretui.report.two_mode import WITHIN_ONE_SIDE, is_two_mode
from coretui.runtime.errors import count
from coretui.tui.look import ACCENT, BOLD, DIM, MARKED
from coretui.tui.panes.nodes.order import describe_order, shown_order
from coretui.tui.state.workspace import Workspace

# A pasted list can be huge, and these texts have only a line or a small message to fill.
_WIDEST_TYPED_TEXT = 100
_MOST_MISSING_NAMES = 50
_WIDEST_MISSING_NAMES = 300


def describe_view(workspace: Workspace, ranking: Ranking, is_final: bool) -> Text:
    """Return the line above the table: its order, its marks, and what narrows it.

    `is_final` is False while the rows are in a stand-in order, as a column is being computed.
    """
    view = workspace.view
    parts = [Text(safe(describe_order(shown_order(workspace))), BOLD)]
    if workspace.all_columns[view.by].is_sampled:
        parts.append(describe_sampling(workspace))
    if not is_final:
        parts.append(Text("once computed", DIM))
    if view.search or view.where:
        parts.append(Text(f"{len(ranking.nodes):,} of {workspace.graph.node_count:,}"))
    if marked_count := int(np.count_nonzero(workspace.marked)):
        parts.append(Text(f"{marked_count:,} marked", MARKED))
    parts += describe_search(view)
    if workspace.as_in_paper:
        parts.append(Text("the paper's view", ACCENT))
    return joined_by_dots(parts)


def describe_sampling(workspace: Workspace) -> Text:
    """Say whether the insertion measures are sampled or exact, unless there is worse to say."""
    if is_two_mode(workspace.graph):
        return Text(WITHIN_ONE_SIDE, MARKED)
    return Text(f"values are {workspace.sampling}", ACCENT)


def describe_search(view: RankRequest) -> list[Text]:
    """Return a list of the one phrase that gives the search, or [] if there is none."""
    if not view.search:
        return []
    return [Text(f"found by {fit(view.search, _WIDEST_TYPED_TEXT)}", ACCENT)]


def joined_by_dots(parts: Sequence[Text]) -> Text:
    """Return one indented line of phrases, with a dot between each and the next."""
    return Text.assemble(" ", Text(" · ").join(parts))


def describe_missing(names: list[str]) -> str:
    """Count the names from a user's list that no node has, and give the first of them."""
    first_names = ", ".join(names[:_MOST_MISSING_NAMES])
    return f"{len(names):,} not found: {fit(first_names, _WIDEST_MISSING_NAMES)}"


def describe_matches(ranking: Ranking, is_typing: bool) -> Text:
    """Count the rows that match. For a pasted list of names, also say which were not found."""
    matches = count(len(ranking.nodes), "match", "matches")
    found = ranking.found
    if not (found and found.is_list):
        return Text(f" {matches}", DIM)
    can_mark = len(ranking.nodes) > 0 and not is_typing
    hint = '; ": mark all" marks them' if can_mark else ""
    missing = f" {describe_missing(found.missing)}" if found.missing else ""
    return Text.assemble((f" {matches}{hint}.", DIM), (missing, MARKED))
