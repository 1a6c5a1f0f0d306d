"""Answers the question: which groups of nodes hold the core, and which are fragile?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import NODE, Column, column_named, need_details
from coretui.measures.cores import is_vulnerable
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import REQUIRED, check_types, option


class Groups(NamedTuple):
    """The nodes grouped by a column. The group with most of the max core comes first."""

    column: Column
    values: Array
    """Each group's value of the column; NaN for the group of nodes that have none."""
    nodes: Array
    mean_core: Array
    max_core: Array
    vulnerable: Array
    """The share of the group's nodes that are vulnerable. Nodes without an edge dilute it."""
    max_core_share: Array
    """The share of the graph's max core that is in the group."""
    with_edge: Array
    """How many of the group's nodes have an edge."""
    vulnerable_nodes: Array
    max_core_nodes: int
    """How many nodes the graph's max core has."""

    @property
    def vulnerable_with_edge(self) -> Array:
        """The vulnerable share of each group's nodes that have an edge; NaN if none has."""
        return self.vulnerable_nodes / np.where(self.with_edge > 0, self.with_edge, np.nan)

    @property
    def without_edge(self) -> Array:
        return self.nodes - self.with_edge


@dataclass(frozen=True)
class GroupsRequest(Request[Groups]):
    """Asks for a row on each group of nodes that share a value of some column."""

    command_name = "groups"

    by: str = option(REQUIRED, "What to group the nodes by.", metavar="ATTRIBUTE")

    def __post_init__(self) -> None:
        check_types(self)

    @property
    def needs_details(self) -> bool:
        return need_details([self.by])

    def answer(self, analysis: Analysis, job: Job) -> Groups:
        column = column_named(self.by, analysis.graph)
        if column is NODE:
            raise OptionError("no two nodes share a name; group them by an attribute")
        values, group_of = np.unique(column.values(analysis, job), return_inverse=True)
        cores = analysis.cores(job)

        sizes = np.bincount(group_of)
        mean_core = np.bincount(group_of, cores.core) / sizes
        max_core = np.zeros(len(values), np.int64)
        np.maximum.at(max_core, group_of, cores.core)
        vulnerable_nodes = np.bincount(group_of[is_vulnerable(cores)], minlength=len(values))
        with_edge = np.bincount(group_of[cores.core > 0], minlength=len(values))
        in_max_core = cores.core == cores.core.max()
        max_core_share = np.bincount(group_of, in_max_core) / np.count_nonzero(in_max_core)

        order = np.lexsort((-sizes, -mean_core, -max_core_share))
        return Groups(
            column=column,
            values=values[order],
            nodes=sizes[order],
            mean_core=mean_core[order],
            max_core=max_core[order],
            vulnerable=(vulnerable_nodes / sizes)[order],
            max_core_share=max_core_share[order],
            with_edge=with_edge[order],
            vulnerable_nodes=vulnerable_nodes[order],
            max_core_nodes=int(np.count_nonzero(in_max_core)),
        )
