"""Every kind of question, asked of small graphs, so that all kernels are in the cache.

Run as a module, it does so at the lowest priority, and ends when its standard input does.
"""

import gc
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.columns import COLUMNS, RANK_NAMES, ColumnsRequest
from coretui.analysis.core_map import MapRequest, RingsRequest
from coretui.analysis.critical import ComparisonRequest, PlanRequest
from coretui.analysis.deps import DepsRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.node import NodeEffectsRequest, NodeRequest
from coretui.analysis.settings import EXACT, Settings
from coretui.analysis.spread import SpreadRequest
from coretui.analysis.stability import StabilityRequest
from coretui.measures.insertion import find_lifts, judge_partners
from coretui.measures.noise_level import Noise
from coretui.readers.demo import collaborations
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_opened
from coretui.readers.source.opening import open_bytes
from coretui.runtime.job import Job
from coretui.runtime.kernel import all_compiled_mark
from coretui.runtime.threads import start_thread
from coretui.whatif.actions import ACTIONS
from coretui.whatif.goals import Goal

_EDGES = 600


def rehearse(job: Job) -> Iterator[str]:
    """Yields each subject as it begins: first those that the app is likeliest to need."""
    yield "reading"
    edges = sorted(collaborations(3000, 12, 0.95, seed=2023).projects)[:_EDGES]
    text = "".join(f"{u} {v} 1.5\n" for u, v in edges).encode()
    graph = read_opened(open_bytes("rehearsal", text, ReadOptions(), job), "-")
    analysis, name = Analysis(graph), edges[0][0]
    exact = Analysis(graph, Settings(EXACT))
    subjects: dict[str, list[tuple[Analysis, Request[object]]]] = {
        "the measures": [(analysis, ColumnsRequest((*RANK_NAMES, "knockout")))],
        "one node": [(analysis, NodeRequest(name)), (analysis, NodeEffectsRequest(name))],
        "the overview": [(analysis, InfoRequest())],
        "the map": [(analysis, MapRequest()), (analysis, RingsRequest())],
        "plans": [(analysis, PlanRequest(action, 2)) for action in ACTIONS],
        "spread": [(analysis, SpreadRequest(("all",), count=2))],
        "collapse": [(analysis, CollapseRequest(()))],
        "exact trials": [(exact, ColumnsRequest(RANK_NAMES)), (exact, NodeRequest(name))],
        "stability": [(analysis, StabilityRequest(Noise(0.1, share, 2))) for share in (0.01, 1)],
        "the other columns": [(analysis, ColumnsRequest(tuple(each.name for each in COLUMNS)))],
        "the other plans": [
            (analysis, DepsRequest("insertion")),
            (analysis, PlanRequest("insert", 2, among="any")),
            *(
                (analysis, ComparisonRequest(PlanRequest(action, 2, goal=Goal("core", 2))))
                for action in ACTIONS
            ),
        ],
    }
    for subject, requests in subjects.items():
        yield subject
        for of, request in requests:
            request.answer(of, job)
    yield "huge shells"
    # Only large graphs reach these kernels by themselves.
    lifts = find_lifts(graph.adjacency, analysis.cores(job), job, free_steps=-1)
    nodes = np.arange(graph.node_count, dtype=np.int32)
    judge_partners(lifts, nodes, analysis.insertion(job).partners[:, 0], job, math.inf)
    with suppress(OSError):
        if mark := all_compiled_mark():
            mark.touch()


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(19)
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    gc.set_threshold(200_000, 20, 20)
    start_thread(_end_with_parent)
    list(rehearse(Job(1)))
    os._exit(0)
