import math

import numpy as np
import pytest
from helpers import LESMIS

import coretui
from coretui.analysis.rank import _stable_order

FILTERS = {
    "": lambda row: True,
    "core>=5 rs_od>0": lambda row: row["core"] >= 5 and row["rs_od"] > 0,
    "CORE = 2 and degree != 2": lambda row: row["core"] == 2 and row["degree"] != 2,
    "core<3,degree<=1 && exposure==1": lambda row: row["degree"] == row["exposure"] == 1,
    "rs_id=inf": lambda row: math.isinf(row["rs_id"]),
    "rs_id<5e-1": lambda row: row["rs_id"] < 0.5,
    "core>100": lambda row: False,
    "core=1 or core>7 degree<12": lambda row: (
        row["core"] == 1 or (row["core"] > 7 and row["degree"] < 12)
    ),
    "(core=1 | core>7) degree<12": lambda row: not 1 < row["core"] <= 7 and row["degree"] < 12,
    "node~MME or node='Javert'": lambda row: (
        "mme" in row["node"].lower() or row["node"] == "Javert"
    ),
    "abs(rs_id)<0,4": lambda row: row["rs_id"] < 0.4,
}


@pytest.mark.parametrize("text", FILTERS)
def test_a_filter_keeps_the_nodes_that_meet_every_condition(text):
    result = coretui.analyze(LESMIS)
    expected = [row["node"] for row in result.rank() if FILTERS[text](row)]
    assert result.rank(where=text).column("node") == expected


@pytest.mark.parametrize(
    "text",
    [
        "core",
        "core>",
        "core>x",
        "core=nan",
        "size>1",
        "5<core",
        "core>1 or",
        "f(1)",
        "(core>1",
        "core>1)",
        "()",
        "core>2020-01-01",
        "(" * 999,
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(coretui.InputError):
        coretui.analyze(LESMIS).rank(where=text)


def test_many_distinct_values_sort_as_a_stable_sort_would():
    values = np.random.default_rng(0).integers(0, 100_000, 200_000) / 7
    assert np.array_equal(_stable_order(values), np.argsort(values, kind="stable"))
