"""Which groups of nodes hold the core, and which are fragile?"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.columns import NODE, Column, are_details, column_named
from coretui.measures.cores import is_vulnerable
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class Groups(NamedTuple):
    """One entry per value, with NaN for the nodes that have none. Most of the max core first."""

    column: Column
    values: Array
    nodes: Array
    mean_core: Array
    max_core: Array
    vulnerable: Array
    """The share of the group's nodes."""
    max_core_share: Array
    """The share of the graph's max core that is in the group."""


@dataclass(frozen=True)
class GroupsRequest(Request[Groups]):
    by: str

    @property
    def needs_details(self) -> bool:
        return are_details([self.by])

    def answer(self, analysis: Analysis, job: Job) -> Groups:
        column = column_named(self.by, analysis.graph)
        if column is NODE:
            raise OptionError("no two nodes share a name; group them by an attribute")
        values, group = np.unique(column.values(analysis, job), return_inverse=True)
        cores, nodes = analysis.cores(job), np.bincount(group)
        highest, in_max_core = np.zeros(len(values), np.int64), cores.core == cores.core.max()
        np.maximum.at(highest, group, cores.core)
        mean = np.bincount(group, cores.core) / nodes
        vulnerable = np.bincount(group, is_vulnerable(cores)) / nodes
        share = np.bincount(group, in_max_core) / np.count_nonzero(in_max_core)
        order = np.lexsort((-nodes, -mean, -share))
        return Groups(
            column, *(each[order] for each in (values, nodes, mean, highest, vulnerable, share))
        )
