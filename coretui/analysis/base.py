"""What every question starts from: a graph's measures, and the form of a request."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

import numpy as np

from coretui.analysis.cache import Cache, kept
from coretui.analysis.command import ALL_SETTINGS, Command
from coretui.graph.components import find_components
from coretui.graph.simple import Graph, distinct_pairs
from coretui.measures import anchoring, collapse, core_tree, knockout, profile, stability
from coretui.measures.candidates import draw_partners
from coretui.measures.cores import Cores, decompose
from coretui.measures.insertion.dependencies import (
    Insertion,
    insertion_dependencies,
    measure_insertion,
)
from coretui.measures.insertion.judge import judge_partners
from coretui.measures.insertion.verdicts import Verdicts, find_verdicts
from coretui.measures.noise_level import Noise
from coretui.measures.removal import Removal, measure_removal, removal_dependencies
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import spell_operands, spell_options

if TYPE_CHECKING:
    from coretui.measures.collapse import Collapse
    from coretui.measures.core_tree import CoreTree
    from coretui.measures.profile import Profile
    from coretui.measures.stability import Resilience, Stability

Answer = TypeVar("Answer", covariant=True)


class Request(ABC, Generic[Answer]):
    """One question about a graph. Each is a frozen dataclass that refuses bad options when made.

    Fields that are declared with `runtime.options.option` become the flags of its command.
    """

    command_name: ClassVar[str]
    """The command that asks this question, if one does."""
    command_settings: ClassVar[tuple[str, ...]] = ALL_SETTINGS
    """The fields of `Settings` that this command has flags for."""

    @property
    def inputs(self) -> tuple[str, ...]:
        """The files that the request reads besides the graph. No output may replace them."""
        return ()

    @property
    def needs_details(self) -> bool:
        """Whether the answer uses the edges' directions or weights, so that reading keeps them."""
        return False

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        """The fields of the records that the answer needs, or None if it uses no records."""
        return None

    def draft(self, analysis: "Analysis") -> Answer | None:
        """Return the answer so far, if it is being computed and can be shown as it grows."""
        return analysis.draft_answers.get(self)

    def command(self, graph: Graph) -> Command:
        """Return the command that asks the same question. `graph` gives the names of nodes."""
        flags = spell_options(self)
        return Command(self.command_name, flags, self.command_settings, spell_operands(self))

    @abstractmethod
    def answer(self, analysis: "Analysis", job: Job) -> Answer:
        """Compute the answer for the graph of `analysis`."""


class Analysis(Cache):
    """One graph's measures, each computed when it is first asked for."""

    @kept
    def cores(self, job: Job) -> Cores:
        return decompose(self.graph.adjacency, job)

    @kept
    def components(self, job: Job) -> Array:
        """Return each node's connected component, numbered from 1 by falling size."""
        job.begin("components")
        return find_components(self.graph.adjacency)

    @kept
    def core_tree(self, job: Job) -> "CoreTree":
        return core_tree.build_core_tree(self.graph.adjacency, self.cores(job), job)

    @kept
    def removal(self, job: Job) -> Removal:
        """Return what the removal of each single edge would do."""
        return measure_removal(self.graph.adjacency, self.cores(job), job)

    @kept
    def profile(self, job: Job) -> "Profile":
        """Return the few numbers by which the whole graph is set beside another."""
        return profile.profile_of(self.graph.adjacency, self.cores(job), self.removal(job))

    @kept
    def verdicts(self, job: Job) -> Verdicts:
        """Return what is worked out once, so that each single new edge can be judged quickly."""
        return find_verdicts(self.graph.adjacency, self.cores(job), job)

    @kept
    def partners(self, job: Job) -> Array:
        """Return the other ends of the new edges that each node tries, by node, trial and draw."""
        assert isinstance(self.trials, int)
        return draw_partners(self.graph.adjacency, self.trials, self.candidates, self.seed, job)

    @kept
    def insertion(self, job: Job) -> Insertion:
        """Return what the sampled new edges would do. For exact trials, see `insertion.py`."""
        partners = self.partners(job)
        return measure_insertion(self.verdicts(job), partners, job)

    @kept
    def knockout(self, job: Job) -> Array:
        """Return, for each node, how many others drop when it is removed."""
        return knockout.measure_knockout(self.graph.adjacency, self.cores(job), job)

    @kept
    def anchor_gain(self, job: Job) -> Array:
        """Return, for each node, how many others rise when it is anchored."""
        return anchoring.measure_anchor_gain(self.graph.adjacency, self.cores(job), job)

    @kept
    def collapse(self, job: Job) -> "Collapse":
        """Return the fewest edges found that drop each node. The costs fill in a draft column."""
        draft = np.full(self.graph.node_count, np.nan)
        self.drafts["cost"] = draft

        def fill_in(found: "Collapse", rows: Array) -> None:
            draft[rows] = np.where(found.cost[rows] > 0, found.cost[rows], np.nan)

        return self.collapse_of(job, np.arange(self.graph.node_count), fill_in)

    def collapse_of(
        self,
        job: Job,
        nodes: Array,
        arrived: "Callable[[Collapse, Array], object]" = lambda *_: None,
    ) -> "Collapse":
        """Return the same for some nodes, calling `arrived` with each batch of finished rows.

        A node's answer is the same whichever others are asked about.
        """
        cores = self.cores(job)
        removal = self.removal(job)
        return collapse.find_collapses(self.graph.adjacency, cores, removal, nodes, job, arrived)

    @kept
    def stability(self, job: Job, noise: Noise) -> "Stability":
        """Return how each node's core number varies over noisy copies of the graph."""
        return stability.measure_stability(self.graph, self.cores(job).core, noise, self.seed, job)

    @kept
    def resilience(self, job: Job, noise: Noise) -> "list[Resilience]":
        """Return the whole graph's core resilience at rising levels of this kind of noise."""
        return stability.resilience_curve(self.graph, self.cores(job).core, noise, self.seed, job)

    def removal_dependencies(self, job: Job) -> Array:
        """Return the sorted (source, target) rows where removing their edge lowers the target."""
        return removal_dependencies(self.graph, self.removal(job))

    def insertion_dependencies(self, job: Job, pairs: Array | None = None) -> Array:
        """Return the sorted (source, target) rows where joining the two raises the target.

        The rows are among `pairs`, or without those, among the candidates of all trials.
        """
        if pairs is None:
            owners = np.arange(self.graph.node_count, dtype=np.int32)
            partners = self.partners(job).reshape(len(owners), -1)
        else:
            pairs = distinct_pairs(pairs.min(axis=1), pairs.max(axis=1))
            # The kernel takes contiguous arrays, with a row of partners for each owner.
            owners = pairs[:, 0].copy()
            partners = pairs[:, 1:].copy()
        outcomes = judge_partners(self.verdicts(job), owners, partners, job)
        return insertion_dependencies(owners, partners, outcomes)
