"""Gathers the questions that `Result` imports on demand, since a ranking needs none of them.

A request that gives a method its defaults is not here, because `Result` needs it at once.
"""

from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.compare import CompareRequest, OtherGraph, RecordVersions
from coretui.analysis.deps import DepsRequest
from coretui.analysis.groups import GroupsRequest
from coretui.analysis.harden import AgainstRandom, HardenRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.method_comparison import MethodComparison
from coretui.analysis.node import NodeEffectsRequest, NodeRequest
from coretui.analysis.plots import PlotRequest
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.analysis.subgraph import RankedGraphRequest

__all__ = [
    "AgainstRandom",
    "CollapseRequest",
    "CompareRequest",
    "DepsRequest",
    "GroupsRequest",
    "HardenRequest",
    "InfoRequest",
    "MethodComparison",
    "NodeEffectsRequest",
    "NodeRequest",
    "OtherGraph",
    "PlotRequest",
    "RankedGraphRequest",
    "RecordVersions",
    "ResilienceRequest",
    "SpreadRequest",
    "StabilityRequest",
]
