"""Explains one node: why it has its core number, whom it depends on, and who depends on it."""

import numpy as np

from coretui.analysis.node import Effects, Neighbourhood, Standing
from coretui.measures.ego import EdgeEffects
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array


def neighbourhood_table(around: Neighbourhood, effects: Effects) -> ResultTable:
    """Return a row for each way in which another node is tied to this one.

    The column `kind` says which: "removal" for a neighbour, "insertion" for a partner whose new
    edge would raise somebody, "corona" and "cascade" for the nodes that fall together, and then
    the name of each of the `effects`. Only the first two kinds fill the last four columns.
    """
    standing = around.standing
    removal = standing.removal
    insertion = around.insertion
    assert insertion is not None
    nodes_by_kind = {
        "removal": removal.others,
        "insertion": insertion.others,
        "corona": around.cascade[: around.corona_size],
        "cascade": around.cascade[around.corona_size :],
        **effects,
    }
    sizes = [len(nodes) for nodes in nodes_by_kind.values()]
    others = np.concatenate(list(nodes_by_kind.values()))

    def column(of_removal: Array, of_insertion: Array) -> Array:
        """Return these cells for the first two kinds of row, and empty ones for the rest."""
        rest = np.full(len(others) - len(of_removal) - len(of_insertion), None)
        return np.concatenate((of_removal.astype(object), of_insertion.astype(object), rest))

    no_trials = np.full(len(removal.others), None)
    return ResultTable(
        {
            "kind": np.repeat(list(nodes_by_kind), sizes),
            "other": NodeCells(standing.graph, others),
            "core": standing.core[others],
            "changes_node": column(removal.moves_node, insertion.moves_node),
            "changes_other": column(removal.moves_other, insertion.moves_other),
            "cascade": column(removal.cascade, insertion.cascade),
            "trials": column(no_trials, insertion.trials),
        }
    )


def fall_title(around: Neighbourhood) -> str:
    """Return the heading for the list of nodes that fall, `around.cascade`."""
    if around.is_own_corona:
        return f"Its corona of {around.corona_size:,}, and who falls with it"
    return "The largest cascade that one of its edges sets off"


def explain(standing: Standing) -> str:
    """Return sentences on why the node has its core number, and how safe that is."""
    k = int(standing.core[standing.node])
    if k == 0:
        return "Core 0. It has no neighbours, so it cannot drop."
    whole = standing.whole
    if standing.support == k:
        safety = _explain_vulnerable(k, standing.taken_along)
        safety += f" It is vulnerable, like {whole.vulnerable:.0%} of the nodes with edges."
    else:
        safety = _explain_spare_support(k, standing)
    if k == whole.max_core:
        return f"Core {k}. That is the max core. {safety}"
    return f"Core {k}. The max core is {whole.max_core}. {safety}"


def explain_effects(effects: Effects) -> str:
    """Return a sentence on how many others would change if the node were removed or anchored."""
    dropped = _others_or_nobody(len(effects["knockout"]))
    raised = _others_or_nobody(len(effects["anchor_gain"]))
    return (
        f"Removing it would drop {dropped}; "
        f"anchoring it, so that it never leaves, would raise {raised}."
    )


def effect_words(ties: EdgeEffects, row: int, verb: str) -> str:
    """Return which ends of an edge change, such as 'both drop'. `verb` is 'drop' or 'rise'."""
    if ties.moves_node[row] and ties.moves_other[row]:
        return f"both {verb}"
    if ties.moves_node[row]:
        return f"this node {verb}s"
    if ties.moves_other[row]:
        return f"the other {verb}s"
    return "nothing"


def trials_title(ties: EdgeEffects) -> str:
    """Return the title for `ties.trials`, which holds counts if sampled and chances if exact."""
    return "chance" if ties.trials.dtype.kind == "f" else "trials"


def _explain_vulnerable(k: int, taken_along: int) -> str:
    if k == 1:
        support = "1 neighbour holds it up; lose that one"
    else:
        support = f"{k:,} neighbours hold it up; lose any one"
    company = f"taking {count(taken_along, 'other')} along" if taken_along else "alone"
    return f"Exactly {support} and it drops, {company}."


def _explain_spare_support(k: int, standing: Standing) -> str:
    """Say whether one edge, the node's own or another, drops it despite its spare supporters."""
    support = standing.support
    spare = f"{support:,} neighbours hold it up, {support - k:,} more than it needs"
    own = standing.own_edges
    if own:
        which = "one of them" if own == 1 else f"any one of {own:,} of them"
        return f"{spare}; yet losing {which} drops it, as other supporters fall too."
    elsewhere = standing.exposure
    if elsewhere:
        which = "one edge" if elsewhere == 1 else f"any one of {elsewhere:,} edges"
        return f"{spare}. No edge of its own would drop it, but {which} elsewhere would."
    return f"{spare}. No single edge anywhere can drop it."


def _others_or_nobody(number: int) -> str:
    return count(number, "other") if number else "nobody"
