"""Why does a node have its core number, whom does it depend on, and who depends on it?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis import insertion
from coretui.analysis.base import Analysis, Request
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.graph.simple import Graph, distinct_pairs
from coretui.measures.ego import Ties, nearest_corona, removal_ties
from coretui.measures.removal import NO_CORONA, cascade_of
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit
from coretui.whatif.maintenance import LiveGraph

Effects = dict[str, Array]
_EFFECTS: dict[str, Action] = {"knockout": "remove-node", "anchor_gain": "anchor"}


class Standing(NamedTuple):
    """What holds one node up, and what its own edges do."""

    graph: Graph
    core: Array
    """Of all nodes."""
    node: int
    support: int
    own_edges: int
    """How many of its edges would each drop it."""
    exposure: int
    taken_along: int
    """For a vulnerable node, how many others drop with it."""
    removal: Ties


class Neighbourhood(NamedTuple):
    standing: Standing
    fallen: Array
    """The cascade of the node's corona, or else the largest that one of its edges sets off."""
    corona_size: int
    """The first so many of `fallen` are the corona."""
    insertion: Ties | None

    @property
    def is_own_corona(self) -> bool:
        return self.standing.node in self.fallen[: self.corona_size]


@dataclass(frozen=True)
class StandingRequest(Request[Standing]):
    """Quick enough to follow a cursor: it costs only the node's degree."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Standing:
        graph, node = analysis.graph, analysis.graph.node(self.name)
        cores, removal = analysis.cores(job), analysis.removal(job)
        corona = removal.coronas.of_node[node]
        return Standing(
            graph,
            cores.core,
            node,
            int(cores.support[node]),
            int(removal.in_degree[node]),
            int(removal.exposure[node]),
            0 if corona == NO_CORONA else int(removal.coronas.cascade_size[corona]) - 1,
            removal_ties(graph, cores, removal, node),
        )


@dataclass(frozen=True)
class NodeRequest(Request[Neighbourhood]):
    name: str
    has_insertion: bool = True
    """That side takes longer."""

    def answer(self, analysis: Analysis, job: Job) -> Neighbourhood:
        standing = StandingRequest(self.name).answer(analysis, job)
        node, cores, removal = standing.node, analysis.cores(job), analysis.removal(job)
        fallen, size = np.empty(0, np.int32), 0
        if (corona := nearest_corona(removal, standing.removal, node)) != NO_CORONA:
            fallen = cascade_of(analysis.graph.adjacency, cores, removal, corona)
            size = int(removal.coronas.offsets[corona + 1] - removal.coronas.offsets[corona])
        ties = insertion.ties(analysis, node, job) if self.has_insertion else None
        return Neighbourhood(standing, fallen, size, ties)


@dataclass(frozen=True)
class NodeEffectsRequest(Request[Effects]):
    """Per kind of effect, the other nodes that change: the highest first, then by name."""

    name: str
    kinds: tuple[str, ...] = tuple(_EFFECTS)

    def __post_init__(self) -> None:
        for kind in self.kinds:
            if kind not in _EFFECTS:
                raise OptionError(
                    f"a node's rows can gain {' and '.join(_EFFECTS)}, not {quote(kind)}"
                )

    def answer(self, analysis: Analysis, job: Job) -> Effects:
        node, cores = analysis.graph.node(self.name), analysis.cores(job)
        effects = {}
        for kind in self.kinds:
            moved = np.sort(Edit(_EFFECTS[kind], node).apply(LiveGraph(analysis.graph, cores)))
            effects[kind] = moved[np.argsort(-cores.core[moved], kind="stable")]
        return effects


@dataclass(frozen=True)
class NodeGraphRequest(Request[Subgraph]):
    """The node and its neighbours, with the removal dependencies between it and them."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        standing = StandingRequest(self.name).answer(analysis, job)
        node, ties = standing.node, standing.removal
        sources, targets = ties.others[ties.moves_node], ties.others[ties.moves_other]
        arcs = distinct_pairs(
            np.append(sources, np.full(len(targets), node)),
            np.append(np.full(len(sources), node), targets),
        )
        nodes = np.sort(np.append(ties.others, node))
        return with_measures(analysis, job, arcs, directed=True, nodes=nodes)
