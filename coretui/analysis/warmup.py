"""Starts side processes that compile kernels, so that nobody waits for them twice.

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
from coretui.measures import removal, strengths
from coretui.measures.candidates import NO_PARTNER
from coretui.measures.cores import Cores
from coretui.measures.insertion import dependencies, judge, order, sweep
from coretui.measures.insertion.verdicts import find_verdicts
from coretui.runtime import kernel
from coretui.runtime.job import Job, side_processes

_INSERTION_MODULES = (order, sweep, judge, dependencies)
_MODULES = (removal, *_INSERTION_MODULES, strengths)
"""The modules that the first side process compiles, in that order."""


def compile_ahead(job: Job) -> None:
    """On a first run with several cores, have a side process compile removal and insertion.

    Call it before any kernel has run, if the insertion measures will be wanted.
    """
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
    """Start a process that compiles the remaining kernels, unless they are all cached.

    It watches its standard input, so it ends with this process even after a kill.
    """
    mark = kernel.all_compiled_mark()
    if mark is None or mark.exists():
        return
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "coretui.analysis.rehearsal"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        side_processes.append(process)


def run_kernels() -> Iterator[ModuleType]:
    """Run the kernels of `_MODULES` on the path 0 - 1 - 2, yielding each finished module."""
    job = Job(threads=1)
    adjacency = Graph.from_integers(np.array([[0, 1], [1, 2]]), Origin()).adjacency
    # The cores are written out, since the main process compiles the kernels that find them.
    cores = Cores(
        core=np.array([1, 1, 1], np.int32),
        peel_order=np.array([0, 1, 2], np.int32),
        later_degree=np.array([1, 1, 0], np.int32),
        support=np.array([1, 2, 1], np.int32),
    )
    removal.measure_removal(adjacency, cores, job)
    yield removal
    partners = np.array([2, NO_PARTNER, 0], np.int32).reshape(3, 1, 1)
    dependencies.measure_insertion(find_verdicts(adjacency, cores, job), partners, job)
    yield from _INSERTION_MODULES
    strengths.star(adjacency, np.ones(3))
    yield strengths


if __name__ == "__main__":
    gc.disable()  # The process is brief, and collecting numba's objects would only slow it.
    for module in run_kernels():
        print(module.__name__, flush=True)
