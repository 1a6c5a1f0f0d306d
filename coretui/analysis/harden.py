"""Answers the question: which few new edges would make the core numbers sturdier?"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import need_details
from coretui.analysis.command import Command
from coretui.analysis.filters import columns_in, nodes_where
from coretui.analysis.lists import MarksRequest, PairsRequest
from coretui.analysis.method_comparison import round_budgets
from coretui.analysis.rank import NodeSet
from coretui.analysis.whatif import WhatIfRequest, edited
from coretui.graph.adjacency import Adjacency
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.graph.simple import Graph
from coretui.measures.noise import NoiseRates, NoisyCopies
from coretui.measures.noise_level import Noise
from coretui.measures.profile import Profile
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError, OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import REQUIRED, check_types, option
from coretui.whatif.edits import Edit
from coretui.whatif.hardening.search import HardeningProblem, Steps, harden, random_plans
from coretui.whatif.pairs import pairs_among

RANDOM_LOSS = Noise(remove=0.05, runs=40)
"""The test of a plan that it was not made for. Both graphs lose the same edges in each run, so few
runs show the difference between them."""
RANDOM_PLANS = 10
"""How many plans of random safe edges are averaged for a comparison."""
_NEAREST = "distance2"
_LARGEST_BUDGET = 10**9


class Sturdiness(NamedTuple):
    """How fragile a graph is. All but `profile` count only the nodes that the plan is for."""

    profile: Profile
    exposure: int
    dropped_by_loss: float
    """The mean number of nodes that drop under RANDOM_LOSS."""


class Hardening(NamedTuple):
    """A plan of new edges that change no core number, and what it gains."""

    request: "HardenRequest"
    graph: Graph
    edits: list[Edit]
    exposures: list[int]
    """The exposure of the counted nodes after each number of the edits, from 0."""
    counted: int
    """How many nodes with an edge the plan is for."""
    before: Sturdiness
    after: Sturdiness
    shorter_plans: list[Steps]
    """The greedy plans that the search started from. Their first edges may do better than its."""
    has_lost_sides: bool = False
    """Whether the graph had two sides until an earlier edit joined two nodes of the same one."""


class AgainstRandom(NamedTuple):
    """The exposure at each of some budgets, with our edges and with random safe ones."""

    hardening: Hardening
    budgets: Array
    ours: Array
    """The lowest exposure of any of our plans with at most so many edges."""
    random: Array
    """The mean over RANDOM_PLANS plans."""


@dataclass(frozen=True)
class HardenRequest(Request[Hardening]):
    """Asks for new edges that change no core number, and lower the exposure as far as they can."""

    command_name = "harden"

    insert: int = option(REQUIRED, "Add up to N edges.", metavar="N")
    among: Literal["distance2", "common2", "any"] | None = option(
        None,
        "The pairs to insert from.",
        shown_default="distance2; in a two-mode graph, distance 3",
    )
    pairs: PairsRequest | None = option(
        None,
        "Your own pairs to insert from.",
        metavar="FILE",
        parse=PairsRequest,
        spell=PairsRequest.file_name,
    )
    where: str = option("", "Count only the exposure of, say, 'core>=5'.", metavar="FILTER")
    marked: NodeSet | tuple[str, ...] | None = None
    """Count only the exposure of these nodes, given as a mask or by name."""
    after: tuple[Edit, ...] = ()
    """Edits that come first. The plan is made for the graph that they leave."""
    marks: MarksRequest | None = option(
        None,
        "Count only the exposure of the nodes that this file lists.",
        metavar="FILE",
        parse=MarksRequest,
        spell=lambda marks: marks.path,
    )
    edits: WhatIfRequest | None = option(
        None,
        "Plan for the graph that these edits leave.",
        metavar="FILE",
        parse=lambda path: WhatIfRequest(file=path),
        spell=lambda edits: edits.file,
    )

    def __post_init__(self) -> None:
        check_types(self)
        require_whole("the budget `insert`", self.insert, 0, _LARGEST_BUDGET)
        parse_filter(self.where)
        if self.among is not None and self.pairs is not None:
            raise OptionError("give `among` or `pairs`, not both")

    @property
    def inputs(self) -> tuple[str, ...]:
        lists = [each for each in (self.pairs, self.marks, self.edits) if each is not None]
        return tuple(path for each in lists for path in each.inputs)

    @property
    def needs_details(self) -> bool:
        return need_details(names_in(self.where))

    @property
    def follows_anchors(self) -> bool:
        """Whether the earlier edits leave an anchor. One that is removed later is harmless."""
        removed = {edit.u for edit in self.after if edit.action == "remove-node"}
        return any(edit.action == "anchor" and edit.u not in removed for edit in self.after)

    def command(self, graph: Graph) -> Command:
        """Return the command, which is handed the earlier edits and the marked nodes as lists."""
        command = Request.command(self, graph)._replace(edit_list=self.after)
        if self.marked is None:
            return command
        command = command._replace(mark_list=np.flatnonzero(self._marked_mask(graph)).tolist())
        if self.after:
            return command._replace(
                remark="It needs a shell that knows <(...), as bash and zsh do."
            )
        return command

    def with_lists_read(self, analysis: Analysis, job: Job) -> "HardenRequest":
        """Return a request that can be asked again. A list from a pipe can be read only once."""
        request = self._with_edits_and_marks_read(analysis, job)
        if self.pairs is None:
            return request
        return replace(request, pairs=PairsRequest(self.pairs.answer(analysis, job)))

    def _with_edits_and_marks_read(self, analysis: Analysis, job: Job) -> "HardenRequest":
        """Return the request with `edits` added to `after`, and `marks` to `marked`."""
        request = self
        if self.edits is not None:
            all_edits = self.edits.all_edits_after(self.after, analysis, job)
            request = replace(request, after=all_edits, edits=None)
        if self.marks is not None:
            listed = self.marks.answer(analysis, job)
            if listed.unknown_names:
                cause = f"no node goes by {quote(listed.unknown_names[0])}"
                raise InputError(cause, self.marks.path)
            is_marked = self._marked_mask(analysis.graph)
            is_marked[listed.nodes] = True
            request = replace(request, marked=NodeSet(is_marked), marks=None)
        return request

    def _marked_mask(self, graph: Graph) -> Array:
        """Return `marked` as a new mask."""
        if isinstance(self.marked, NodeSet):
            return self.marked.mask.copy()
        is_marked = np.zeros(graph.node_count, bool)
        is_marked[[graph.node(name) for name in self.marked or ()]] = True
        return is_marked

    def answer(self, analysis: Analysis, job: Job) -> Hardening:
        return self._with_edits_and_marks_read(analysis, job)._plan(analysis, job)

    def _plan(self, analysis: Analysis, job: Job) -> Hardening:
        current = edited(analysis, self.after)
        problem = self.problem(analysis, current, job)
        best, *shorter_plans = harden(problem)
        edits = [Edit("insert", min(edge), max(edge)) for edge in best.edges]
        with job.labelled("before"):
            before = sturdiness_of(current, problem.is_counted, job)
        after = before
        if edits:
            with job.labelled("after"):
                after = sturdiness_of(edited(current, edits), problem.is_counted, job)
        return Hardening(
            request=self,
            graph=analysis.graph,
            edits=edits,
            exposures=best.exposures,
            counted=int(np.count_nonzero(problem.is_counted)),
            before=before,
            after=after,
            shorter_plans=shorter_plans,
            has_lost_sides=analysis.graph.is_left is not None and current.graph.is_left is None,
        )

    def counted_nodes(self, current: Analysis, job: Job) -> Array:
        """Return a mask of the nodes that the plan is for, in the graph after the earlier edits."""
        is_counted = (current.cores(job).core > 0) & nodes_where(self.where, current, job)
        if self.marked is not None:
            is_counted &= self._marked_mask(current.graph)
        return is_counted

    def problem(self, original: Analysis, current: Analysis, job: Job) -> HardeningProblem:
        """Gather what the search needs. `current` is the graph after the earlier edits."""
        if self.follows_anchors:
            raise InputError(
                "exposure is not defined with anchors; leave them out to plan new edges"
            )
        graph = current.graph
        columns_in(self.where, graph)
        among = self._among(original, job)
        return HardeningProblem(
            graph=graph,
            cores=current.cores(job),
            removal=current.removal(job),
            pairs=pairs_among(graph, among),
            is_counted=self.counted_nodes(current, job),
            budget=self.insert,
            seed=original.seed,
            job=job,
        )

    def _among(self, analysis: Analysis, job: Job) -> str | Array:
        """Return the pairs that may be joined, and refuse any that stay within one of two sides."""
        graph = analysis.graph
        if self.pairs is None:
            if graph.is_left is not None and self.among not in (None, "any"):
                raise OptionError(
                    "in a two-mode graph, nodes with a common neighbour are on one side; leave "
                    "out `among` for the nearest pairs across the sides, or give `among='any'`"
                )
            return self.among or _NEAREST
        pairs = self.pairs.answer(analysis, job)
        if graph.is_left is not None:
            within = pairs[graph.is_left[pairs[:, 0]] == graph.is_left[pairs[:, 1]]]
            if len(within):
                first, second = (quote(name) for name in graph.names.take(within[0]))
                cause = f"{first} and {second} are on the same side of this two-mode graph"
                raise InputError(cause, next(iter(self.pairs.inputs), None))
        return pairs


@dataclass(frozen=True)
class AgainstRandomRequest(Request[AgainstRandom]):
    """Asks for a plan, and for what random safe edges would gain at each budget up to its own."""

    plan: HardenRequest

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.plan.inputs

    def command(self, graph: Graph) -> Command:
        command = self.plan.command(graph)
        return command._replace(arguments=[*command.arguments, "--compare"])

    def answer(self, analysis: Analysis, job: Job) -> AgainstRandom:
        plan = self.plan.with_lists_read(analysis, job)
        hardening = plan.answer(analysis, job)
        problem = plan.problem(analysis, edited(analysis, plan.after), job)
        budgets = np.unique(np.append(0, round_budgets(plan.insert)))
        own = [hardening.exposures, *(steps.exposures for steps in hardening.shorter_plans)]
        ours = np.min([_at_budgets(exposures, budgets) for exposures in own], axis=0)
        draws = random_plans(problem, RANDOM_PLANS)
        random = np.mean([_at_budgets(steps.exposures, budgets) for steps in draws], axis=0)
        return AgainstRandom(hardening, budgets, ours, random)


def _at_budgets(exposures: list[int], budgets: Array) -> Array:
    """Return a plan's exposure at these budgets. One that ends early keeps its last value."""
    return np.array(exposures)[np.minimum(budgets, len(exposures) - 1)]


def sturdiness_of(analysis: Analysis, is_counted: Array, job: Job) -> Sturdiness:
    """Measure how fragile a graph is, for the nodes that a mask selects."""
    exposure = int(analysis.removal(job).exposure[is_counted].sum())
    return Sturdiness(analysis.profile(job), exposure, _dropped_by_loss(analysis, is_counted, job))


def _dropped_by_loss(analysis: Analysis, is_counted: Array, job: Job) -> float:
    """Return the mean number of the counted nodes that drop under RANDOM_LOSS."""
    core = analysis.cores(job).core
    rates = NoiseRates.of(analysis.graph, RANDOM_LOSS, job)
    copies = NoisyCopies(analysis.graph, rates, analysis.seed, job)
    dropped = np.zeros(RANDOM_LOSS.runs, np.int64)

    def work(buffer: Adjacency, start: int, stop: int) -> None:
        for run in range(start, stop):
            has_dropped = copies.core_numbers(run, buffer) < core
            dropped[run] = np.count_nonzero(has_dropped & is_counted)

    job.with_scratch("random loss", RANDOM_LOSS.runs, copies.new_buffer, work)
    return float(dropped.mean())
