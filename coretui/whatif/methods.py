"""The ways to choose critical edges and nodes, declared once."""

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
    name: str
    meaning: str
    actions: tuple[Action, ...]
    choose: Callable[[Problem], list[Edit]]


GREEDY = Method(
    "greedy",
    "Ours: a search for the highest score.",
    tuple(ACTIONS),
    lambda problem: our_plans(problem)[0],
)
RANDOM = Method(
    "random",
    "Baseline: uniformly at random.",
    tuple(ACTIONS),
    lambda problem: next(random_draws(problem)),
)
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
        "Paper: lowest sum of rs_id, one edge per corona.",
        ("remove",),
        partial(by_removal_strength, measure="rs_id", lowest_first=True),
    ),
    Method(
        "rs_od",
        "Paper: highest sum of rs_od, one edge per corona.",
        ("remove",),
        partial(by_removal_strength, measure="rs_od", lowest_first=False),
    ),
    *(
        Method(
            name,
            f"Paper: lowest {name} at the stronger end.",
            ("insert",),
            partial(by_insertion_strength, measure=name),
        )
        for name in ("is_id", "is_od", "is_id_star", "is_od_star")
    ),
    *(
        Method(name, f"Baseline: highest {name}.", actions, partial(by_highest, measure=name))
        for name, actions in _NODE_COLUMNS.items()
    ),
    *(
        Method(
            name,
            f"Baseline: highest sum of {name}.",
            EDGE_ACTIONS,
            partial(by_highest_sum, measure=name),
        )
        for name in ("core", "degree", "core_strength")
    ),
    RANDOM,
)


def methods_for(action: Action) -> list[Method]:
    return [method for method in METHODS if action in method.actions]


def our_plans(problem: Problem) -> list[list[Edit]]:
    """The default method's plan, and then its own starts for it."""
    simpler = (each for each in methods_for(problem.action) if each not in (GREEDY, RANDOM))
    return search(problem, (method.choose(problem) for method in simpler))


def method_named(name: str, action: Action) -> Method:
    for method in methods_for(action):
        if method.name == name.lower():
            return method
    known = ", ".join(method.name for method in methods_for(action))
    what = f"{ACTIONS[action].verb} {ACTIONS[action].thing}s"
    raise OptionError(f"there is no method {quote(name)} to {what}; choose from {known}")
