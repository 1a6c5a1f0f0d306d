"""What a version of coretui answers, in a form that can be frozen and compared.

    python tests/released/record.py > tests/released/COMMIT.json

Run that once, with the released commit installed. Nothing here may use more than the commands and
the names in `coretui.__all__`.
"""

import contextlib
import hashlib
import inspect
import io
import json
import shlex
import shutil
import tempfile
from pathlib import Path

import networkx as nx
import typer.main

import coretui
from coretui.cli.commands import app
from coretui.cli.main import run

SAMPLES = Path(__file__).parents[2] / "sample_graphs"
SAMPLE_NAMES = ("bowtie", "karate", "lesmis", "generated")
_LONGEST_KEPT = 600
_FILES = {"seeds.txt": "{node}\n{near}\n", "pairs.txt": "{new}\n"}

EXACT_COMMANDS = [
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
]
HEURISTIC_COMMANDS = {
    "critical --remove 4": ("changed", "last"),
    "critical --insert 4 --among any": ("changed", "last"),
    "critical --remove 4 --compare": ("changed_pct", "each"),
    "spread --method greedy --count 2 --runs 2000": ("reached_pct", "last"),
    "collapse": ("cost", "sum"),
}
"""With the column that scores the answer, and how."""
EXACT_CALLS = [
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
]
HEURISTIC_CALLS = {
    "critical(remove=4)": ("changed", "last"),
    "critical(insert=4, among='any')": ("changed", "last"),
    "critical(remove=4, compare=True)": ("changed_pct", "each"),
    "spread(['greedy'], count=2, runs=2000)": ("reached_pct", "last"),
    "seeds(count=2)": ("node", "count"),
    "collapse()": ("cost", "sum"),
    "collapse(node)": ("cost", "sum"),
}
STORING_COMMANDS = {
    "edits.csv": "critical --remove 3 --method rs_od -o edits.csv",
    "edits.json": "critical --insert 3 --among any --method degree --json -o edits.json",
    "seeds.csv": "spread --method degree --method kshell --count 2 --save-seeds seeds.csv",
    **{
        f"saved.{ending}": f"whatif --edits edits.csv --save-graph saved.{ending}"
        for ending in ("csv", "graphml", "gexf")
    },
    "deps.graphml": "deps -o deps.graphml",
    "node.gexf": "node {node} -o node.gexf",
}


@contextlib.contextmanager
def folder_for(sample):
    """Work in a new folder with the sample as `graph.txt`. Gives the names that the cases use."""
    network = nx.read_edgelist(SAMPLES / f"{sample}.txt")
    node = max(sorted(network), key=network.degree)
    names = {"node": node, "near": min(network[node]), "new": min(map(sorted, _gaps(network)))}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(SAMPLES / f"{sample}.txt", "graph.txt")
        for name, text in _FILES.items():
            Path(name).write_text(_filled(text, names))
        yield names


def _gaps(network):
    return ((u, v) for u in sorted(network)[:3] for v in nx.non_neighbors(network, u))


def _filled(text, names):
    return text.format(**{**names, "new": " ".join(names["new"])})


def output_of(line, names, *more, graph="graph.txt"):
    command, *rest = shlex.split(_filled(line, names))
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", newline=""), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([command, graph, *rest, *more])
    out.flush()
    assert status == 0, (line, err.getvalue())
    return out.buffer.getvalue().decode()


def _shortened(text):
    """A long text is frozen as its start and its checksum."""
    if len(text) <= _LONGEST_KEPT:
        return text
    return f"{text[:200]}... sha256 {hashlib.sha256(text.encode()).hexdigest()}"


def _scored(rows, column, how):
    """The columns, and scores that later versions may raise but not lower."""
    values = [row[column] for row in rows]
    if how == "each":
        scores = {f"{row['method']} {row['budget']}": row[column] for row in rows}
    elif how == "sum":
        scores = {"less the sum": -sum(filter(None, values))}
    else:
        scores = {how: values[-1] if how == "last" else len(values)}
    return {"columns": list(rows[0]), "scores": scores}


def answers(sample):
    with folder_for(sample) as names:
        result = coretui.analyze("graph.txt")

        def call(text):
            answer = eval(f"result.{text}", {"result": result, **names})
            return answer if isinstance(answer, dict) else list(answer)

        exact = {}
        for line in EXACT_COMMANDS:
            exact[line] = output_of(line, names)
            exact[f"{line} --json"] = output_of(line, names, "--json")
        exact |= {text: repr(call(text)) for text in EXACT_CALLS}
        heuristic = {text: _scored(call(text), *how) for text, how in HEURISTIC_CALLS.items()}
        for line, how in HEURISTIC_COMMANDS.items():
            heuristic[line] = _scored(json.loads(output_of(line, names, "--json")), *how)
            exact[f"{line}, header"] = output_of(line, names).partition("\n")[0]
        return {
            "exact": {case: _shortened(text) for case, text in exact.items()},
            "heuristic": heuristic,
            "info": json.loads(output_of("info --json", names)),
            "info()": json.loads(json.dumps(result.info())),
        }


def stored_files(sample):
    with folder_for(sample) as names:
        for line in STORING_COMMANDS.values():
            output_of(line, names)
        return {name: Path(name).read_text() for name in STORING_COMMANDS}


def readings(sample, files):
    """What stored files give when they are opened again."""
    with folder_for(sample) as names:
        found = {}
        for name, text in files.items():
            Path(name).write_text(text)
            if name.startswith("edits"):
                found[name] = output_of(f"whatif --edits {name}", names)
            elif name.startswith("seeds"):
                found[name] = output_of(f"spread --seeds {name}", names)
            else:
                found[name] = output_of("rank", names, graph=name)
        return {name: _shortened(text) for name, text in found.items()}


def surface():
    """Every command's flags, and every public function's parameters with their defaults."""
    commands = typer.main.get_command(app).commands
    members = {
        f"{owner.__name__}.{name}": member
        for owner in (coretui.Result, coretui.Table)
        for name, member in vars(owner).items()
        if inspect.isfunction(member) and name[0] != "_" and name not in ("csv", "json")
    }
    return {
        "flags": {
            name: sorted(
                flag
                for each in command.params
                for flag in (*each.opts, *each.secondary_opts)
                if flag.startswith("-")
            )
            for name, command in commands.items()
        },
        "parameters": {
            name: [
                f"{each.kind.name} {each.name}={each.default!r}"
                for each in inspect.signature(function).parameters.values()
            ]
            for name, function in {
                "read": coretui.read,
                "analyze": coretui.analyze,
                **members,
            }.items()
        },
    }


if __name__ == "__main__":
    stored = {sample: stored_files(sample) for sample in ("bowtie", "karate")}
    frozen = {
        "surface": surface(),
        "answers": {sample: answers(sample) for sample in SAMPLE_NAMES},
        "stored": stored,
        "readings": {sample: readings(sample, files) for sample, files in stored.items()},
    }
    print(json.dumps(frozen, indent=1))
