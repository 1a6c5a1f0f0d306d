"""The fast writer of CSV, TSV and JSON, against one that spells each cell by itself."""

import json
import math
import random

import numpy as np
import pytest

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.rank import RankRequest
from coretui.export import table_lines
from coretui.export.guard import Guard
from coretui.export.tables import as_table
from coretui.graph.names import guard_formula
from coretui.readers.source.own_tables import quoted, quoting_pattern
from coretui.report.ranking import ranking_table
from coretui.report.table import NodeCells, ResultTable
from coretui.runtime.job import Job

SEPARATORS = {"csv": ",", "tsv": "\t"}
ALPHABET = "aZ07e.é字😀_'\"=+-@#%,;\t\n\r\0\x1c\x85\xa0\u2028\u3000\ufeff "


def written(table, form="csv", raw_names=False, threads=1):
    return "".join(as_table(table, form, raw_names, threads).pieces)


def slow_cell(value, form, raw_names):
    if form == "json":
        is_finite = not isinstance(value, float) or math.isfinite(value)
        return json.dumps(value if is_finite else None)
    if value is None or value != value:
        return ""
    if not isinstance(value, str):
        return repr(value).lower()
    text = value if raw_names else guard_formula(value)
    return quoted(text) if quoting_pattern(SEPARATORS[form]).search(text) else text


def slow_values(cells):
    if isinstance(cells, NodeCells):
        return [cells.graph.names[node] if node >= 0 else None for node in cells.nodes]
    return cells.tolist()


def slowly_written(table, form="csv", raw_names=False):
    columns = map(slow_values, table.cells.values())
    titles, *rows = (
        [slow_cell(value, form, raw_names) for value in row]
        for row in (table.cells, *zip(*columns, strict=True))
    )
    if form != "json":
        return "".join(SEPARATORS[form].join(row) + "\n" for row in (titles, *rows))
    objects = [", ".join(map(": ".join, zip(titles, row, strict=True))) for row in rows]
    return "[" + ",".join("\n{" + text + "}" for text in objects) + "\n]\n"


def random_texts(count):
    rng = random.Random(count)
    return ["".join(rng.choices(ALPHABET, k=rng.randrange(5))) for _ in range(count)]


def test_floats_are_spelled_as_by_repr():
    rng = np.random.default_rng(1)
    powers = 10.0 ** np.arange(-8, 24)
    decimals = [
        rng.integers(10**digits, size=200) / 10**places
        for digits in range(1, 18)
        for places in range(9)
    ]
    special = [0.0, math.inf, math.nan, 5e-324, 999_999_999.999999, 0.000099, 1 / 3, 0.1 + 0.2]
    short = np.concatenate([powers, special, *decimals])
    any_bits = np.frombuffer(rng.bytes(8 * 3000), np.float64)
    beside = np.concatenate([powers, short[::10]])
    floats = np.concatenate(
        [short, -beside, np.nextafter(beside, 0), np.nextafter(beside, math.inf), [-0.0], any_bits]
    )
    expected = ["" if math.isnan(value) else repr(value) for value in floats.tolist()]
    assert written(ResultTable({"x": floats})).splitlines() == ["x", *expected]


@pytest.mark.parametrize("dtype", ["int8", "uint8", "int32", "uint32", "int64", "uint64", ">i4"])
def test_integers_are_spelled_as_by_repr(dtype):
    limits = np.iinfo(dtype)
    near_powers = [
        sign * 10**power + step for sign in (1, -1) for power in range(20) for step in (-1, 0, 1)
    ]
    values = [limits.min, limits.max, *(n for n in near_powers if limits.min <= n <= limits.max)]
    table = ResultTable({"x": np.array(values, dtype)})
    assert written(table).splitlines() == ["x", *map(repr, values)]


@pytest.mark.parametrize("form", ["csv", "tsv", "json"])
@pytest.mark.parametrize("raw_names", [False, True])
def test_texts_are_escaped_as_one_by_one(form, raw_names):
    table = ResultTable({"=%s,": np.array([*random_texts(5000), ""], object)})
    assert written(table, form, raw_names) == slowly_written(table, form, raw_names)


@pytest.mark.parametrize("form", ["csv", "tsv", "json"])
@pytest.mark.parametrize("rows", [0, 1, 7, 100])
@pytest.mark.parametrize("threads", [1, 3])
def test_any_columns_give_the_same_text_in_any_blocks(form, rows, threads, monkeypatch):
    monkeypatch.setattr(table_lines, "_BLOCK_ROWS", 7)
    rng = np.random.default_rng(rows)

    def nodes_named(*names):
        graph = coretui.analyze([names[:2], names[2:]]).graph
        return NodeCells(graph, rng.integers(-1, 4, size=(rows, 2))[:, 0])

    read_only = rng.integers(9, size=rows) / 3
    read_only.flags.writeable = False
    table = ResultTable(
        {
            "integer names": nodes_named(-5, 0, 17, 2**62),
            "padded names": nodes_named("007", "7", "+7", "-7"),
            "names": nodes_named("=1", "é,", "x" * 500, "b"),
            "thirds": read_only,
            "narrow": rng.random(rows, np.float32),
            "flag": rng.random(rows) < 0.5,
            "text": np.array(["a b", "@c", ""])[rng.integers(3, size=rows)],
            "mixed": rng.choice(np.array([None, 2, 0.5, -math.inf, True, "-x"], object), rows),
        }
    )
    assert written(table, form, threads=threads) == slowly_written(table, form)


def test_half_a_surrogate_pair_is_refused_and_leaves_no_file(tmp_path):
    table = ResultTable({"x": np.array(["é", "a\ud800"], object)})
    with pytest.raises(coretui.InputError, match="UTF-8 cannot hold"):
        Guard().write(str(tmp_path / "out.csv"), as_table(table, "csv"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("rows", [slice(None), slice(2, 5), slice(None, None, -2), slice(0)])
def test_a_slice_of_a_ranking_has_those_rows_of_every_column(rows):
    graph = coretui.analyze([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (6, 7)]).graph
    table = ranking_table(RankRequest().answer(Analysis(graph), Job()))
    copied = ResultTable(dict(table.cells))
    assert len(table[rows]) == len(copied[rows])
    assert written(table[rows]) == slowly_written(copied[rows])
