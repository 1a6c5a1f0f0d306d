"""Presents a plan of edges that make core numbers sturdier, as tables, curves and sentences."""

import numpy as np

from coretui.analysis.harden import RANDOM_LOSS, RANDOM_PLANS, AgainstRandom, Hardening, Sturdiness
from coretui.report.chart import Curves
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.runtime.mentions import mention

OURS = "harden"
RANDOM = "random"
EXPOSURE_MEANING = "Exposure counts the (edge, node) pairs where losing the edge drops the node."
_LOSS = f"{RANDOM_LOSS.remove:.0%} random loss"
# A share is given to more digits where it would otherwise round to nothing or to everything.
_MOST_PERCENT_DIGITS = 4


def hardening_table(hardening: Hardening) -> ResultTable:
    """Return a row for each new edge. Users store these, and `lists.read_edits` reads them."""
    ends = np.array([edit.nodes for edit in hardening.edits], np.int64).reshape(-1, 2)
    return ResultTable(
        {
            "step": np.arange(1, len(ends) + 1),
            "action": np.array([edit.action for edit in hardening.edits], str),
            "source": NodeCells(hardening.graph, ends[:, 0]),
            "target": NodeCells(hardening.graph, ends[:, 1]),
            "exposure": np.array(hardening.exposures[1:], np.int64),
        }
    )


def gains_table(hardening: Hardening) -> ResultTable:
    """Return a row for each measure of fragility, before the plan and after it."""
    before = _measures(hardening.before)
    after = _measures(hardening.after)
    return ResultTable(
        {
            "measure": np.array(list(before)),
            "before": np.array(list(before.values()), float).round(6),
            "after": np.array(list(after.values()), float).round(6),
        }
    )


def _measures(sturdiness: Sturdiness) -> dict[str, float]:
    return {
        "exposure": sturdiness.exposure,
        "worst_cascade": sturdiness.profile.worst_cascade,
        "vulnerable": sturdiness.profile.vulnerable,
        "dropped_by_loss": sturdiness.dropped_by_loss,
    }


def hardening_sentences(hardening: Hardening) -> list[str]:
    """Say what the plan gains and what it does not, or else why it is empty."""
    further_pairs = f"{mention('among', 'any')} tries pairs that are further apart."
    remarks = hardening_remarks(hardening, further_pairs)
    if not hardening.edits:
        return remarks
    return [
        _on_exposure(hardening),
        _on_whole_graph(hardening),
        _on_random_loss(hardening),
        *remarks,
    ]


def hardening_remarks(hardening: Hardening, further_pairs: str) -> list[str]:
    """Say why a plan is empty, or else what its figures might hide.

    `further_pairs` is the sentence that tells this front end's user how to allow all pairs.
    """
    if not hardening.edits:
        return [_why_empty(hardening, further_pairs)]
    sentences = []
    if hardening.request.after:
        earlier = count(len(hardening.request.after), "earlier edit")
        sentences.append(f"Gains count from the graph after {earlier}.")
    if hardening.has_lost_sides:
        sentences.append("An earlier edit joins two nodes of one side, so the plan may do so too.")
    budget = hardening.request.insert
    if len(hardening.edits) < budget:
        sentences.append(f"The budget is {budget:,}, but no further edge was found to help.")
    idle_rows = int(np.count_nonzero(np.diff(hardening.exposures) == 0))
    if idle_rows:
        rows = count(idle_rows, "row lowers", "rows lower")
        sentences.append(f"{rows} the exposure only together with later ones.")
    return sentences


def _is_for_some(hardening: Hardening) -> bool:
    """Say whether the plan is for only some of the nodes that have an edge."""
    return hardening.counted < hardening.before.profile.nodes


def _chosen(hardening: Hardening) -> str:
    """Return the user's word for the nodes that the plan is for, if those are only some."""
    request = hardening.request
    return "marked" if request.marked is not None and not request.where else "chosen"


def _percent(share: float) -> str:
    """Return a share as a whole percentage, unless that would pass for exactly none or all."""
    digits = 0
    if 0 < share < 1:
        while digits < _MOST_PERCENT_DIGITS and round(100 * share, digits) in (0, 100):
            digits += 1
    return f"{share:.{digits}%}"


def _why_empty(hardening: Hardening, further_pairs: str) -> str:
    request = hardening.request
    if not hardening.before.profile.edges:
        return "The graph has no edges, so no core number can drop, and the plan is empty."
    if not hardening.counted and _chosen(hardening) == "marked":
        return "No marked node has an edge, so the plan is empty."
    if not hardening.counted:
        return "None of the chosen nodes has an edge, or none was chosen, so the plan is empty."
    if not hardening.before.exposure:
        whom = f"any of the {_chosen(hardening)} nodes" if _is_for_some(hardening) else "any node"
        return f"No single edge can drop {whom}, so there is nothing to gain."
    if not request.insert:
        return "The budget is 0, so the plan is empty."
    sentence = (
        "No new edge was found that lowers the exposure without raising a core number, "
        "so the plan is empty."
    )
    profile = hardening.before.profile
    is_clique = profile.edges == profile.nodes * (profile.nodes - 1) // 2
    if request.among != "any" and request.pairs is None and not is_clique:
        sentence += f" {further_pairs}"
    return sentence


def _on_exposure(hardening: Hardening) -> str:
    before = hardening.before.exposure
    after = hardening.after.exposure
    whose = "the exposure"
    if _is_for_some(hardening):
        whose = f"the exposure of the {_count_chosen(hardening)}"
    edges = count(len(hardening.edits), "new edge changes", "new edges change")
    lowers = "lowers" if len(hardening.edits) == 1 else "lower"
    return (
        f"{edges} no core number, and {lowers} {whose} from {before:,} to {after:,} "
        f"(by {_percent(1 - after / before)}). {EXPOSURE_MEANING}"
    )


def _count_chosen(hardening: Hardening) -> str:
    nodes = count(hardening.counted, f"{_chosen(hardening)} node")
    if hardening.request.marked is None:
        return nodes
    return f"{nodes} with an edge"  # The user knows how many they marked, which may be more.


def _on_whole_graph(hardening: Hardening) -> str:
    before = hardening.before.profile
    after = hardening.after.profile
    if after.worst_cascade == before.worst_cascade:
        cascade = f"still drops {count(after.worst_cascade, 'node')}"
    else:
        cascade = f"then drops {count(after.worst_cascade, 'node')}, not {before.worst_cascade:,}"
    return (
        f"The worst single edge {cascade}. Of the {before.nodes:,} nodes with an edge, "
        f"{after.vulnerable:.1%} are then vulnerable, against {before.vulnerable:.1%} before."
    )


def _on_random_loss(hardening: Hardening) -> str:
    """Set the gain beside a test that the plan was not made for, in which it usually gains less."""
    before = hardening.before.dropped_by_loss
    after = hardening.after.dropped_by_loss
    whom = f"of the {_chosen(hardening)} nodes" if _is_for_some(hardening) else "nodes"
    return (
        f"Under {_LOSS} of edges, {after:,.1f} {whom} drop on average, against {before:,.1f} "
        f"before ({RANDOM_LOSS.runs} runs)."
    )


def exposure_in_short(before: int, after: int, pointer: str) -> str:
    """Return two exposures with `pointer` between them, and the change as a share of the first."""
    text = f"exposure {before:,} {pointer} {after:,}"
    if not before or after == before:
        return text
    sign = "-" if after < before else "+"
    return f"{text} ({sign}{_percent(abs(after - before) / before)})"


def gains_in_short(hardening: Hardening, after: Sturdiness | None, pointer: str) -> list[str]:
    """Return what a plan's listed edges gain, in three lines that suit a small screen.

    `after` is the graph with those edges, or None while that is being measured.
    """
    before = hardening.before
    exposure = exposure_in_short(before.exposure, hardening.exposures[-1], pointer)
    cascade = vulnerable = dropped = "..."
    if after is not None:
        cascade = f"{after.profile.worst_cascade:,}"
        vulnerable = f"{after.profile.vulnerable:.1%}"
        dropped = f"{after.dropped_by_loss:,.1f}"
    on_graph = (
        f"cascade {before.profile.worst_cascade:,} {pointer} {cascade} · vulnerable "
        f"{before.profile.vulnerable:.1%} {pointer} {vulnerable} of {before.profile.nodes:,} nodes"
    )
    on_loss = f"{before.dropped_by_loss:,.1f} {pointer} {dropped}"
    runs = f"(mean of {RANDOM_LOSS.runs} runs)"
    if not _is_for_some(hardening):
        return [
            f"{exposure}, same core numbers",
            f"Worst {on_graph}",
            f"Under {_LOSS} of edges, {on_loss} nodes drop {runs}",
        ]
    return [
        f"their {exposure}, same core numbers",
        f"Whole graph: worst {on_graph}",
        f"Under {_LOSS} of edges, {on_loss} of them drop {runs}",
    ]


def against_random_in_short(comparison: AgainstRandom) -> str:
    """Set the exposure that the whole plan leaves beside that which random safe edges leave."""
    hardening = comparison.hardening
    whose = "The exposure"
    if _is_for_some(hardening):
        whose = f"The exposure of the {_count_chosen(hardening)}"
    return (
        f"{whose} falls from {hardening.before.exposure:,} to {hardening.after.exposure:,} with "
        "the plan. With the same budget, random edges that change no core number leave "
        f"{comparison.random[-1]:,.1f} (mean of {RANDOM_PLANS} draws). Each point of {OURS} is the "
        "best plan found for that budget."
    )


def better_short_plan(hardening: Hardening) -> str | None:
    """Say what another plan leaves with as many edges as are listed, if that is less.

    A plan is made for its whole budget, so its first edges need not be the best of their number.
    """
    size = len(hardening.edits)
    others = [steps.exposures[: size + 1][-1] for steps in hardening.shorter_plans]
    if not others or min(others) >= hardening.exposures[-1]:
        return None
    return f"Another plan of {count(size, 'edge')} leaves {min(others):,}."


def against_random_curves(comparison: AgainstRandom) -> Curves:
    """Return the exposure over the budgets, with our edges and with random safe ones."""
    lines = {RANDOM: comparison.random, OURS: comparison.ours.astype(float)}
    return Curves(comparison.budgets, lines, "edges inserted", "exposure (lower is sturdier)")


def against_random_table(comparison: AgainstRandom, last_only: bool = False) -> ResultTable:
    """Return a row for each method and budget, or with `last_only` for the largest budget."""
    shown = slice(-1 if last_only else 0, None)
    budgets = comparison.budgets[shown]
    exposures = np.concatenate((comparison.ours[shown], comparison.random[shown]))
    return ResultTable(
        {
            "method": np.repeat([OURS, RANDOM], len(budgets)),
            "budget": np.tile(budgets, 2),
            "exposure": exposures.round(6),
        }
    )


def against_random_sentence(comparison: AgainstRandom) -> str:
    """Say what as many random safe edges would gain."""
    before = comparison.hardening.before.exposure
    saved = 1 - comparison.random[-1] / before if before else 0
    return (
        f"With the same budget, random edges that change no core number leave an exposure of "
        f"{comparison.random[-1]:,.0f} on average ({_percent(saved)} less than before)."
    )
