"""Side processes that compile kernels, so that nobody waits for them twice.

numba compiles on one thread only. So on the first run a second process compiles half of what
`rank` needs: removal while this one reads, insertion while it draws candidates. Once the app is
idle, another compiles all the rest.
"""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import ModuleType

import numpy as np

from coretui.graph.simple import Graph, Origin
from coretui.measures import insertion, insertion_walk, removal, strengths
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.runtime import kernel
from coretui.runtime.job import Job, side_processes

_MODULES = (removal, insertion_walk, insertion, strengths)


def compile_ahead(job: Job) -> None:
    """Call it before any kernel, if the insertion measures will be wanted."""
    if job.threads < 2 or not kernel.awaits_first_compile(strengths.__name__):
        return
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
    except OSError:
        return  # This process then compiles them itself.
    kernel.leave_to(process, (module.__name__ for module in _MODULES))


def compile_in_background() -> None:
    """Unless that was done before. The process ends when this one does, however that comes."""
    if (mark := kernel.all_compiled_mark()) is None or mark.exists():
        return
    with suppress(OSError):
        side_processes.append(
            subprocess.Popen(
                [sys.executable, "-P", "-m", "coretui.analysis.rehearsal"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        )


def run_kernels() -> Iterator[ModuleType]:
    """Run them on a path of three nodes, whose cores are known. Yields each finished module."""
    adjacency, job = Graph.from_integers(np.array([[0, 1], [1, 2]]), Origin()).adjacency, Job(1)
    cores = Cores(*np.array([[1, 1, 1], [0, 1, 2], [1, 1, 0], [1, 2, 1]], np.int32))
    removal.measure_removal(adjacency, cores, job)
    yield removal
    partners = np.array([2, NO_PARTNER, 0], np.int32).reshape(3, 1, 1)
    insertion.measure_insertion(insertion.find_lifts(adjacency, cores, job), partners, job)
    yield from (insertion_walk, insertion)
    strengths.star(adjacency, np.ones(3))
    yield strengths


if __name__ == "__main__":
    gc.disable()
    for module in run_kernels():
        print(module.__name__, flush=True)
