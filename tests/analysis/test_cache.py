"""The cache finds out what each result depends on."""

import pytest
from helpers import FAMILIES, analysis_of

from coretui.analysis.base import Analysis
from coretui.analysis.columns import COLUMNS
from coretui.analysis.critical import PlanRequest
from coretui.analysis.settings import Settings
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.whatif.edits import Edit


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        ({}, set()),
        ({"trials": 3}, {"insertion"}),
        ({"candidates": 3}, {"insertion"}),
        ({"seed": 3}, {"insertion", "stability", "chance"}),
        ({"noise": Noise(0.2)}, {"stability"}),
    ],
)
def test_new_settings_keep_exactly_the_results_that_they_cannot_change(change, lost):
    before = analysis_of(FAMILIES["karate"].to_directed())
    for column in COLUMNS:
        column.values(before, Job())
    after = before.with_settings(Settings(**change))
    fresh = Analysis(before.graph, Settings(**change))
    for column in COLUMNS:
        assert column.is_ready(after) == (column.stage not in lost), column.name
        assert column.values(after, Job()).tolist() == column.values(fresh, Job()).tolist()


def test_an_answer_depends_on_what_it_read_of_an_edited_graph():
    analysis = analysis_of(FAMILIES["karate"])
    request = PlanRequest("insert", 2, "is_id", after=(Edit("remove", 0, 1),))
    plan = analysis.watch(lambda watched: request.answer(watched, Job()))
    assert plan.holds_for(analysis.with_settings(Settings(noise=Noise(0.2))))
    assert not plan.holds_for(analysis.with_settings(Settings(trials=3)))
    assert not plan.holds_for(analysis_of(FAMILIES["karate"]))
