"""Results that are computed once and kept, for as long as what they depend on stays the same.

Nobody declares a dependency. While a result is computed, the cache notes each setting that is
read, also by the results that it is made from.
"""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, Generic, Literal, NamedTuple, ParamSpec, Self, TypeVar

from coretui.analysis.settings import Settings
from coretui.graph.simple import Graph
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

Value = TypeVar("Value")
Owner = TypeVar("Owner", bound="Cache")
Arguments = ParamSpec("Arguments")
_Key = tuple[Callable[..., object], tuple[Hashable, ...]]


class Computed(NamedTuple, Generic[Value]):
    """A value, with the graph and the settings that it was computed from."""

    value: Value
    graph: Graph
    settings: dict[str, object]

    def holds_for(self, cache: "Cache") -> bool:
        """Say whether that cache would compute the same value."""
        present = vars(cache.settings)
        if cache.graph is not self.graph:
            return False
        return all(present[name] == value for name, value in self.settings.items())


class Cache:
    """The results for one graph under one choice of settings.

    It is safe to share between threads. A cancelled computation leaves nothing behind.
    """

    def __init__(self, graph: Graph, settings: Settings | None = None) -> None:
        self.graph = graph
        self._settings = settings or Settings()
        self._results: dict[_Key, Computed[Any]] = {}
        self._locks: dict[_Key, threading.Lock] = {}
        self._settings_read: set[str] = set()
        self.drafts: dict[str, Array] = {}
        """Columns that are being filled in, with NaN for what is still to come."""
        self.draft_answers: dict[Hashable, Any] = {}
        """By request, the answer so far of each one that is long and can be shown as it grows."""

    def __getstate__(self) -> dict[str, Any]:
        """Return the state to pickle, which is everything but the locks."""
        return {**vars(self), "_results": self._results.copy(), "_locks": {}, "draft_answers": {}}

    @property
    def settings(self) -> Settings:
        """All settings. A result that reads this property depends on every one of them."""
        return self._note_read(*vars(self._settings))

    @property
    def trials(self) -> int | Literal["exact"]:
        return self._note_read("trials").trials

    @property
    def candidates(self) -> int:
        return self._note_read("candidates").candidates

    @property
    def seed(self) -> int:
        return self._note_read("seed").seed

    @property
    def noise(self) -> Noise:
        return self._note_read("noise").noise

    def with_settings(self, settings: Settings) -> Self:
        """Return a cache for the same graph and other settings, with the results that hold."""
        other = type(self)(self.graph, settings)
        results = self._results.copy().items()
        other._results = {key: result for key, result in results if result.holds_for(other)}
        return other

    def with_graph(self, graph: Graph) -> Self:
        """Return an empty cache for another graph. Settings that it reads count as read here."""
        other = type(self)(graph, self._settings)
        other._settings_read = self._settings_read
        return other

    def watch(self, compute: Callable[[Self], Value]) -> Computed[Value]:
        """Call `compute` with this cache, and note which settings it reads."""
        # A stand-in that shares all results, but has a record of its own of the settings read.
        watched = object.__new__(type(self))
        vars(watched).update(vars(self), _settings_read=set())
        value = compute(watched)
        read = {name: getattr(self._settings, name) for name in watched._settings_read}
        return Computed(value, self.graph, read)

    def peek(self, result: Callable[..., Value], *arguments: Hashable) -> Value | None:
        """Return a `kept` function's value if it is there. This never computes or waits."""
        computed = self._results.get((result, arguments))
        if computed is None:
            return None
        self._note_read(*computed.settings)
        return computed.value

    def _note_read(self, *names: str) -> Settings:
        """Return the settings, and note that the named ones are being read."""
        self._settings_read.update(names)
        return self._settings


def kept(
    compute: Callable[Concatenate[Owner, Job, Arguments], Value],
) -> Callable[Concatenate[Owner, Job, Arguments], Value]:
    """Decorate a function of a cache and a job, so that its result is kept in that cache.

    Any further arguments are part of the key, and must be given by position. If two threads ask at
    once, the second waits for the first to finish.
    """

    @wraps(compute)
    def result(
        cache: Owner, job: Job, /, *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> Value:
        assert not keywords

        def compute_with(watched: Owner) -> Value:
            return compute(watched, job, *arguments, **keywords)

        key = (result, arguments)
        if key not in cache._results:
            lock = cache._locks.setdefault(key, threading.Lock())
            with job.holding(lock):
                # Another thread may have computed it while this one waited.
                if key not in cache._results:
                    cache._results[key] = cache.watch(compute_with)
        computed = cache._results[key]
        cache._note_read(*computed.settings)
        return computed.value

    return result
