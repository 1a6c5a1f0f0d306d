"""Declares the methods that choose critical edges and nodes: ours, the paper's, and baselines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from coretui.runtime.errors import OptionError, quote
from coretui.whatif.actions import ACTIONS, EDGE_ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit
from coretui.whatif.planner.search import search
from coretui.whatif.problem import Problem
from coretui.whatif.rankings import (
    by_highest,
    by_highest_sum,
    by_insertion_strength,
    by_removal_strength,
    random_draws,
)


@dataclass(frozen=True)
class Method:
    """One way to choose edits. Two methods may share a name if they serve different actions."""

    name: str
    meaning: str
    """One line for help and menus."""
    actions: tuple[Action, ...]
    """The actions that it can plan."""
    choose: Callable[[Problem], list[Edit]]
    """Returns the plan, of at most the problem's budget in edits."""


GREEDY = Method(
    "greedy",
    "A search for the set of edits with the highest score.",
    tuple(ACTIONS),
    lambda problem: our_plans(problem)[0],
)
RANDOM = Method(
    "random",
    "Uniformly at random.",
    tuple(ACTIONS),
    lambda problem: next(random_draws(problem)),
)
# The columns of `rank` by which a baseline takes nodes, and the actions that each is used for.
_NODE_COLUMNS: dict[str, tuple[Action, ...]] = {
    "knockout": ("remove-node",),
    "anchor_gain": ("anchor",),
    "degree": NODE_ACTIONS,
    "core": NODE_ACTIONS,
}
METHODS = (
    GREEDY,
    Method(
        "rs_id",
        "Lowest sum of rs_id (1 / weak_edges), one edge per corona.",
        ("remove",),
        partial(by_removal_strength, measure="rs_id", lowest_first=True),
    ),
    Method(
        "rs_od",
        "Highest sum of dependants, one edge per corona.",
        ("remove",),
        partial(by_removal_strength, measure="rs_od", lowest_first=False),
    ),
    *(
        Method(
            name,
            f"Lowest {name} at the stronger end.",
            ("insert",),
            partial(by_insertion_strength, measure=name),
        )
        for name in ("is_id", "is_od", "is_id_star", "is_od_star")
    ),
    *(
        Method(name, f"Highest {name}.", actions, partial(by_highest, measure=name))
        for name, actions in _NODE_COLUMNS.items()
    ),
    *(
        Method(
            name,
            f"Highest sum of {name}.",
            EDGE_ACTIONS,
            partial(by_highest_sum, measure=name),
        )
        for name in ("core", "degree", "core_strength")
    ),
    RANDOM,
)


def methods_for(action: Action) -> list[Method]:
    """Return the methods that can plan this action, the default first."""
    return [method for method in METHODS if action in method.actions]


def our_plans(problem: Problem) -> list[list[Edit]]:
    """Return the default method's plan, followed by other plans that it built on the way.

    The search is given the other methods' plans, so that it never ends behind one of them. It
    makes the random draws itself.
    """
    simpler = [each for each in methods_for(problem.action) if each not in (GREEDY, RANDOM)]
    return search(problem, (method.choose(problem) for method in simpler))


def method_named(name: str, action: Action) -> Method:
    """Return the action's method of that name, in any case, or raise an OptionError."""
    for method in methods_for(action):
        if method.name == name.lower():
            return method
    known = ", ".join(method.name for method in methods_for(action))
    what = f"{ACTIONS[action].verb} {ACTIONS[action].thing}s"
    raise OptionError(f"there is no method {quote(name)} to {what}; choose from {known}")
