"""What `compare` reads, refuses, says and shows."""

import subprocess
from itertools import combinations

import pytest
from helpers import COMMAND, KARATE, SAMPLES, run_cli, write_edges

import coretui
from coretui.cli.session import CommandSession
from coretui.readers import reading
from coretui.report.overview import a_k_core
from coretui.report.versions import MEANINGS

MESSAGES = SAMPLES / "messages.csv"
WEEKS = (MESSAGES, "--split", "date", "--every", "week")


def write_table(path, rows):
    lines = [",".join(map(str, row)) + "\n" for row in [("source", "target", "x"), *rows]]
    path.write_text("".join(lines))
    return path


def path_with(cells, tmp_path):
    """Write a path whose edges have these cells in the field `x`."""
    rows = [(f"a{at}", f"a{at + 1}", cell) for at, cell in enumerate(cells)]
    return write_table(tmp_path / "path.csv", rows)


@pytest.mark.parametrize(
    "arguments",
    [
        WEEKS,
        (*WEEKS, "--edges-where", "words>20", "--mutual", "--component", "largest"),
        (MESSAGES, "--when", "words<50", "--when", "date>=2024-02", "--per-node"),
        (MESSAGES, KARATE),
    ],
)
def test_each_file_is_read_once(arguments, monkeypatch):
    read = []
    graph_of = reading.graph_of

    def noting(document):
        read.append(document.source.name)
        return graph_of(document)

    monkeypatch.setattr(reading, "graph_of", noting)
    assert run_cli("compare", *arguments).status == 0
    assert read == [str(each) for each in arguments if each in (MESSAGES, KARATE)]


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """Make files that `-o` and `--figure` would both take, and check that they stay as they are."""
    monkeypatch.chdir(tmp_path)
    texts = {
        "first.svg": "a b\nb c\n",
        "later.svg": "a b\nb c\nc a\n",
        "nodes.svg": "id,team\na,x\nb,x\nc,y\n",
        "edits.svg": "action,source,target\nremove,a,b\n",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link.svg").symlink_to("later.svg")
    yield
    assert {name: (tmp_path / name).read_text() for name in texts} == texts


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize("flag", ["-o", "--figure"])
@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        ("later.svg", "first.svg"),
        ("later.svg", "later.svg"),
        ("later.svg", "link.svg"),
        ("later.svg --nodes nodes.svg", "nodes.svg"),
        ("--edits edits.svg", "edits.svg"),
    ],
)
def test_no_output_replaces_an_input(flag, arguments, output):
    outcome = run_cli("compare", "first.svg", *arguments.split(), flag, output)
    assert outcome.status
    assert "never written over" in outcome.err


@pytest.mark.usefixtures("inputs")
def test_no_output_replaces_a_later_version_that_comes_as_standard_input(tmp_path):
    command = [*COMMAND, "compare", "first.svg", "-", "-o", "later.svg"]
    with (tmp_path / "later.svg").open() as file:
        done = subprocess.run(command, stdin=file, capture_output=True, text=True)
    assert "never written over" in done.stderr


@pytest.mark.usefixtures("inputs")
@pytest.mark.parametrize("given", [str, coretui.read, coretui.analyze])
def test_a_table_in_python_replaces_no_later_version(given):
    table = coretui.analyze("first.svg").compare(given("later.svg"))
    with pytest.raises(coretui.InputError, match="never written over"):
        table.to_csv("later.svg")


@pytest.mark.parametrize(
    ("cells", "flags", "message"),
    [
        (range(1001), "--split x", "at most 1,000 versions can be compared, but 'x' has 1,001"),
        ([0, 5000], "--split x --every 1", "has 5,001 intervals; make --every larger"),
        ([1, 5000], "--split x --every 1e-320", "has countless intervals"),
        (["2000-01-01", "2010-01-01"], "--split x --every day", "has 3,654 days"),
        ([201, 202], "--split x --every year", "neither dates nor Unix times"),
        (["2024-01-01", "2024-01-02", "soon"], "--split x --every day", "4: 'x' is 'soon'"),
        (["2024-01-01", "2024-02-30"], "--split x --every day", "3: 'x' is '2024-02-30'"),
        (["2024-01-01 10:00:00", "2024-01-01 25:00:00"], "--split x --every day", "25:00:00'"),
        (["2024-01-01 10:00:00", "2024-01-01 10:00:0x"], "--split x --every day", "10:00:0x'"),
        (["0000-01-01", "0000-01-02"], "--split x --every week", "no date"),
        (["2024-01-01"], "--split x --every 7", "for dates, --every is one of"),
        (["", ""], "--split x --every day", "no record has a value of 'x'"),
        ([1, 2], "--split x --edges-where x>5", "no edge is left to split"),
        ([1, 2], "--split y", "no edge field 'y'"),
        ([1, 2], "--split x --every 0", "a number above 0"),
        (["a", "b"], "--split x --every half-span", "'x' is 'a', which is no date"),
        (["", ""], "--split x --every half-records", "no record has a value of 'x'"),
        ([1, 2], "--split x --every half", "half-span"),
        ([1, 2], "--every day", "--every needs --split"),
        ([1, 2], "--when x>1", "at least twice"),
        ([1, 2], "", "give one of"),
        ([1, 2], "other.csv --split x", "give just one of"),
        ([1, 2], "missing.csv", "missing.csv"),
        ([1, 2], "- -", "only once"),
        ([1, 2], "--when x>1 " * 1001, "at most 1,000 versions"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(cells, flags, message, tmp_path):
    outcome = run_cli("compare", path_with(cells, tmp_path), *flags.split())
    assert outcome.status
    assert message in outcome.err


@pytest.mark.parametrize(
    ("cells", "flags", "remark"),
    [
        ([1, 3], "--split x --every 1", "'2 to <3' has no edges."),
        ([1, 2], "--when x>5 --when x>6", "'x>5' and 'x>6' have no edges."),
        ([1, 1], "--split x", "only one version"),
        ([1, "", 2], "--split x", "1 record is in no version"),
        (["a", "b", "c"], "--split x", "in the order of their names"),
        (["2024-01-20", "2024-02-29"], "--split x --every month", "may be incomplete"),
        ([1, 2], "--split x", "includes the 67% with edges in only one"),
        ([1, 2, 2, 2], "--split x", "'2' has 3.0 times the edges of '1'"),
    ],
)
def test_remarks(cells, flags, remark, tmp_path):
    outcome = run_cli("compare", path_with(cells, tmp_path), *flags.split())
    assert outcome.status == 0
    assert remark in outcome.err


def test_unequal_halves_are_the_first_finding(tmp_path):
    path = path_with([1, 2, 3, 10], tmp_path)
    said = run_cli("compare", path, "--split", "x", "--every", "half-span").err
    assert said.index("The sizes differ") < said.index("grow with the graph") < said.index("1-core")
    assert "--every half-records" in said
    assert said.index("A node is vulnerable if") < said.index("are vulnerable")
    fair = run_cli("compare", path, "--split", "x", "--every", "half-records")
    assert "The sizes differ" not in fair.err and fair.rows[1]["changed_by_chance"]


def test_files_that_share_no_names(tmp_path):
    first = write_edges(tmp_path / "first.txt", ["ab", "bc"])
    second = write_edges(tmp_path / "second.txt", ["AB", "BC"])
    said = run_cli("compare", first, second).err
    assert "'first.txt' and 'second.txt' share no names" in said
    assert "like 'a' and 'A'" in said


def cliques(name, version):
    """Return the records of twenty cliques of four nodes."""
    pairs = list(combinations(range(4), 2))
    return [(f"{name}{at}-{u}", f"{name}{at}-{v}", version) for at in range(20) for u, v in pairs]


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (cliques("a", 1) + cliques("b", 2), "more nodes change than sampling"),
        (cliques("a", 1) + cliques("a", 2), "more alike than random samples"),
        (cliques("a", 1) + cliques("a", 2)[::30], "takes any growth or decline as given"),
    ],
)
def test_the_verdict_on_dealing(rows, verdict, tmp_path):
    path = write_table(tmp_path / "log.csv", rows)
    assert verdict in run_cli("compare", path, "--split", "x").err


def test_empty_versions_do_not_count_in_the_share_that_changed(tmp_path):
    path = write_table(tmp_path / "log.csv", cliques("a", 1) + cliques("a", 2) + cliques("a", 4))
    said = run_cli("compare", path, "--split", "x", "--every", 1).err
    assert "From one row to the next, 0% of the nodes" in said


@pytest.fixture
def shown(monkeypatch):
    """Return a function that gives the lines which a command prints on a terminal of some width."""
    monkeypatch.setattr(CommandSession, "is_for_people", True)

    def show(width, *arguments):
        monkeypatch.setenv("COLUMNS", str(width))
        outcome = run_cli(*arguments)
        assert outcome.status == 0, outcome.err
        return outcome.out.splitlines()

    return show


@pytest.mark.parametrize(("width", "tables"), [(80, 2), (160, 1)])
def test_a_terminal_shows_every_column_and_version(width, tables, shown):
    days = (*WEEKS[:-1], "day")
    names = coretui.analyze(MESSAGES).compare(split="date", every="day")["version"]
    lines = shown(width, "compare", *days)
    heads = [line for line in lines if line.startswith("version")]
    assert len(heads) == tables
    assert all(column.rpartition("_")[2] in " ".join(heads) for column in MEANINGS)
    below_chart = lines[lines.index(heads[0]) :]
    assert [line.split()[0] for line in below_chart if line.startswith("2024-")] == names * tables
    assert len(names) > 20


def test_long_paths_are_told_apart(shown, tmp_path):
    folder = tmp_path / ("long" * 20)
    folder.mkdir()
    paths = [write_edges(folder / name, ["ab", "bc"]) for name in ("old.txt", "new.txt")]
    starts = {line.partition(" ")[0] for line in shown(80, "compare", *paths)}
    assert {"old.txt", "new.txt"} <= starts


@pytest.mark.parametrize(
    "arguments", [("compare", *WEEKS), ("chance", KARATE, "--runs", 5)], ids=["compare", "chance"]
)
def test_written_numbers_are_flush_right(arguments, shown):
    lines = shown(160, *arguments)
    head = next(at for at, line in enumerate(lines) if line.startswith(("version", "measure")))
    title = lines[head].split()[1]
    end = lines[head].index(title) + len(title)
    assert all(line[end - 1] != " " for line in lines[head + 2 : head + 7])


@pytest.mark.parametrize(
    ("cells", "has_bars"),
    [("abc", True), ("12", True), ("123", False), (["2024-01", "2024-02", "2024-03"], False)],
)
def test_only_versions_in_an_order_get_a_line(cells, has_bars, shown, tmp_path):
    lines = shown(80, "compare", path_with(cells, tmp_path), "--split", "x", "--ascii")
    assert sum("####" in line for line in lines) == (len(cells) if has_bars else 0)


@pytest.mark.parametrize(("cells", "has_line"), [(["$a^$", "b", "c"], False), ("123", True)])
def test_the_figure_joins_only_versions_in_an_order(cells, has_line, tmp_path):
    figure = tmp_path / "figure.svg"
    outcome = run_cli("compare", path_with(cells, tmp_path), "--split", "x", "--figure", figure)
    assert outcome.status == 0
    assert ('id="legend_1"' in figure.read_text()) == has_line


def test_two_versions_name_who_moved_and_people_get_the_largest_change_first(tmp_path, monkeypatch):
    old = write_edges(tmp_path / "old.txt", [*combinations("abcd", 2), ("d", "e")])
    new = write_edges(tmp_path / "new.txt", combinations("bcdez", 2))
    assert "1 left ('a'); 2 entered ('z' and 'e')" in run_cli("compare", old, new).err
    monkeypatch.setattr(CommandSession, "is_for_people", True)
    lines = run_cli("compare", old, new, "--per-node").out.splitlines()
    assert [line.split()[0] for line in lines if "new.txt" in line][:3] == ["z", "a", "e"]


def test_the_article_before_a_core_follows_its_sound():
    numbers = (1, 8, 11, 18, 80, 110, 180, 800, 1100, 11000)
    with_an = [k for k in numbers if a_k_core(k).startswith("an ")]
    assert with_an == [8, 11, 18, 80, 800, 11000]
