"""Answers the questions about one node: what holds it up, and who depends on it?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis import insertion
from coretui.analysis.base import Analysis, Request
from coretui.analysis.subgraph import Subgraph, with_measures
from coretui.graph.simple import Graph, distinct_pairs
from coretui.measures.ego import EdgeEffects, nearest_corona, removal_effects
from coretui.measures.profile import Profile
from coretui.measures.removal import NO_CORONA, cascade_of
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import REQUIRED, option
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit
from coretui.whatif.maintenance import LiveGraph

Effects = dict[str, Array]
"""The other nodes that change when a node is removed ("knockout") or anchored ("anchor_gain")."""
_ACTION_OF_EFFECT: dict[str, Action] = {"knockout": "remove-node", "anchor_gain": "anchor"}


class Standing(NamedTuple):
    """What holds one node up, and what the loss of each of its edges would do."""

    graph: Graph
    core: Array
    """The core numbers of all nodes."""
    node: int
    support: int
    """How many of its neighbours have at least its core number."""
    own_edges: int
    """How many of its edges would each drop it."""
    exposure: int
    """How many edges anywhere would each drop it."""
    taken_along: int
    """For a vulnerable node, how many others drop with it."""
    removal: EdgeEffects
    whole: Profile
    """The whole graph's numbers, to set the node's beside."""


class Neighbourhood(NamedTuple):
    """All that is shown about one node."""

    standing: Standing
    cascade: Array
    """The cascade of the node's corona, or else the largest that one of its edges sets off."""
    corona_size: int
    """So many of that cascade's nodes, the first, are its corona."""
    insertion: EdgeEffects | None
    """The candidate edges of the node that raise somebody, if they were asked for."""

    @property
    def is_own_corona(self) -> bool:
        """Whether the node itself belongs to the cascade's corona."""
        return self.standing.node in self.cascade[: self.corona_size]


@dataclass(frozen=True)
class StandingRequest(Request[Standing]):
    """Asks what holds a node up. It costs only the node's degree, so it can follow a cursor."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Standing:
        graph = analysis.graph
        node = graph.node(self.name)
        cores = analysis.cores(job)
        removal = analysis.removal(job)
        corona = removal.coronas.of_node[node]
        taken_along = 0
        if corona != NO_CORONA:
            taken_along = int(removal.coronas.cascade_size[corona]) - 1
        return Standing(
            graph=graph,
            core=cores.core,
            node=node,
            support=int(cores.support[node]),
            own_edges=int(removal.in_degree[node]),
            exposure=int(removal.exposure[node]),
            taken_along=taken_along,
            removal=removal_effects(graph, cores, removal, node),
            whole=analysis.profile(job),
        )


@dataclass(frozen=True)
class NodeRequest(Request[Neighbourhood]):
    """Asks what holds a node up, which cascade it is near, and what new edges would do."""

    command_name = "node"

    name: str = option(REQUIRED, "The node.", metavar="NAME", is_argument=True)
    has_insertion: bool = True
    """Whether to judge its candidate edges too, which takes longer than the rest."""

    def answer(self, analysis: Analysis, job: Job) -> Neighbourhood:
        standing = StandingRequest(self.name).answer(analysis, job)
        removal = analysis.removal(job)
        corona = nearest_corona(removal, standing.removal, standing.node)
        if corona == NO_CORONA:
            cascade = np.empty(0, np.int32)
            corona_size = 0
        else:
            cascade = cascade_of(analysis.graph.adjacency, analysis.cores(job), removal, corona)
            offsets = removal.coronas.offsets
            corona_size = int(offsets[corona + 1] - offsets[corona])
        new_edges = None
        if self.has_insertion:
            new_edges = insertion.ties(analysis, standing.node, job)
        return Neighbourhood(standing, cascade, corona_size, new_edges)


@dataclass(frozen=True)
class NodeEffectsRequest(Request[Effects]):
    """Asks who changes when a node is removed or anchored: the highest first, then by name."""

    name: str
    kinds: tuple[str, ...] = tuple(_ACTION_OF_EFFECT)

    def __post_init__(self) -> None:
        for kind in self.kinds:
            if kind not in _ACTION_OF_EFFECT:
                known = " and ".join(_ACTION_OF_EFFECT)
                raise OptionError(f"a node's rows can gain {known}, not {quote(kind)}")

    def answer(self, analysis: Analysis, job: Job) -> Effects:
        node = analysis.graph.node(self.name)
        cores = analysis.cores(job)
        effects = {}
        for kind in self.kinds:
            edit = Edit(_ACTION_OF_EFFECT[kind], node)
            changed = np.sort(edit.apply(LiveGraph(analysis.graph, cores)))
            effects[kind] = changed[np.argsort(-cores.core[changed], kind="stable")]
        return effects


@dataclass(frozen=True)
class NodeGraphRequest(Request[Subgraph]):
    """Asks for a node and its neighbours, with the removal dependencies between it and them."""

    name: str

    def answer(self, analysis: Analysis, job: Job) -> Subgraph:
        standing = StandingRequest(self.name).answer(analysis, job)
        node = standing.node
        ties = standing.removal
        needed = ties.others[ties.moves_node]
        dependants = ties.others[ties.moves_other]
        sources = np.append(needed, np.full(len(dependants), node))
        targets = np.append(np.full(len(needed), node), dependants)
        nodes = np.sort(np.append(ties.others, node))
        arcs = distinct_pairs(sources, targets)
        return with_measures(analysis, job, arcs, directed=True, nodes=nodes)
