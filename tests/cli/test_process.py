"""What only a real process shows: pipes, signals and imports."""

import signal
import sys
from subprocess import PIPE, Popen

import pytest
from helpers import BOWTIE, COMMAND, GENERATED, LESMIS, run_cli, run_process

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes and signals")

_LIST_MODULES = """
import sys
from coretui.cli.main import run
assert not any([run(line.split("|")) for line in sys.argv[1:]])
print("\\n", *sys.modules)
"""


def modules_after(*lines):
    outcome = run_process(*lines, command=[sys.executable, "-c", _LIST_MODULES])
    assert outcome.status == 0, outcome.err
    return set(outcome.out.splitlines()[-1].split())


def test_help_loads_neither_numba_nor_textual():
    assert not modules_after("--help", "rank|--help", "--version") & {"numba", "textual"}


def test_the_list_of_commands_loads_none_of_them():
    assert not modules_after("--help", "--version") & {"numpy", "pydantic", "coretui.cli.rank"}


# Each of these takes milliseconds to import, and a ranking of an edge list has no use for it.
_NEEDLESS_FOR_RANK = (
    *("pydantic", "textual", "networkx", "rich.console", "coretui.tui", "coretui.report.chart"),
    *("coretui.whatif", "coretui.spread.methods", "coretui.export.answers"),
    *("coretui.analysis.chance", "coretui.analysis.overview", "coretui.analysis.subgraph"),
    *("coretui.measures.anchoring", "coretui.measures.collapse", "coretui.measures.stability"),
    *("coretui.measures.insertion.exact", "coretui.graph.comparisons", "coretui.readers.python"),
    *("numpy.ma", "zipfile", "coretui.export.workbook", "coretui.readers.survey"),
    *(f"coretui.readers.formats.{name}" for name in ("xml_stream", "gml", "node_link", "pajek")),
)


def test_a_plain_ranking_loads_only_what_it_needs():
    options = "--top|5|--by|core|--to|tsv|--seed|1"
    modules = modules_after(f"rank|{BOWTIE}", f"rank|{LESMIS}|{options}")
    assert modules.intersection(_NEEDLESS_FOR_RANK) == set()


def test_a_ranking_in_python_loads_no_other_question():
    script = "import coretui, sys; coretui.analyze(sys.argv[1]).rank(); print(*sys.modules)"
    modules = set(run_process(BOWTIE, command=[sys.executable, "-c", script]).out.split())
    assert "coretui.analysis.rank" in modules
    needless = {"typer", "coretui.report.chart", "coretui.analysis.harden", "coretui.api.questions"}
    assert modules & needless == set()


def test_headless_commands_load_neither_textual_nor_networkx():
    modules = modules_after(*(f"{command}|{BOWTIE}" for command in ("info", "rank", "deps")))
    assert "coretui.measures.removal" in modules
    assert not modules & {"textual", "networkx"}


def test_standard_input():
    outcome = run_process("rank", "-", stdin=LESMIS.read_bytes())
    assert outcome[:2] == (0, run_cli("rank", LESMIS).out)


def test_without_a_terminal_the_app_points_to_rank():
    status, out, err = run_process(BOWTIE)
    assert (status, out) == (2, "")
    assert "coretui rank" in err


@posix_only
def test_a_closed_pipe_is_quiet():
    with Popen([*COMMAND, "rank", GENERATED], stdout=PIPE, stderr=PIPE) as process:
        assert process.stdout.readline().startswith(b"rank,")
        process.stdout.close()
        assert process.stderr.read().decode() == run_cli("rank", GENERATED).err
    assert process.returncode == 0


@posix_only
def test_a_closed_pipe_is_no_error_for_a_report():
    with Popen([*COMMAND, "node", LESMIS, "Javert"], stdout=PIPE, stderr=PIPE) as process:
        process.stdout.close()
        assert b"Error" not in process.stderr.read()
    assert process.returncode == 0


@posix_only
def test_ctrl_c_exits_130_in_silence(tmp_path):
    with Popen(
        [*COMMAND, "rank", "-", "-o", tmp_path / "out.csv"],
        stdin=PIPE,
        stderr=PIPE,
        # A test run in the background would pass on that SIGINT is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"1 2\n" * 500_000)  # More than a pipe holds: it is reading now.
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (130, b"")
    assert not list(tmp_path.iterdir())


def in_shell(script, *arguments):
    """The script runs the command as "$@"."""
    return run_process(*arguments, command=["/bin/sh", "-c", script, "sh", *COMMAND])


@posix_only
@pytest.mark.parametrize(("name", "descriptor"), [("/dev/stdout", 1), ("/dev/fd/5", 5)])
def test_a_named_descriptor_is_added_to_not_replaced(tmp_path, name, descriptor):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    script = f'{{ "$@"; echo later >&{descriptor}; }} {descriptor}>>"{log}"'
    assert in_shell(script, "rank", BOWTIE, "-o", name).status == 0
    assert log.read_text() == f"earlier\n{run_cli('rank', BOWTIE).out}later\n"


@posix_only
def test_standard_output_may_not_lead_into_the_input(tmp_path):
    path = tmp_path / "g.txt"
    path.write_text("1 2\n")
    outcome = in_shell(f'"$@" >>"{path}"', "rank", path)
    assert outcome.status == 1 and path.read_text() == "1 2\n"


@posix_only
def test_closed_standard_streams(tmp_path):
    for command in ("rank", "info"):
        status, _, err = in_shell('"$@" >&-', command, BOWTIE)
        assert (status, err.splitlines()[-1]) == (1, "coretui: standard output is closed")
    expected = run_cli("rank", BOWTIE).out
    assert in_shell('"$@" 2>&- <&-', "rank", BOWTIE)[:2] == (0, expected)
    assert in_shell('"$@" >&- 2>&-', "rank", BOWTIE, "-o", tmp_path / "out.csv").status == 0
    assert (tmp_path / "out.csv").read_text() == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_many_threads_in_a_small_address_space():
    outcome = in_shell('ulimit -v 2000000; "$@"', "stability", LESMIS, "--threads", 128)
    assert outcome[:2] == (0, run_cli("stability", LESMIS).out)
