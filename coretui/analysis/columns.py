"""The per-node measures, declared once. Help, tables, filters and exports come from this list."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import starmap

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.detail_cores import cores_by_direction, cores_by_weight
from coretui.analysis.insertion import degrees
from coretui.analysis.settings import EXACT
from coretui.graph.attributes import Attribute, Kind
from coretui.graph.fields import find_name, unknown_name
from coretui.graph.simple import Graph
from coretui.measures.cores import core_strength
from coretui.measures.onion import onion_layers
from coretui.measures.strengths import inverse_mean, star
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    meaning: str
    """`{noise}` stands for the noise that is set."""
    stage: str
    """The measure that it is made from. A stage's columns are ready together."""
    compute: Callable[[Analysis, Job], Array]
    decimals: int = 1
    """Shown on screen, where the values are not whole."""
    kind: Kind = "number"
    texts: Sequence[str] = ()

    def values(self, analysis: Analysis, job: Job) -> Array:
        return _values(analysis, job, self.name)

    def peek(self, analysis: Analysis) -> Array | None:
        """The values, if they have been computed."""
        return analysis.peek(_values, self.name)

    def attribute(self, values: Array) -> Attribute:
        """Some of its values, with what is needed to spell them."""
        return Attribute(values, self.kind, self.texts)

    def is_ready(self, analysis: Analysis) -> bool:
        return self.peek(analysis) is not None


@dataclass(frozen=True)
class ColumnsRequest(Request[dict[str, Array]]):
    names: tuple[str, ...]

    def answer(self, analysis: Analysis, job: Job) -> dict[str, Array]:
        return {name: _values(analysis, job, name) for name in self.names}


@kept
def _values(analysis: Analysis, job: Job, name: str) -> Array:
    return column_named(name, analysis.graph).compute(analysis, job)


def _is_id(analysis: Analysis, job: Job) -> Array:
    in_total, _, trials = degrees(analysis, job)
    return inverse_mean(in_total, trials)


def _is_od(analysis: Analysis, job: Job) -> Array:
    _, out_total, trials = degrees(analysis, job)
    return out_total / trials


def _is_id_star(analysis: Analysis, job: Job) -> Array:
    is_id = _is_id(analysis, job)
    if analysis.trials == EXACT:  # Or a node that is rarely raised would outweigh one never raised.
        is_id = np.minimum(is_id, len(is_id))
    # Rounded, so that equal sums tie whatever the order of their terms.
    return np.round(star(analysis.graph.adjacency, is_id), 6)


def _is_od_star(analysis: Analysis, job: Job) -> Array:
    _, out_total, trials = degrees(analysis, job)
    sums = star(analysis.graph.adjacency, out_total.astype(float)) / trials
    return np.round(sums, 9) if analysis.trials == EXACT else sums


RANK_COLUMNS = (
    Column(
        "core",
        "Core number",
        "The largest k such that it is in a group where all have k neighbours.",
        "cores",
        lambda analysis, job: analysis.cores(job).core,
    ),
    Column(
        "degree",
        "Degree",
        "How many neighbours it has.",
        "cores",
        lambda analysis, job: analysis.graph.degree,
    ),
    Column(
        "core_strength",
        "Core Strength",
        "Spare supporters plus one; it overstates how safe a node is.",
        "cores",
        lambda analysis, job: core_strength(analysis.cores(job)),
    ),
    Column(
        "rs_id",
        "Removal strength, in-degree",
        "1 / how many of its edges would each drop it; low is fragile.",
        "removal",
        lambda analysis, job: inverse_mean(analysis.removal(job).in_degree),
        decimals=3,
    ),
    Column(
        "rs_od",
        "Removal strength, out-degree",
        "How many neighbours would drop on losing their edge to it.",
        "removal",
        lambda analysis, job: analysis.removal(job).out_degree,
    ),
    Column(
        "is_id",
        "Insertion strength, in-degree",
        "1 / how many tried new edges would raise it; low is easy to raise.",
        "insertion",
        _is_id,
        decimals=3,
    ),
    Column(
        "is_od",
        "Insertion strength, out-degree",
        "How many tried partners a new edge to it would raise.",
        "insertion",
        _is_od,
    ),
    Column(
        "is_id_star",
        "Neighbourhood is_id",
        "Its is_id plus its neighbours'; inf counts as the number of nodes.",
        "insertion",
        _is_id_star,
    ),
    Column(
        "is_od_star",
        "Neighbourhood is_od",
        "Its is_od plus its neighbours'.",
        "insertion",
        _is_od_star,
    ),
    Column(
        "cascade",
        "Largest cascade",
        "The most nodes that drop when one of its edges is removed.",
        "removal",
        lambda analysis, job: analysis.removal(job).cascade,
    ),
    Column(
        "exposure",
        "Exposure",
        "How many edges anywhere would, removed alone, drop it.",
        "removal",
        lambda analysis, job: analysis.removal(job).exposure,
    ),
)
NODE_EDIT_COLUMNS = (
    Column(
        "knockout",
        "Knockout",
        "How many other nodes drop when it is removed.",
        "knockout",
        lambda analysis, job: analysis.knockout(job),
    ),
    Column(
        "anchor_gain",
        "Anchor gain",
        "How many other nodes rise when it is anchored: kept in every core.",
        "anchor_gain",
        lambda analysis, job: analysis.anchor_gain(job),
    ),
)

NODE = Column(
    "node",
    "Node",
    "The node's name.",
    "cores",
    lambda analysis, job: np.arange(analysis.graph.node_count),
)
"""Nodes are numbered by name, so sorting by number sorts by name."""


def _cost(analysis: Analysis, job: Job) -> Array:
    cost = analysis.collapse(job).cost
    return np.where(cost > 0, cost, np.nan)


COLLAPSE_COLUMNS = (
    Column(
        "cost",
        "Collapse cost",
        "The fewest edges found, anywhere, whose removal drops it.",
        "collapse",
        _cost,
        kind="whole",
    ),
    Column(
        "optimal",
        "Cost is proven",
        "Whether it is proven that fewer edges than its cost would not do.",
        "collapse",
        lambda analysis, job: analysis.collapse(job).optimal.astype(np.int8),
        kind="flag",
    ),
)


def _under_noise(name: str, title: str, meaning: str, decimals: int) -> Column:
    def compute(analysis: Analysis, job: Job) -> Array:
        return getattr(analysis.stability(job, analysis.noise), name)

    return Column(name, title, meaning + " with {noise}.", "stability", compute, decimals)


STABILITY_COLUMNS = (
    _under_noise("kept", "Core number kept", "How often its core number holds", 3),
    _under_noise("mean_core", "Mean core number", "Its mean core number", 2),
    _under_noise("low", "5th percentile", "Its core number's 5th percentile", 0),
    _under_noise("high", "95th percentile", "Its core number's 95th percentile", 0),
)
STRUCTURE_COLUMNS = (
    Column(
        "component",
        "Component",
        "Its connected piece of the graph; 1 is the largest.",
        "components",
        lambda analysis, job: analysis.components(job),
    ),
    Column(
        "core_piece",
        "Piece of the map",
        "The id, on the map, of the innermost connected k-core that holds it.",
        "core tree",
        lambda analysis, job: analysis.core_tree(job).piece,
    ),
    Column(
        "onion",
        "Onion layer",
        "The round of peeling in which it leaves; finer than its core number.",
        "onion",
        lambda analysis, job: onion_layers(analysis.graph.adjacency, job),
    ),
)
DETAIL_COLUMNS = (
    Column(
        "in_core",
        "In-core number",
        "Its core number when only incoming edges count.",
        "in-cores",
        partial(cores_by_direction, "in"),
    ),
    Column(
        "out_core",
        "Out-core number",
        "Its core number when only outgoing edges count.",
        "out-cores",
        partial(cores_by_direction, "out"),
    ),
    Column(
        "s_core",
        "Weighted core number",
        "The largest s such that it is in a group where all have summed weight s.",
        "s-cores",
        cores_by_weight,
        decimals=3,
    ),
)
"""These need the directions or weights that the simple graph leaves out."""
COLUMNS = (
    NODE,
    *RANK_COLUMNS,
    *NODE_EDIT_COLUMNS,
    *COLLAPSE_COLUMNS,
    *STABILITY_COLUMNS,
    *STRUCTURE_COLUMNS,
    *DETAIL_COLUMNS,
)
ATTRIBUTES = "attributes"
"""The stage of the user's own columns."""
_TAKEN = frozenset(("rank", *(column.name for column in COLUMNS)))
RANK_NAMES = tuple(column.name for column in RANK_COLUMNS)


def attribute_titles(graph: Graph) -> dict[str, Attribute]:
    """The user's attributes. One that is named like a measure gets a prefix."""
    titled: dict[str, Attribute] = {}
    for name, attribute in graph.attributes.items():
        title = name
        while (
            title.lower() in _TAKEN
            or title in titled
            or (title != name and title in graph.attributes)
        ):
            title = f"attr_{title}"
        titled[title] = attribute
    return titled


def columns_of(graph: Graph | None) -> dict[str, Column]:
    """Every measure, and the graph's attributes."""

    def own(title: str, attribute: Attribute) -> Column:
        values, kind, texts = attribute.values, attribute.kind, attribute.texts
        return Column(
            title, title, "From your data.", ATTRIBUTES, lambda *_: values, 3, kind, texts
        )

    attributes = attribute_titles(graph).items() if graph else ()
    return {column.name: column for column in (*COLUMNS, *starmap(own, attributes))}


def column_named(name: str, graph: Graph | None = None) -> Column:
    columns = columns_of(graph)
    if (found := find_name(name, columns)) is None:
        raise unknown_name("column", name, list(columns))
    return columns[found]


def split_names(lists: Iterable[str]) -> tuple[str, ...]:
    """From texts such as `cost,"size, m"`."""
    rows = csv.reader((" ".join(text.splitlines()) for text in lists), skipinitialspace=True)
    return tuple(name.strip() for row in rows for name in row if name.strip())


def are_details(names: Iterable[str]) -> bool:
    """Does any of these columns need directions or weights?"""
    return not {column.name for column in DETAIL_COLUMNS}.isdisjoint(map(str.lower, names))
