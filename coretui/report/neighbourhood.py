"""One node: why it has its core number, whom it depends on, and who depends on it."""

import numpy as np

from coretui.analysis.node import Effects, Neighbourhood, Standing
from coretui.measures.ego import Ties
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array


def neighbourhood_table(around: Neighbourhood, effects: Effects) -> ResultTable:
    """One row per neighbour, per partner that raises somebody, and per node in the cascade.

    Then one per node in each of the `effects`.
    """
    standing, insertion = around.standing, around.insertion
    assert insertion is not None
    removal, fallen, corona = standing.removal, len(around.fallen), around.corona_size
    sizes = [
        len(removal.others),
        len(insertion.others),
        corona,
        fallen - corona,
        *map(len, effects.values()),
    ]
    others = np.concatenate((removal.others, insertion.others, around.fallen, *effects.values()))
    rest = sum(sizes[2:])

    def column(*parts: Array | int) -> Array:
        """Numbers fill in as many empty cells."""
        cells = [np.full(part, None) if isinstance(part, int) else part for part in parts]
        return np.concatenate([part.astype(object) for part in cells])

    return ResultTable(
        {
            "kind": np.repeat(["removal", "insertion", "corona", "cascade", *effects], sizes),
            "other": NodeCells(standing.graph, others),
            "core": standing.core[others],
            "changes_node": column(removal.moves_node, insertion.moves_node, rest),
            "changes_other": column(removal.moves_other, insertion.moves_other, rest),
            "cascade": column(removal.cascade, insertion.cascade, rest),
            "trials": column(len(removal.others), insertion.trials, rest),
        }
    )


def fall_title(around: Neighbourhood) -> str:
    if around.is_own_corona:
        return f"Its corona of {around.corona_size:,}, and who falls with it"
    return "The largest cascade that one of its edges sets off"


def explain(standing: Standing) -> str:
    """Why the node has its core number, and how safe that is."""
    k, support = int(standing.core[standing.node]), standing.support
    if k == 0:
        return "Core 0. It has no neighbours, so it cannot drop."
    own, anywhere = standing.own_edges, standing.exposure
    if support == k:
        others = standing.taken_along
        along = f", taking {count(others, 'other')} along" if others else ", alone"
        holders = (
            f"{k:,} neighbours hold it up; lose any one"
            if k > 1
            else "1 neighbour holds it up; lose that one"
        )
        return f"Core {k}. Exactly {holders} and it drops{along}."
    spare = f"Core {k}. {support:,} neighbours hold it up, {support - k:,} more than it needs"
    if own:
        which = "one of them" if own == 1 else f"any one of {own:,} of them"
        return f"{spare}; yet losing {which} drops it, as other supporters fall too."
    if anywhere:
        which = "one edge" if anywhere == 1 else f"any one of {anywhere:,} edges"
        return f"{spare}. No edge of its own would drop it, but {which} elsewhere would."
    return f"{spare}. No single edge anywhere can drop it."


def explain_effects(effects: Effects) -> str:
    def others(kind: str) -> str:
        return count(len(effects[kind]), "other") if len(effects[kind]) else "nobody"

    return (
        f"Removing it would drop {others('knockout')}; "
        f"anchoring it, so that it never leaves, would raise {others('anchor_gain')}."
    )


def effect_words(ties: Ties, row: int, verb: str) -> str:
    """Who changes, such as 'both drop'. `verb` is 'drop' or 'rise'."""
    if ties.moves_node[row]:
        return f"both {verb}" if ties.moves_other[row] else f"this node {verb}s"
    return f"the other {verb}s" if ties.moves_other[row] else "nothing"


def trials_title(ties: Ties) -> str:
    return "chance" if ties.trials.dtype.kind == "f" else "trials"
