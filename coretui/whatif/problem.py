"""What a method is given to choose its edits."""

from collections.abc import Callable
from dataclasses import dataclass

from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import Removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Action
from coretui.whatif.pairs import Pairs


@dataclass(frozen=True)
class Problem:
    action: Action
    budget: int
    graph: Graph
    cores: Cores
    before: Array
    """The core numbers that F is counted against. They differ from `cores` after earlier edits."""
    pairs: Pairs
    removal: Callable[[], Removal]
    measure: Callable[[str], Array]
    """A column of `rank`, by name."""
    seed: int
    job: Job
