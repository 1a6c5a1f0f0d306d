"""The remarks that keep the tables of groups and of chance from misleading."""

from types import SimpleNamespace

import numpy as np
import pytest

from coretui.analysis.chance import ChanceRange
from coretui.report.chance import depth_remark
from coretui.report.groups import describe_all_groups


@pytest.mark.parametrize(
    ("sizes", "in_max_core", "opening", "is_even"),
    [
        ([13, 12, 5], [13, 11, 5], "The max core is nearly the whole graph: 29 of the 30", True),
        ([4, 2], [4, 2], "The max core is the whole graph", True),
        ([50, 50], [3, 1], "The max core has 4 of the 100", True),
        ([20, 80], [10, 0], "The max core has 10 of the 100", False),
        ([20], [10], "The max core has 10 of the 20", False),
    ],
)
def test_groups_are_set_beside_the_whole_max_core(sizes, in_max_core, opening, is_even):
    groups = SimpleNamespace(
        with_edge=np.array(sizes),
        without_edge=0,
        vulnerable_nodes=0,
        max_core_nodes=sum(in_max_core),
        max_core_share=np.array(in_max_core) / sum(in_max_core),
    )
    said = describe_all_groups(groups)
    assert said.startswith(opening)
    assert ("No group stands out" in said) == is_even


@pytest.mark.parametrize(
    ("by_chance", "ending"),
    [
        ((8, 9, 9), "an 8-core, but the copies' median max core is 9."),
        ((8, 8, 9), "some copies have another max core."),
        ((8, 8, 8), ""),
    ],
)
def test_max_cores_of_other_depths_are_pointed_out(by_chance, ending):
    profile = SimpleNamespace(edges=613, max_core=8)
    chance = SimpleNamespace(profile=profile, ranges={"max_core": ChanceRange(8, *by_chance)})
    remark = depth_remark(chance)
    assert remark.endswith(ending) and bool(remark) == bool(ending)
