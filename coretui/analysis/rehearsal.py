"""Asks every kind of question of a small graph, so that every kernel is called.

That compiles them all where numba does so at first use, and it shows the build their signatures.
"""

import math
from collections.abc import Iterator

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.chance import ChanceRequest
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.columns import MEASURES, RANK_NAMES, ColumnsRequest
from coretui.analysis.compare import CompareRequest, RecordVersions
from coretui.analysis.core_map import MapRequest, RingsRequest
from coretui.analysis.critical import PlanRequest
from coretui.analysis.deps import DepsRequest
from coretui.analysis.harden import AgainstRandomRequest, HardenRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.analysis.node import NodeEffectsRequest, NodeRequest
from coretui.analysis.settings import EXACT, Settings
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import StabilityRequest
from coretui.graph.simple import Graph
from coretui.measures.insertion.judge import judge_partners
from coretui.measures.insertion.verdicts import find_verdicts
from coretui.measures.noise_level import Noise
from coretui.readers.demo import collaborations
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_opened
from coretui.readers.source.opening import open_bytes
from coretui.runtime.job import Job
from coretui.runtime.lines import Block, put_decimals, write_lines
from coretui.whatif.actions import ACTIONS
from coretui.whatif.goals import Goal

# This many edges of a graph like the demo reach the kernels, and take no time to measure.
_EDGES = 600
# Small integer names are numbered through a table, and large ones by hashing.
_INTEGER_LISTS = (b"1 2\n2 3\n3 1\n", b"1 2\r\n2 3000\r\n3000 1\r\n")


def rehearse(job: Job) -> Iterator[str]:
    """Run every kernel, and yield each subject as it begins."""
    yield "reading"
    for text in _INTEGER_LISTS:
        read_opened(open_bytes("rehearsal", text, ReadOptions(), job), path="-")
    sampled = Analysis(_read_small_graph(job))  # By default, insertion trials are sampled.
    exact = Analysis(sampled.graph, Settings(EXACT))
    for subject, questions in _questions(sampled, exact).items():
        yield subject
        for analysis, request in questions:
            request.answer(analysis, job)
    yield "writing"
    block = Block.empty(columns=1, rows=1)
    put_decimals(block, 0, np.zeros(1))
    write_lines(block, ["", "\n"])
    yield "huge shells"
    _force_judges_of_huge_shells(sampled, job)


def _read_small_graph(job: Job) -> Graph:
    """Read a weighted graph from text, which runs the reader's kernels too."""
    projects_by_pair = collaborations(3000, 12, 0.95, seed=2023).projects
    edges = sorted(projects_by_pair)[:_EDGES]
    text = "".join(f"{u} {v} {at % 2}.5\n" for at, (u, v) in enumerate(edges)).encode()
    return read_opened(
        open_bytes("rehearsal", text, ReadOptions(), job), path="-"
    )  # It is no file.


def _questions(
    sampled: Analysis, exact: Analysis
) -> dict[str, list[tuple[Analysis, Request[object]]]]:
    """Return the requests of each subject, each with the analysis to ask it of."""
    name = sampled.graph.names[0]
    other_plans: list[Request[object]] = [
        DepsRequest("insertion"),
        PlanRequest("insert", budget=2, among="any"),
    ]
    for action in ACTIONS:
        other_plans.append(
            MethodComparisonRequest(PlanRequest(action, budget=2, goal=Goal("core", k=2)))
        )
    # New pairs are drawn one by one when they are few, and chosen from a list when they are many.
    noises = [Noise(remove=0.1, insert=share, runs=2) for share in (0.01, 1)]
    split = RecordVersions(split="weight")
    return {
        "the measures": [(sampled, ColumnsRequest((*RANK_NAMES, "knockout")))],
        "one node": [(sampled, NodeRequest(name)), (sampled, NodeEffectsRequest(name))],
        "the overview": [(sampled, InfoRequest())],
        "the map": [(sampled, MapRequest()), (sampled, RingsRequest())],
        # With fewer than three edits, there is nothing to order after the first.
        "plans": [(sampled, PlanRequest(action, budget=3)) for action in ACTIONS],
        "new edges": [(sampled, AgainstRandomRequest(HardenRequest(insert=2)))],
        "spread": [(sampled, SpreadRequest(methods=("all",), count=2))],
        "versions and chance": [
            (sampled, CompareRequest(records=split)),
            (sampled, ChanceRequest(2)),
        ],
        "collapse": [(sampled, CollapseRequest())],
        "exact trials": [(exact, ColumnsRequest(RANK_NAMES)), (exact, NodeRequest(name))],
        "stability": [(sampled, StabilityRequest(noise)) for noise in noises],
        "the other columns": [(sampled, ColumnsRequest(tuple(MEASURES)))],
        "the other plans": [(sampled, request) for request in other_plans],
    }


def _force_judges_of_huge_shells(analysis: Analysis, job: Job) -> None:
    """Run the two judges of `measures/insertion/` that only large graphs reach by themselves."""
    graph = analysis.graph
    # With no steps allowed for full walks, the pruned walk takes over at once.
    verdicts = find_verdicts(graph.adjacency, analysis.cores(job), job, free_steps=-1)
    nodes = np.arange(graph.node_count, dtype=np.int32)
    partners = analysis.insertion(job).partners[:, 0]  # Each node's candidates of the first trial.
    # With no limit on its steps, halving judges all the pairs.
    judge_partners(verdicts, nodes, partners, job, halving_steps=math.inf)
