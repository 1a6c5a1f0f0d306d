"""Answers the question: has the core changed between versions of a graph?

The versions are files, the records that pass each of some filters, the parts into which a field
splits the records, or the graph before and after some edits.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.command import Command
from coretui.analysis.record_versions import filtered_versions, split_versions
from coretui.analysis.versions import Version, Versions
from coretui.analysis.whatif import WhatIfRequest, edited
from coretui.graph.filter_syntax import names_in
from coretui.graph.names import Names
from coretui.graph.simple import Graph, Origin
from coretui.graph.splitting import HALF_RECORDS, HALF_SPAN, MOST_VERSIONS, NAMED_SPLITS, PERIODS
from coretui.measures.profile import measure_profile
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.checks import parse_number
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import changed_options, check_types, option, spell_options, wrong_type
from coretui.whatif.edits import Trace
from coretui.whatif.maintenance import ANCHORED, has_core

VERSIONS_HEADING = "Versions to compare"
_EVERY_TAKES = f"{', '.join(NAMED_SPLITS)} or a number above 0"
_EDITS_FILE = "edits.csv"


def parse_every(text: str) -> str | float:
    """Read the name of a period or of halves, or the width of an interval, as a person types it."""
    text = text.strip().lower()
    if text in NAMED_SPLITS:
        return text
    try:
        return parse_number("`every`", text)
    except OptionError:
        raise wrong_type("every", _EVERY_TAKES, text) from None


def _spell_every(every: str | float) -> str:
    return every if isinstance(every, str) else f"{every:.15g}"


@dataclass(frozen=True)
class RecordVersions:
    """The options that make versions of one source's records. The report takes them too."""

    when: tuple[str, ...] = option(
        (),
        "A version of the records that meet, say, 'time<2024-07'. Repeatable.",
        metavar="FILTER",
        heading=VERSIONS_HEADING,
    )
    split: str | None = option(
        None, "A version for each value of this field.", metavar="FIELD", heading=VERSIONS_HEADING
    )
    every: float | str | None = option(
        None,
        f"Or for each period of it: {', '.join(PERIODS)}; for each interval of width N; "
        f"or for two halves, equal in records ({HALF_RECORDS}) or in length ({HALF_SPAN}).",
        metavar="PERIOD|N",
        heading=VERSIONS_HEADING,
        parse=parse_every,
        spell=_spell_every,
    )

    def __post_init__(self) -> None:
        check_types(self)
        if len(self.when) == 1:
            raise OptionError("give `when` at least twice; the empty filter keeps all records")
        if self.when and self.split is not None:
            raise OptionError("give `when` or `split`, not both")
        self.fields()  # Parsing the filters refuses bad syntax before any file is read.
        if self.every is None:
            return
        is_named = isinstance(self.every, str) and self.every in NAMED_SPLITS
        is_number = isinstance(self.every, Real) and not isinstance(self.every, bool)
        if not is_named and not (is_number and 0 < float(self.every) < np.inf):
            raise wrong_type("every", _EVERY_TAKES, self.every)
        if self.split is None:
            raise OptionError("`every` needs `split`, to name the field")

    @property
    def is_given(self) -> bool:
        return bool(changed_options(self))

    def fields(self) -> tuple[str, ...]:
        """Return the edge fields that these options use."""
        if self.split is not None:
            return (self.split,)
        return tuple(name for text in self.when for name in names_in(text))


class OtherGraph(NamedTuple):
    """A graph from Python to compare with, under a name for its row."""

    name: str
    graph: Graph


@dataclass(frozen=True)
class CompareRequest(Request[Versions]):
    """Asks for a row on each version of a graph. Exactly one of the fields gives the versions."""

    others: tuple[str | OtherGraph, ...] = ()
    """Later versions. A path is read with the same options as the graph."""
    records: RecordVersions = field(default_factory=RecordVersions)
    edits: WhatIfRequest | None = None

    def __post_init__(self) -> None:
        given = [bool(self.others), self.records.is_given, self.edits is not None]
        if sum(given) != 1:
            how_many = "just one" if any(given) else "one"
            raise OptionError(
                f"give {how_many} of: further graphs, `when` twice or more, `split`, `edits`"
            )
        if max(1 + len(self.others), len(self.records.when)) > MOST_VERSIONS:
            raise OptionError(f"at most {MOST_VERSIONS:,} versions can be compared")

    @property
    def inputs(self) -> tuple[str, ...]:
        if self.edits is not None:
            return self.edits.inputs
        paths = []
        for other in self.others:
            if isinstance(other, str):
                paths.append(other)
            else:
                paths += [file.path for file in other.graph.origin.files if file.path]
        return tuple(paths)

    @property
    def record_fields(self) -> tuple[str, ...] | None:
        return self.records.fields() if self.records.is_given else None

    def command(self, graph: Graph) -> Command:
        if self.edits is None:
            paths = [other if isinstance(other, str) else other.name for other in self.others]
            return Command("compare", spell_options(self.records), ("seed",), operands=paths)
        if self.edits == WhatIfRequest(file=self.edits.file) and self.edits.file:
            return Command("compare", ["--edits", self.edits.file], settings=())
        if self.edits == WhatIfRequest(self.edits.earlier) and self.edits.earlier:
            return Command("compare", settings=(), edit_list=self.edits.earlier)
        remark = f"{_EDITS_FILE} stands for your edits, as What-if exports them."
        return Command("compare", ["--edits", _EDITS_FILE], settings=(), remark=remark)

    def answer(self, analysis: Analysis, job: Job) -> Versions:
        """Return the comparison. Meanwhile, its draft answer gains one version after another."""
        for comparison in self._growing(analysis, job):
            analysis.draft_answers[self] = comparison
        analysis.draft_answers.pop(self, None)
        return comparison

    def _growing(self, analysis: Analysis, job: Job) -> Iterator[Versions]:
        """Yield the comparison each time that it has grown. The last one is complete."""
        if self.edits is not None:
            return _edit_versions(self.edits.answer(analysis, job), analysis, job)
        if self.others:
            return _file_versions(self.others, analysis, job)
        if self.records.split is not None:
            return split_versions(self.records.split, self.records.every, analysis, job)
        return filtered_versions(self.records.when, analysis, job)


def _whole_version(name: str, analysis: Analysis, job: Job) -> Version:
    """Return the version that is a whole graph, in its own node numbers."""
    return Version.of(name, analysis.profile(job), analysis.cores(job).core)


def _edit_versions(trace: Trace, analysis: Analysis, job: Job) -> Iterator[Versions]:
    comparison = Versions("edits", analysis.graph, planned=2)
    comparison = comparison.with_version(_whole_version("before", analysis, job))
    yield comparison
    yield comparison.with_version(version_after(trace, analysis, job))


def version_after(trace: Trace, analysis: Analysis, job: Job) -> Version:
    """Return the version of a graph that some edits leave."""
    after = _whole_version("after", edited(analysis, trace.edits), job)
    core = trace.core_after(len(trace))
    anchored = np.flatnonzero(core == ANCHORED)
    if not len(anchored):
        return after
    # The edited graph knows nothing of anchors, but the trace has the core numbers under them.
    core = np.where(has_core(core), core, 0)
    max_core = int(core.max())
    in_max_core = int(np.count_nonzero((core == max_core) & (core > 0)))
    profile = after.profile._replace(max_core=max_core, max_core_nodes=in_max_core)
    return Version.of(after.name, profile, core)._replace(anchored=anchored)


def _file_versions(
    others: Sequence[str | OtherGraph], analysis: Analysis, job: Job
) -> Iterator[Versions]:
    is_piped = any(file.path is None for file in analysis.graph.origin.files)
    if is_piped + others.count("-") > 1:
        raise OptionError("standard input can be read only once, so only one version can be -")
    named = [OtherGraph(analysis.graph.origin.name, analysis.graph)]
    for other in others:
        if isinstance(other, str):
            with job.labelled(other):
                other = OtherGraph(other, _read_like(analysis.graph, other, job))
        named.append(other)
    graphs = [each.graph for each in named]
    job.begin("matching names")
    all_nodes, numberings = _united_nodes(graphs)
    comparison = Versions("files", all_nodes, planned=len(graphs), other_graphs=graphs[1:])
    for (name, graph), numbering in zip(named, numberings, strict=True):
        with job.labelled(name):
            profile, cores = measure_profile(graph.adjacency, job)
        version = Version.of(name, profile, cores.core)
        comparison = comparison.with_version(version._replace(nodes=numbering[version.nodes]))
        yield comparison


def _read_like(graph: Graph, path: str, job: Job) -> Graph:
    """Read a file with the options that a graph was read with."""
    options = graph.reading.options
    if not isinstance(options, ReadOptions):
        options = ReadOptions(**vars(options))
    return read_graph(path, options, job, keeps_details=False)


def _united_nodes(graphs: Sequence[Graph]) -> tuple[Graph, list[Array]]:
    """Return an edgeless graph of all the graphs' nodes, and each graph's numbers in it.

    Nodes are matched by name. Where graphs from Python have objects for them, the first counts.
    """
    names, numberings = Names.unite([graph.names for graph in graphs])
    united = Graph.from_ends(np.empty((0, 2), np.int32), names, Origin())
    if any(graph.objects is not None for graph in graphs):
        objects: list[Hashable] = list(names)
        for graph, numbering in reversed(list(zip(graphs, numberings, strict=True))):
            for number, own in zip(numbering.tolist(), graph.objects or (), strict=False):
                objects[number] = own
        united.objects = objects
    return united, numberings
