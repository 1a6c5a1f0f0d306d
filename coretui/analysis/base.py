"""What every question starts from: a graph's measures, and the form of a request."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from coretui.analysis.cache import Cache, kept
from coretui.graph.components import find_components
from coretui.graph.simple import distinct_pairs
from coretui.measures.anchoring import measure_anchor_gain
from coretui.measures.candidates import draw_partners
from coretui.measures.collapse import Collapse, find_collapses
from coretui.measures.core_tree import CoreTree, build_core_tree
from coretui.measures.cores import Cores, decompose
from coretui.measures.insertion import (
    Insertion,
    Lifts,
    find_lifts,
    insertion_dependencies,
    judge_partners,
    measure_insertion,
)
from coretui.measures.knockout import measure_knockout
from coretui.measures.noise_level import Noise
from coretui.measures.removal import Removal, measure_removal, removal_dependencies
from coretui.measures.stability import Resilience, Stability, measure_stability, resilience_curve
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

Answer = TypeVar("Answer", covariant=True)


class Request(ABC, Generic[Answer]):
    """One question. Each is a frozen dataclass that refuses bad options when it is made."""

    @property
    def inputs(self) -> tuple[str, ...]:
        """The files that it reads besides the graph. No output may replace them."""
        return ()

    @property
    def needs_details(self) -> bool:
        """Will it use the edges' directions or weights? They are best kept while reading."""
        return False

    @abstractmethod
    def answer(self, analysis: "Analysis", job: Job) -> Answer: ...


class Analysis(Cache):
    """One graph's measures, each computed when it is first asked for."""

    @kept
    def cores(self, job: Job) -> Cores:
        return decompose(self.graph.adjacency, job)

    @kept
    def components(self, job: Job) -> Array:
        job.begin("components")
        return find_components(self.graph.adjacency)

    @kept
    def core_tree(self, job: Job) -> CoreTree:
        return build_core_tree(self.graph.adjacency, self.cores(job), job)

    @kept
    def removal(self, job: Job) -> Removal:
        return measure_removal(self.graph.adjacency, self.cores(job), job)

    @kept
    def lifts(self, job: Job) -> Lifts:
        return find_lifts(self.graph.adjacency, self.cores(job), job)

    @kept
    def insertion(self, job: Job) -> Insertion:
        """The sampled one. `analysis/insertion.py` serves exact trials too."""
        assert isinstance(self.trials, int)
        partners = draw_partners(self.graph.adjacency, self.trials, self.candidates, self.seed, job)
        return measure_insertion(self.lifts(job), partners, job)

    @kept
    def knockout(self, job: Job) -> Array:
        return measure_knockout(self.graph.adjacency, self.cores(job), job)

    @kept
    def anchor_gain(self, job: Job) -> Array:
        return measure_anchor_gain(self.graph.adjacency, self.cores(job), job)

    @kept
    def collapse(self, job: Job) -> Collapse:
        draft = self.drafts["cost"] = np.full(self.graph.node_count, np.nan)

        def arrived(found: Collapse, rows: Array) -> None:
            draft[rows] = np.where(found.cost[rows] > 0, found.cost[rows], np.nan)

        return self.collapse_of(job, np.arange(self.graph.node_count), arrived)

    def collapse_of(
        self, job: Job, nodes: Array, arrived: Callable[[Collapse, Array], object] = lambda *_: None
    ) -> Collapse:
        """A node's answer is the same whichever others are asked about."""
        cores, removal = self.cores(job), self.removal(job)
        return find_collapses(self.graph.adjacency, cores, removal, nodes, job, arrived)

    @kept
    def stability(self, job: Job, noise: Noise) -> Stability:
        return measure_stability(self.graph, self.cores(job).core, noise, self.seed, job)

    @kept
    def resilience(self, job: Job, noise: Noise) -> list[Resilience]:
        return resilience_curve(self.graph, self.cores(job).core, noise, self.seed, job)

    def removal_dependencies(self, job: Job) -> Array:
        """Sorted (source, target) rows: removing their edge lowers the target."""
        return removal_dependencies(self.graph, self.removal(job))

    def insertion_dependencies(self, job: Job, pairs: Array | None = None) -> Array:
        """Sorted (source, target) rows, among `pairs` or else the candidates of all trials."""
        if pairs is None:
            insertion = self.insertion(job)
            owners = np.arange(self.graph.node_count, dtype=np.int32)
            return insertion_dependencies(owners, insertion.partners, insertion.outcomes)
        pairs = distinct_pairs(pairs.min(axis=1), pairs.max(axis=1))
        owners, partners = pairs[:, 0].copy(), pairs[:, 1:].copy()
        outcomes = judge_partners(self.lifts(job), owners, partners, job)
        return insertion_dependencies(owners, partners, outcomes)
