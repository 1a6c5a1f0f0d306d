"""Answers the question: which few edits change the most core numbers?"""

from dataclasses import dataclass, replace
from math import isqrt
from typing import Any, Final, Literal, NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import column_named
from coretui.analysis.command import Command
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import WhatIfRequest, edited
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError, OptionError, count, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.mentions import flag_of, mention
from coretui.runtime.options import check_types, option, spell_options
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit, Trace
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.maintenance import has_core
from coretui.whatif.methods import GREEDY, Method, method_named, methods_for, our_plans
from coretui.whatif.pairs import AMONG, pairs_among
from coretui.whatif.planner.single_step import SingleStep, best_single_step
from coretui.whatif.problem import Problem
from coretui.whatif.same_damage import count_same_damage

DEFAULT_AMONG: Final = "common2"
"""Unless told otherwise, a plan joins only nodes with two common neighbours, as in the paper."""
_LARGEST_BUDGET = 10**9  # Kernels count edits in 32 bits.


def _methods_on_offer() -> str:
    """List each action's methods for the help."""
    lists = []
    for action, kind in ACTIONS.items():
        names = ", ".join(method.name for method in methods_for(action))
        lists.append(f"{names} for {flag_of(kind.option)}")
    return "; ".join(lists)


@dataclass(frozen=True)
class PlanOptions:
    """A plan as users ask for it: a budget for exactly one action, and a goal in two options."""

    remove: int | None = option(None, "Remove N edges.", metavar="N")
    insert: int | None = option(None, "Insert N edges, to raise core numbers.", metavar="N")
    remove_nodes: int | None = option(None, "Remove N nodes.", metavar="N")
    anchor: int | None = option(None, "Anchor N nodes: they never leave a core.", metavar="N")
    goal: Literal["nodes", "levels"] | None = option(
        None, "Count the nodes that change, or sum their changes.", shown_default="nodes"
    )
    core: int | None = option(None, "Or count those that leave or join the K-core.", metavar="K")
    method: str = option(
        GREEDY.name,
        f"greedy, or one of the paper's or its baselines. Choose from: {_methods_on_offer()}.",
        metavar="NAME",
    )
    among: Literal["common2", "distance2", "any"] | None = option(
        None, "The pairs to insert from.", shown_default=DEFAULT_AMONG
    )
    pairs: PairsRequest | None = option(
        None,
        "Your own pairs to insert from.",
        metavar="FILE",
        parse=PairsRequest,
        spell=PairsRequest.file_name,
    )

    def __post_init__(self) -> None:
        check_types(self)
        for kind in ACTIONS.values():
            budget = getattr(self, kind.option)
            if budget is not None:
                require_whole(f"the budget {mention(kind.option)}", budget, 0, _LARGEST_BUDGET)

    def request(self) -> "PlanRequest":
        """Return the request that these options describe."""
        budgets = {action: getattr(self, kind.option) for action, kind in ACTIONS.items()}
        given = [action for action, budget in budgets.items() if budget is not None]
        if len(given) != 1:
            how_many = "just one" if given else "one"
            options = ", ".join(mention(kind.option) for kind in ACTIONS.values())
            raise OptionError(f"give a budget for {how_many} of {options}")
        action = given[0]
        goal = Goal.from_options(self.goal, self.core)
        return PlanRequest(action, budgets[action], self.method, self.among, self.pairs, goal=goal)


class Plan(NamedTuple):
    """The edits that a method chose, with their effect."""

    request: "PlanRequest"
    trace: Trace
    """The earlier edits and then the plan's, replayed from the start so that each count is true."""
    same_damage: Array
    """For each edit of the trace, how many edges would drop the same nodes at that step, itself
    included. It is 0 unless the edit is the plan's own, removes an edge, and drops some node."""
    best_alone: SingleStep | None
    """For `greedy`, the best edit found for a budget of one. It need not be in the plan."""

    def first(self, steps: int) -> "Plan":
        """Return the plan cut off after so many edits of its trace."""
        return self._replace(trace=self.trace.first(steps), same_damage=self.same_damage[:steps])


@dataclass(frozen=True)
class PlanRequest(Request[Plan]):
    """Asks one method for up to `budget` edits of one kind."""

    action: Action
    budget: int
    method: str = GREEDY.name
    among: str | None = None
    """For insertion, which pairs may be joined: a key of `AMONG`."""
    pairs: PairsRequest | None = None
    """For insertion, the user's own pairs in place of `among`."""
    after: tuple[Edit, ...] = ()
    """Edits that come first. The plan is made for the graph that they leave."""
    goal: Goal | None = None
    """What to maximise. None counts the changed nodes, and adds no column for the score."""
    edits: WhatIfRequest | None = None
    """Further edits that come first. `with_lists_read` adds them to `after`."""

    def __post_init__(self) -> None:
        require_whole("the budget", self.budget, 0, _LARGEST_BUDGET)
        method_named(self.method, self.action)
        given = [choice for choice in (self.among, self.pairs) if choice is not None]
        allowed = 1 if self.action == "insert" else 0
        if len(given) > allowed:
            raise OptionError("`among` or else `pairs` chooses the pairs for `insert`")
        if self.among not in (None, *AMONG):
            raise OptionError(f"pairs are among {', '.join(AMONG)}; not {quote(str(self.among))}")

    @property
    def inputs(self) -> tuple[str, ...]:
        lists = [each for each in (self.pairs, self.edits) if each is not None]
        return tuple(path for each in lists for path in each.inputs)

    @property
    def chosen_method(self) -> Method:
        return method_named(self.method, self.action)

    @property
    def starts_longer_plans(self) -> bool:
        """Whether the plan for any larger budget would begin with this one, as a ranking's does."""
        return self.chosen_method is not GREEDY or not self.budget

    def command(self, graph: Graph) -> Command:
        chosen: dict[str, Any] = {
            ACTIONS[self.action].option: self.budget,
            "method": self.method,
            "among": self.among,
            "pairs": self.pairs,
        }
        if self.goal is not None and self.goal.name == "core":
            chosen["core"] = self.goal.k
        elif self.goal is not None:
            chosen["goal"] = self.goal.name
        return Command("critical", spell_options(PlanOptions(**chosen)), edit_list=self.after)

    def with_lists_read(self, analysis: Analysis, job: Job) -> "PlanRequest":
        """Return a request that can be asked again. A list from a pipe can be read only once."""
        request = self
        if self.edits is not None:
            all_edits = self.edits.all_edits_after(self.after, analysis, job)
            request = replace(request, after=all_edits, edits=None)
        if self.pairs is None:
            return request
        return replace(request, pairs=PairsRequest(self.pairs.answer(analysis, job)))

    def answer(self, analysis: Analysis, job: Job) -> Plan:
        if self.edits is not None:
            return self.with_lists_read(analysis, job).answer(analysis, job)
        problem = problem_for(self, analysis, job)
        chosen, best_alone = self._choose(problem)
        trace = WhatIfRequest((*self.after, *chosen)).answer(analysis, job)
        same_damage = np.zeros(len(trace), np.int64)
        if self.action == "remove":
            same_damage[len(self.after) :] = count_same_damage(problem, chosen)
        return Plan(self, trace, same_damage, best_alone)

    def _choose(self, problem: Problem) -> tuple[list[Edit], SingleStep | None]:
        """Return the method's edits and, for `greedy`, the best single step that it can find."""
        if not self.budget:
            return [], None
        if self.chosen_method is not GREEDY:
            return self.chosen_method.choose(problem), None
        plans = our_plans(problem)
        first_edits = [plan[0] for plan in plans if plan]
        if not first_edits:
            return [], None
        return plans[0], best_single_step(problem, first_edits)


def problem_for(request: PlanRequest, analysis: Analysis, job: Job) -> Problem:
    """Gather what a method needs to choose its edits, on the graph that earlier edits leave."""
    among = request.among or DEFAULT_AMONG
    allowed_pairs = request.pairs.answer(analysis, job) if request.pairs else among
    current = edited(analysis, request.after)
    # A node that was anchored and then removed counts as removed.
    last_action = {edit.u: edit.action for edit in request.after if edit.action in NODE_ACTIONS}
    removed = tuple(node for node, action in last_action.items() if action == "remove-node")
    anchored = tuple(node for node, action in last_action.items() if action == "anchor")
    problem = Problem(
        action=request.action,
        budget=request.budget,
        graph=current.graph,
        cores=current.cores(job),
        before=analysis.cores(job).core,
        pairs=pairs_among(current.graph, allowed_pairs, removed),
        removal=lambda: current.removal(job),
        measure=lambda name: column_named(name).values(current, job),
        seed=analysis.seed,
        job=job,
        goal=request.goal or NODES,
        anchored=anchored,
        removed=removed,
    )
    if problem.goal.name == "core" and problem.budget:
        _require_reachable(problem)
    return problem


def _require_reachable(problem: Problem) -> None:
    """Refuse a goal about a k-core that no plan within the budget could change."""
    k = problem.goal.k
    core = problem.live_graph().core
    max_core = int(max(problem.before.max(), core[has_core(core)].max(initial=0)))
    if k <= max_core:
        return
    kind = ACTIONS[problem.action]
    if kind.direction < 0:
        raise InputError(f"there is no {k:,}-core to shrink: the max core is {max_core:,}")
    highest = max(max_core, _highest_reachable_core(problem, max_core))
    if k > highest:
        edits = count(problem.budget, f"{kind.done} {kind.thing}")
        raise InputError(
            f"no node can join the {k:,}-core: the max core is {max_core:,}, "
            f"and with {edits} it is at most {highest:,}"
        )


def _highest_reachable_core(problem: Problem, max_core: int) -> int:
    """Return an upper bound on the max core after the budget's anchors or new edges."""
    if problem.action == "anchor":
        # An anchor raises a core number by one at most, and never above the node's degree.
        return min(max_core + problem.budget, int(problem.graph.degree.max()))
    # For j more levels, the first node to be peeled lacks j edges, the next j - 1, and so on.
    # So j is the largest number with j (j + 1) / 2 <= budget.
    levels = (isqrt(8 * problem.budget + 1) - 1) // 2
    return min(max_core + levels, problem.graph.node_count - 1)
