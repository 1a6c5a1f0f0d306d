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
    """A value, with all that it depends on."""

    value: Value
    graph: Graph
    settings: dict[str, object]

    def holds_for(self, cache: "Cache") -> bool:
        now = vars(cache.settings)
        return cache.graph is self.graph and all(
            now[name] == value for name, value in self.settings.items()
        )


class Cache:
    """Safe to share between threads. A cancelled computation leaves nothing behind."""

    def __init__(self, graph: Graph, settings: Settings | None = None) -> None:
        self.graph = graph
        self._settings = settings or Settings()
        self._results: dict[_Key, Computed[Any]] = {}
        self._locks: dict[_Key, threading.Lock] = {}
        self._settings_read: set[str] = set()
        self.drafts: dict[str, Array] = {}
        """Columns that are being filled in, with NaN for what is still to come."""

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_results": self._results.copy(), "_locks": {}}

    @property
    def settings(self) -> Settings:
        """A result that reads this depends on all of them."""
        return self._reading(*vars(self._settings))

    @property
    def trials(self) -> int | Literal["exact"]:
        return self._reading("trials").trials

    @property
    def candidates(self) -> int:
        return self._reading("candidates").candidates

    @property
    def seed(self) -> int:
        return self._reading("seed").seed

    @property
    def noise(self) -> Noise:
        return self._reading("noise").noise

    def with_settings(self, settings: Settings) -> Self:
        """For the same graph, with the results that still hold."""
        other = type(self)(self.graph, settings)
        results = self._results.copy().items()
        other._results = {key: result for key, result in results if result.holds_for(other)}
        return other

    def with_graph(self, graph: Graph) -> Self:
        """For another graph. The settings that it reads count as read here."""
        other = type(self)(graph, self._settings)
        other._settings_read = self._settings_read
        return other

    def watch(self, compute: Callable[[Self], Value]) -> Computed[Value]:
        """Call `compute` with this cache, and note which settings it reads."""
        watched = object.__new__(type(self))
        vars(watched).update(vars(self), _settings_read=set())
        value = compute(watched)
        read = {name: getattr(self._settings, name) for name in watched._settings_read}
        return Computed(value, self.graph, read)

    def peek(self, result: Callable[..., Value], *arguments: Hashable) -> Value | None:
        """The value of a `kept` function if it is there. This never computes or waits."""
        computed = self._results.get((result, arguments))
        if computed is None:
            return None
        self._reading(*computed.settings)
        return computed.value

    def _reading(self, *names: str) -> Settings:
        self._settings_read.update(names)
        return self._settings


def kept(
    compute: Callable[Concatenate[Owner, Job, Arguments], Value],
) -> Callable[Concatenate[Owner, Job, Arguments], Value]:
    """Keep a function's result in the cache that is its first argument, by the further ones.

    Those must be given by position. A second thread waits for the first to finish.
    """

    @wraps(compute)
    def result(cache: Owner, job: Job, /, *more: Arguments.args, **none: Arguments.kwargs) -> Value:
        assert not none
        key = result, more
        if key not in cache._results:
            with job.holding(cache._locks.setdefault(key, threading.Lock())):
                if key not in cache._results:
                    cache._results[key] = cache.watch(lambda own: compute(own, job, *more, **none))
        computed = cache._results[key]
        cache._reading(*computed.settings)
        return computed.value

    return result
