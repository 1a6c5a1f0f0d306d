"""The per-node measures, declared once. Help, tables, filters and exports come from this list."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np

from coretui.analysis import chance, insertion
from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.detail_cores import cores_by_direction, cores_by_weight
from coretui.graph.attributes import Attribute, Kind
from coretui.graph.fields import find_name, unknown_name
from coretui.graph.simple import Graph
from coretui.measures import onion
from coretui.measures.cores import core_strength
from coretui.measures.strengths import inverse_mean
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

ATTRIBUTES = "attributes"
"""The stage of the user's own columns."""
STABILITY = "stability"
"""The stage of the columns that depend on the noise."""


@dataclass(frozen=True)
class Column:
    """A value that every node has: one of our measures, or one of the user's attributes."""

    name: str
    """Its one name: on screen, in filters, after `--by` and in exports."""
    _: KW_ONLY
    meaning: str
    """One sentence for the help. `{noise}` in it stands for the noise that is set."""
    stage: str
    """The computation that it comes from. The columns of one stage are ready together."""
    compute: Callable[[Analysis, Job], Array]
    decimals: int = 1
    """How many decimals the screen shows, where the values are not whole."""
    kind: Kind = "number"
    texts: Sequence[str] = ()
    """For the kind "text", the distinct texts. Each value is a position in this list."""
    is_sampled: bool = False
    """Whether it is an average over sampled new edges, unless the trials are exact."""
    needs_details: bool = False
    """Whether it needs the directions or weights that the simple graph leaves out."""
    is_minor: bool = False
    """Whether it is among the first to be left out when a terminal is too narrow."""
    companion: str = ""
    """A column that a person is shown beside it, because it would mislead alone."""

    @property
    def is_attribute(self) -> bool:
        """Whether it comes from the user's data."""
        return self.stage == ATTRIBUTES

    def values(self, analysis: Analysis, job: Job) -> Array:
        """Return its value for every node, computing them if need be."""
        return _values(analysis, job, self.name)

    def peek(self, analysis: Analysis) -> Array | None:
        """Return the values if they have been computed, and otherwise None."""
        return analysis.peek(_values, self.name)

    def is_ready(self, analysis: Analysis) -> bool:
        return self.peek(analysis) is not None

    def attribute(self, values: Array) -> Attribute:
        """Wrap some of its values with their kind and texts, so that they can be spelled."""
        return Attribute(values, self.kind, self.texts)


@dataclass(frozen=True)
class ColumnsRequest(Request[dict[str, Array]]):
    """Asks for the values of the named columns."""

    names: tuple[str, ...]

    def answer(self, analysis: Analysis, job: Job) -> dict[str, Array]:
        return {name: _values(analysis, job, name) for name in self.names}


@kept
def _values(analysis: Analysis, job: Job, name: str) -> Array:
    return column_named(name, analysis.graph).compute(analysis, job)


def _core_above_chance(analysis: Analysis, job: Job) -> Array:
    return analysis.cores(job).core - chance.core_by_chance(analysis, job)


def _collapse_cost(analysis: Analysis, job: Job) -> Array:
    """Return each node's collapse cost. It is missing for a node of core 0, which cannot drop."""
    cost = analysis.collapse(job).cost
    return np.where(cost > 0, cost, np.nan)


def _under_noise(name: str, analysis: Analysis, job: Job) -> Array:
    """Return one field of the nodes' stability under the noise that is set."""
    return getattr(analysis.stability(job, analysis.noise), name)


NODE = Column(
    "node",
    meaning="The node's name.",
    stage="cores",
    compute=lambda analysis, job: np.arange(analysis.graph.node_count),
)
"""Its values are the nodes' numbers. Nodes are numbered by name, so it sorts by name."""

RANK_COLUMNS = (
    Column(
        "core",
        meaning="The largest k such that it is in a group where all have k neighbours.",
        stage="cores",
        compute=lambda analysis, job: analysis.cores(job).core,
    ),
    Column(
        "degree",
        meaning="How many neighbours it has.",
        stage="cores",
        compute=lambda analysis, job: analysis.graph.degree,
    ),
    Column(
        "core_strength",
        meaning="Spare supporters plus one; it can overstate how safe a node is.",
        stage="cores",
        compute=lambda analysis, job: core_strength(analysis.cores(job)),
    ),
    Column(
        "rs_id",
        meaning="Removal strength, in-degree: 1 / weak_edges; inf if it has none.",
        stage="removal",
        compute=lambda analysis, job: inverse_mean(analysis.removal(job).in_degree),
        decimals=3,
    ),
    Column(
        "rs_od",
        meaning="Removal strength, out-degree: the same as dependants.",
        stage="removal",
        compute=lambda analysis, job: analysis.removal(job).out_degree,
    ),
    Column(
        "is_id",
        meaning="1 / how many tried new edges raise it; low is easy to raise.",
        stage="insertion",
        compute=insertion.in_strength,
        decimals=3,
        is_sampled=True,
    ),
    Column(
        "is_od",
        meaning="How many tried partners a new edge to it would raise.",
        stage="insertion",
        compute=insertion.out_strength,
        is_sampled=True,
    ),
    Column(
        "is_id_star",
        meaning="Its is_id plus its neighbours'; inf counts as the number of nodes.",
        stage="insertion",
        compute=insertion.neighbourhood_in_strength,
        is_sampled=True,
        is_minor=True,
    ),
    Column(
        "is_od_star",
        meaning="Its is_od plus its neighbours'.",
        stage="insertion",
        compute=insertion.neighbourhood_out_strength,
        is_sampled=True,
        is_minor=True,
    ),
    Column(
        "cascade",
        meaning="The most nodes that drop when one of its edges is removed.",
        stage="removal",
        compute=lambda analysis, job: analysis.removal(job).cascade,
    ),
    Column(
        "exposure",
        meaning="How many edges anywhere would, removed alone, drop it.",
        stage="removal",
        compute=lambda analysis, job: analysis.removal(job).exposure,
    ),
)
"""The columns that `rank` prints unasked. Programs rely on this list, so it never changes."""
RANK_NAMES = tuple(column.name for column in RANK_COLUMNS)

STABILITY_COLUMNS = (
    Column(
        "kept",
        meaning="How often its core number holds with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "kept"),
        decimals=3,
        companion="in_max_core",
    ),
    Column(
        "in_max_core",
        meaning="How often it is in the max core with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "in_max_core"),
        decimals=3,
    ),
    Column(
        "places_moved",
        meaning="Its mean move in rank by core with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "places_moved"),
    ),
    Column(
        "mean_core",
        meaning="Its mean core number with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "mean_core"),
        decimals=2,
    ),
    Column(
        "low",
        meaning="Its core number's 5th percentile with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "low"),
        decimals=0,
    ),
    Column(
        "high",
        meaning="Its core number's 95th percentile with {noise}.",
        stage=STABILITY,
        compute=partial(_under_noise, "high"),
        decimals=0,
    ),
)
STABILITY_NAMES = ("kept", "mean_core", "low", "high")
"""Those that `stability` gives a program unasked. This list is released too."""

COLUMNS = (
    NODE,
    *RANK_COLUMNS,
    Column(
        "dependants",
        meaning="How many neighbours would drop on losing their edge to it.",
        stage="removal",
        compute=lambda analysis, job: analysis.removal(job).out_degree,
    ),
    Column(
        "weak_edges",
        meaning="How many of its own edges would, removed alone, drop it.",
        stage="removal",
        compute=lambda analysis, job: analysis.removal(job).in_degree,
    ),
    Column(
        "knockout",
        meaning="How many other nodes drop when it is removed.",
        stage="knockout",
        compute=lambda analysis, job: analysis.knockout(job),
    ),
    Column(
        "anchor_gain",
        meaning="How many other nodes rise when it is anchored: kept in every core.",
        stage="anchor_gain",
        compute=lambda analysis, job: analysis.anchor_gain(job),
    ),
    Column(
        "cost",
        meaning="The fewest edges found, anywhere, whose removal drops it.",
        stage="collapse",
        compute=_collapse_cost,
        kind="whole",
    ),
    Column(
        "optimal",
        meaning="Whether it is proven that fewer edges than its cost would not do.",
        stage="collapse",
        compute=lambda analysis, job: analysis.collapse(job).optimal.astype(np.int8),
        kind="flag",
    ),
    *STABILITY_COLUMNS,
    Column(
        "core_by_chance",
        meaning="Its mean core number in shuffled copies that keep every degree.",
        stage="chance",
        compute=lambda analysis, job: chance.core_by_chance(analysis, job),
        decimals=2,
    ),
    Column(
        "above_chance",
        meaning="core less core_by_chance. Many nodes of a random graph are above 0 too.",
        stage="chance",
        compute=_core_above_chance,
        decimals=2,
    ),
    Column(
        "component",
        meaning="Its connected piece of the graph; 1 is the largest.",
        stage="components",
        compute=lambda analysis, job: analysis.components(job),
    ),
    Column(
        "core_piece",
        meaning="The id, on the map, of the innermost connected k-core that holds it.",
        stage="core tree",
        compute=lambda analysis, job: analysis.core_tree(job).piece,
    ),
    Column(
        "onion",
        meaning="The round of peeling in which it leaves; finer than its core number.",
        stage="onion",
        compute=lambda analysis, job: onion.onion_layers(analysis.graph.adjacency, job),
    ),
    Column(
        "in_core",
        meaning="Its core number when only incoming edges count.",
        stage="in-cores",
        compute=partial(cores_by_direction, "in"),
        needs_details=True,
    ),
    Column(
        "out_core",
        meaning="Its core number when only outgoing edges count.",
        stage="out-cores",
        compute=partial(cores_by_direction, "out"),
        needs_details=True,
    ),
    Column(
        "s_core",
        meaning="The largest s such that it is in a group where all have summed weight s.",
        stage="s-cores",
        compute=cores_by_weight,
        decimals=3,
        needs_details=True,
    ),
)
MEASURES = {column.name: column for column in COLUMNS}
_SECOND_NAMES = {"dependants": "rs_od"}
"""Plain words that name the same values as an older column does.

People's own data has such columns too, and programs that ask for theirs must keep getting it.
"""
_RESERVED_NAMES = frozenset(("rank", *MEASURES)) - _SECOND_NAMES.keys()


def measure_names(names: Iterable[str], graph: Graph) -> tuple[str, ...]:
    """Return the names under which some measures are found, given the graph's own attributes."""
    own = {title.lower() for title in graph.attributes}
    return tuple(_SECOND_NAMES.get(name, name) if name in own else name for name in names)


def attribute_titles(graph: Graph) -> dict[str, Attribute]:
    """Return the user's attributes by column name. One named like a measure gets a prefix."""
    titled: dict[str, Attribute] = {}

    def is_taken(title: str, own_name: str) -> bool:
        if title.lower() in _RESERVED_NAMES or title in titled:
            return True
        return title != own_name and title in graph.attributes

    for name, attribute in graph.attributes.items():
        title = name
        while is_taken(title, name):
            title = f"attr_{title}"
        titled[title] = attribute
    return titled


def columns_of(graph: Graph | None) -> dict[str, Column]:
    """Return every measure, and then the graph's attributes, by name."""
    columns = dict(MEASURES)
    if graph is not None:
        columns = {name: MEASURES[name] for name in measure_names(MEASURES, graph)}
        for title, attribute in attribute_titles(graph).items():
            columns[title] = _attribute_column(title, attribute)
    return columns


def _attribute_column(title: str, attribute: Attribute) -> Column:
    return Column(
        title,
        meaning="From your data.",
        stage=ATTRIBUTES,
        compute=lambda analysis, job: attribute.values,
        decimals=3,
        kind=attribute.kind,
        texts=attribute.texts,
    )


def column_named(name: str, graph: Graph | None = None) -> Column:
    """Return the column of this name, or raise an error that suggests similar names."""
    columns = columns_of(graph)
    found = find_name(name, columns)
    if found is None:
        raise unknown_name("column", name, list(columns))
    return columns[found]


def measures_among(names: Iterable[str]) -> list[Column]:
    """Return the measures that some names stand for. Other names are passed over."""
    return [MEASURES[name.lower()] for name in names if name.lower() in MEASURES]


def with_companions(names: Iterable[str]) -> list[str]:
    """Return the names of columns for a person to see: each once, and followed by its companion."""
    shown = []
    for name in names:
        shown.append(name)
        shown += [column.companion for column in measures_among([name]) if column.companion]
    return list(dict.fromkeys(shown))


def need_details(names: Iterable[str]) -> bool:
    """Say whether any of the named columns needs the edges' directions or weights."""
    return any(column.needs_details for column in measures_among(names))


def any_sampled(names: Iterable[str]) -> bool:
    """Say whether any of the names, of columns or of methods named after them, is sampled."""
    return any(column.is_sampled for column in measures_among(names))
