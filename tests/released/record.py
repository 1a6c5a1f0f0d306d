"""Records what a version of coretui answers, in a form that can be frozen and compared.

    PYTHONPATH=tests python -m released.record COMMIT > tests/released/COMMIT.json

Run that once, with the released commit installed and its cases listed in cases.py. Nothing here
may use more than the commands and the names in `coretui.__all__`. Text that is meant for people,
such as notices and drawings, is not recorded, since any release may reword it.
"""

import contextlib
import hashlib
import inspect
import io
import json
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import networkx as nx
import typer.main
from released import cases

import coretui
from coretui.cli.commands import build_app
from coretui.cli.main import run

SAMPLES = Path(__file__).parents[2] / "sample_graphs"
# A longer answer is frozen as a checksum, which keeps the frozen files small enough to read.
_LONGEST_KEPT = 600
_INPUT_FILES = {"seeds.txt": "{node}\n{near}\n", "pairs.txt": "{new}\n"}
_INFO_FOR_PEOPLE = ("choices", "notes", "warnings")


@contextlib.contextmanager
def folder_for(sample):
    """Work in a new folder with the sample as `graph.txt`. Yield the names that the cases use."""
    network = nx.read_edgelist(SAMPLES / f"{sample}.txt")
    node = max(sorted(network), key=network.degree)
    names = {"node": node, "near": min(network[node]), "new": _first_missing_edge(network)}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(SAMPLES / f"{sample}.txt", "graph.txt")
        for name, text in _INPUT_FILES.items():
            Path(name).write_text(_filled(text, names))
        yield names


def _first_missing_edge(network):
    first_nodes = sorted(network)[:3]
    return min(sorted((u, v)) for u in first_nodes for v in nx.non_neighbors(network, u))


def _filled(text, names):
    return text.format(node=names["node"], near=names["near"], new=" ".join(names["new"]))


def _run(arguments):
    """Return what a command prints when it is piped. It must succeed."""
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="")
    err = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run(arguments)
    out.flush()
    assert status == 0, (arguments, err.getvalue())
    return out.buffer.getvalue().decode()


def output_of(line, names, *more, graph="graph.txt"):
    """Return the output of a case's command on a graph, with `more` arguments after it."""
    command, *rest = shlex.split(_filled(line, names))
    return _run([command, graph, *rest, *more])


def _shortened(text):
    """Return a short text as it is, and a long one as its start and its checksum."""
    if len(text) <= _LONGEST_KEPT:
        return text
    return f"{text[:200]}... sha256 {hashlib.sha256(text.encode()).hexdigest()}"


def _scored(rows, score):
    """Return an answer's columns, and scores that later versions may raise but not lower."""
    values = [row[score.column] for row in rows]
    if score.how == "each":
        scores = {f"{row['method']} {row['budget']}": row[score.column] for row in rows}
    elif score.how == "sum":
        scores = {"less the sum": -sum(filter(None, values))}
    elif score.how == "last":
        scores = {"last": values[-1]}
    else:
        scores = {"count": len(values)}
    return {"columns": list(rows[0]), "scores": scores}


def _plain(answer):
    """Return a table as a list of rows, and any other answer as it is."""
    return list(answer) if isinstance(answer, coretui.Table) else answer


def answers(release, sample):
    """Return the answers to a release's exact and heuristic cases on one sample graph."""
    listed = cases.CASES[release]
    exact = {}
    heuristic = {}
    with folder_for(sample) as names:
        result = coretui.analyze("graph.txt")

        def call(text):
            return _plain(eval(f"result.{text}", {"result": result, **names}))

        for line in listed.exact_commands:
            exact[line] = output_of(line, names)
            exact[f"{line} --json"] = output_of(line, names, "--json")
        for text in listed.exact_calls:
            exact[text] = repr(call(text))
        for text, score in listed.heuristic_calls.items():
            heuristic[text] = _scored(call(text), score)
        for line, score in listed.heuristic_commands.items():
            heuristic[line] = _scored(json.loads(output_of(line, names, "--json")), score)
            exact[f"{line}, header"] = output_of(line, names).partition("\n")[0]
        return {
            "exact": {case: _shortened(text) for case, text in exact.items()},
            "heuristic": heuristic,
            "info": json.loads(output_of("info --json", names)),
            "info()": json.loads(json.dumps(result.info())),
        }


def without_prose(info):
    """Return the output of `info`, with only the type of each part that is meant for people."""
    return info | {key: type(info[key]).__name__ for key in _INFO_FOR_PEOPLE}


def table_answers():
    """Return the answers to the cases that filter edges, join node tables and save tables."""
    exact = {}
    info = {}
    variables = {
        "analyze": coretui.analyze,
        "read": coretui.read,
        "nx": nx,
        "annotated": _annotated,
        "saved": _saved,
        "ignore": lambda stage, share: None,
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in cases.TABLE_SAMPLES:
            shutil.copy(SAMPLES / name, name)
        Path("ratings.csv").write_text(cases.RATINGS)
        for line in cases.TABLE_COMMANDS:
            for form in cases.TABLE_FORMS:
                exact[f"{line} --to {form}"] = _run([*shlex.split(line), "--to", form])
        for text in cases.TABLE_EXPRESSIONS:
            exact[text] = repr(_plain(eval(text, variables)))
        for line in cases.INFO_COMMANDS:
            info[line] = without_prose(json.loads(_run(shlex.split(line))))
    return {"exact": {case: _shortened(text) for case, text in exact.items()}, "info": info}


def _annotated(network, *columns):
    coretui.analyze(network).annotate(network, *columns)
    return list(network.nodes(data=True))


def _saved(table, path, **options):
    table.save(path, **options)
    return Path(path).read_bytes().decode()


def stored_files(release, sample):
    """Return the text of each file that a release's storing commands write."""
    commands = cases.CASES[release].storing_commands
    with folder_for(sample) as names:
        for line in commands.values():
            output_of(line, names)
        return {name: Path(name).read_bytes().decode() for name in commands}


def readings(sample, files):
    """Return what each stored file gives when it is opened again."""
    found = {}
    with folder_for(sample) as names:
        for name, text in files.items():
            Path(name).write_bytes(text.encode())
            if name.startswith("edits"):
                found[name] = output_of(f"whatif --edits {name}", names)
            elif name.startswith("seeds"):
                found[name] = output_of(f"spread --seeds {name}", names)
            else:
                found[name] = output_of("rank", names, graph=name)
    return {name: _shortened(text) for name, text in found.items()}


def surface():
    """Return every command's flags, and every public function's parameters with their defaults."""
    commands = typer.main.get_command(build_app()).commands
    functions = {"read": coretui.read, "analyze": coretui.analyze}
    for owner in (coretui.Result, coretui.Table):
        for name, member in vars(owner).items():
            if inspect.isfunction(member) and not name.startswith("_"):
                functions[f"{owner.__name__}.{name}"] = member
    return {
        "flags": {name: _flags_of(command) for name, command in commands.items()},
        "parameters": {name: _parameters_of(function) for name, function in functions.items()},
    }


def _flags_of(command):
    spellings = []
    for parameter in command.params:
        spellings += [*parameter.opts, *parameter.secondary_opts]
    return sorted(spelling for spelling in spellings if spelling.startswith("-"))


def _parameters_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [f"{each.kind.name} {each.name}={each.default!r}" for each in parameters]


def everything(release):
    """Return the content of a release's frozen file."""
    listed = cases.CASES[release]
    found = {sample: answers(release, sample) for sample in listed.samples}
    for answer in found.values():
        for key in ("info", "info()"):
            for part in _INFO_FOR_PEOPLE:
                del answer[key][part]
    stored = {sample: stored_files(release, sample) for sample in listed.storing_samples}
    return {
        "surface": surface(),
        "answers": found,
        "tables": table_answers(),
        "stored": stored,
        "readings": {sample: readings(sample, files) for sample, files in stored.items()},
    }


if __name__ == "__main__":
    print(json.dumps(everything(sys.argv[1]), indent=1))
