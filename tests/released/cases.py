"""The commands and calls whose answers each release has frozen.

A release lists only what it added. Never change the cases of a release: its frozen file holds an
answer to each.

In a command, {node} is the sample's node of highest degree, {near} is one of its neighbours, and
{new} is a pair that no edge joins. A call has the same three as variables.
"""

from typing import NamedTuple


class Score(NamedTuple):
    """How to rate a heuristic answer, which later releases may improve but not worsen."""

    column: str
    how: str
    """`last` takes the last row, `each` every method and budget, `count` the number of rows,
    and `sum` the column's total, of which less is better."""


class Cases(NamedTuple):
    samples: tuple[str, ...]
    """The graphs in sample_graphs/ that the exact and heuristic cases run on."""
    exact_commands: list[str]
    """Their output is frozen as CSV and as JSON."""
    heuristic_commands: dict[str, Score]
    exact_calls: list[str]
    """Methods of `Result`."""
    heuristic_calls: dict[str, Score]
    storing_samples: tuple[str, ...]
    storing_commands: dict[str, str]
    """The command that writes each file. A later one may read an earlier one's file."""


_FIRST_RELEASE = Cases(
    samples=("bowtie", "karate", "lesmis", "generated"),
    exact_commands=[
        "rank",
        "rank --by rs_id --ascending --top 7",
        "rank --by node --where 'core>=2 rs_od>0'",
        "rank --by is_od --trials 3 --candidates 2 --seed 9 --threads 1 --raw-names",
        "node {node} -o -",
        "deps",
        "deps --kind insertion --trials 2",
        "deps --kind insertion --pairs pairs.txt",
        *(f"critical --remove 5 --method {name}" for name in ("rs_id", "rs_od", "core", "random")),
        *(
            f"critical --insert 5 --among distance2 --method {name}"
            for name in ("is_id", "is_od", "is_id_star", "is_od_star", "degree", "core_strength")
        ),
        "critical --insert 1 --pairs pairs.txt --method degree",
        "whatif --remove {node} {near} --insert {new}",
        "spread --method rs_od --method rs_id --method is_od --method is_id --count 2 --runs 5",
        "spread --method core_strength --method iks --method kshell --fraction 10% --steps 3",
        "spread --seeds seeds.txt --method degree --method random --beta 0.2 --mu 0.5",
        "stability --runs 20",
        "stability --remove 10% --insert 0.05 --runs 10 --seed 2",
        "stability --curve --runs 3",
    ],
    heuristic_commands={
        "critical --remove 4": Score("changed", "last"),
        "critical --insert 4 --among any": Score("changed", "last"),
        "critical --remove 4 --compare": Score("changed_pct", "each"),
        "spread --method greedy --count 2 --runs 2000": Score("reached_pct", "last"),
        "collapse": Score("cost", "sum"),
    },
    exact_calls=[
        "rank()",
        "rank('rs_id', ascending=True, top=7, where='core>=2')",
        "node(node)",
        "deps('removal')",
        "deps('insertion')",
        "deps('insertion', pairs=[new])",
        "deps('insertion', pairs='pairs.txt')",
        "critical(remove=5, method='rs_od', among='common2')",
        "critical(insert=5, method='is_id', among='any')",
        "critical(insert=1, method='core', pairs=[new])",
        "whatif()",
        "whatif(remove=[(node, near)], insert=[new])",
        "whatif(edits=result.critical(remove=3, method='degree'))",
        "spread(['rs_od', 'random'], count=2, beta=0.2, mu=0.5, steps=4, runs=5)",
        "spread('degree', fraction=0.1)",
        "spread(seeds=[node, near])",
        "spread(seeds='seeds.txt')",
        "seeds('kshell', count=2)",
        "stability(remove=0.1, insert=0.05, runs=10)",
        "resilience(runs=3)",
        "predictors(runs=10)",
    ],
    heuristic_calls={
        "critical(remove=4)": Score("changed", "last"),
        "critical(insert=4, among='any')": Score("changed", "last"),
        "critical(remove=4, compare=True)": Score("changed_pct", "each"),
        "spread(['greedy'], count=2, runs=2000)": Score("reached_pct", "last"),
        "seeds(count=2)": Score("node", "count"),
        "collapse()": Score("cost", "sum"),
        "collapse(node)": Score("cost", "sum"),
    },
    storing_samples=("bowtie", "karate"),
    storing_commands={
        "edits.csv": "critical --remove 3 --method rs_od -o edits.csv",
        "edits.json": "critical --insert 3 --among any --method degree --json -o edits.json",
        "seeds.csv": "spread --method degree --method kshell --count 2 --save-seeds seeds.csv",
        **{
            f"saved.{ending}": f"whatif --edits edits.csv --save-graph saved.{ending}"
            for ending in ("csv", "graphml", "gexf")
        },
        "deps.graphml": "deps -o deps.graphml",
        "node.gexf": "node {node} -o node.gexf",
    },
)

_SECOND_RELEASE = Cases(
    samples=("bowtie", "lesmis"),
    exact_commands=[
        "rank --with knockout,anchor_gain --by knockout",
        "rank --with component,core_piece --with onion --where 'onion>2 or node~a'",
        "rank --with kept,mean_core,low,high --top 5",
        "rank --trials exact --by is_od",
        "rank --plot exposure",
        "rank --plot 1/rs_id --where 'core>=2'",
        "rank --plot degree,knockout",
        "groups --by core",
        "groups --by onion --top 2",
        "map",
        "map --piece 1 --view rings --top 3",
        "node {node} --with knockout,anchor_gain -o -",
        "deps --kind insertion --trials exact",
        *(f"critical --remove-nodes 2 --method {name}" for name in ("knockout", "core", "random")),
        *(f"critical --anchor 2 --method {name}" for name in ("anchor_gain", "degree")),
        "critical --remove 3 --method rs_od --goal levels",
        "critical --remove-nodes 1 --method degree --core 2",
        "whatif --remove-node {node}",
        "whatif --anchor {near} --insert {new}",
    ],
    heuristic_commands={
        "critical --remove-nodes 2": Score("changed", "last"),
        "critical --remove-nodes 2 --compare": Score("changed_pct", "each"),
        "critical --anchor 2 --goal levels": Score("score", "last"),
        "critical --remove 3 --core 2": Score("score", "last"),
        "critical --insert 3 --among any --goal levels": Score("score", "last"),
        "rank --with cost,optimal": Score("cost", "sum"),
    },
    exact_calls=[
        "rank('knockout', with_=['anchor_gain', 'onion'])",
        "rank(with_='component,core_piece')",
        "plot('exposure')",
        "plot('degree', 'knockout', where='core>=2')",
        "groups('core')",
        "map()",
        "map(piece=1, view='rings')",
        "node(node, with_=['knockout', 'anchor_gain'])",
        "critical(remove_nodes=2, method='knockout', goal='levels')",
        "critical(anchor=2, method='anchor_gain')",
        "critical(remove=2, method='degree', core=2)",
        "whatif(remove_node=[node], anchor=[near])",
    ],
    heuristic_calls={
        "critical(remove_nodes=2)": Score("changed", "last"),
        "critical(anchor=2, goal='levels')": Score("score", "last"),
    },
    storing_samples=("karate",),
    storing_commands={
        "edits.csv": "critical --remove-nodes 2 --method knockout --goal levels -o edits.csv",
        "edits.json": "critical --anchor 2 --method anchor_gain --to json -o edits.json",
        "edits.tsv": "critical --remove 2 --method rs_od --to tsv -o edits.tsv",
        "edits.excel.csv": "critical --anchor 2 --method degree --to excel-csv -o edits.excel.csv",
        "saved.csv": "whatif --edits edits.csv --save-graph saved.csv",
        "saved.graphml": "whatif --remove-node {node} --save-graph saved.graphml",
        "piece.graphml": "map --piece 4 -o piece.graphml",
        "piece.gexf": "map --piece 4 -o piece.gexf",
    },
)

CASES = {"607e822": _FIRST_RELEASE, "45f9b07": _SECOND_RELEASE}

# The cases below came with 45f9b07. They read tables, so each names its own input.
TABLE_SAMPLES = ("messages.csv", "people.csv", "proteins.tsv")
RATINGS = "user,film,stars\n1,1,5\n1,2,3\n2,1,4\n2,2,1\n3,2,2\n"
"""The text of ratings.csv, whose two ends are different kinds of node with the same ids."""

_PEOPLE = "messages.csv --nodes people.csv"
TABLE_COMMANDS = [
    f"rank {_PEOPLE} --label name --with team,joined,id --where 'team=Design or core>=4'",
    f"rank {_PEOPLE} --plot team",
    f"groups {_PEOPLE} --by team --edges-where 'date>=2024-04'",
    "rank messages.csv --edges-where 'date>=2024-03 records>=2' --mutual",
    "rank messages.csv --with in_core,out_core,s_core --weight words",
    "rank proteins.tsv --edges-where 'combined_score>0.7' --component largest",
    "rank ratings.csv --columns user,film --bipartite",
    "rank ratings.csv --columns user,film --no-bipartite",
]
TABLE_FORMS = ("csv", "tsv", "json", "excel-csv")
"""The values of --to that give text."""
INFO_COMMANDS = [
    f"info {_PEOPLE} --label name --mutual --json",
    "info proteins.tsv --edges-where 'combined_score>0.7' --json",
]
TABLE_EXPRESSIONS = [
    "analyze('messages.csv', nodes='people.csv', label='name', mutual=True).groups('team')",
    "analyze(read('messages.csv', weight='words', edges_where='words>50')).rank(with_='s_core')",
    "analyze('proteins.tsv', component='largest', trials='exact', progress=ignore).rank()",
    "analyze('ratings.csv', columns='1,2', delimiter=',', header=True, bipartite=True).rank()",
    "analyze({'a': {'b': 3, 'c': 2}, 'b': {'c': 5, 'd': 1}}, edges_where='weight>1').rank()",
    "analyze('proteins.tsv').rank()[:3].to_pandas().to_dict('records')",
    "analyze('proteins.tsv').rank()['core']",
    "annotated(nx.lollipop_graph(4, 2))",
    "annotated(nx.lollipop_graph(4, 2), ['onion', 'knockout'])",
    *(
        f"saved(analyze('proteins.tsv').map(), 'table{ending}')"
        for ending in (".csv", ".tsv", ".json", ".excel.csv")
    ),
    "saved(analyze([('=a', 'b')]).rank(), 'table.txt', to='tsv', raw_names=True)",
]
