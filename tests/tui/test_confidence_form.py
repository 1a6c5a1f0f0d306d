"""Confidences in the app's noise form, in a resumed workspace, and in Python."""

import json

import networkx as nx
import pytest
from app_driver import WIDE, app_test, open_app
from helpers import SAMPLES, run_cli

import coretui
from coretui.measures.noise_level import Noise

PROTEINS = SAMPLES / "proteins.tsv"


async def set_noise(ui, *answers):
    await ui.press("c")
    for answer in answers:
        ui.app.focused.value = answer
        await ui.press("tab")
    await ui.press("enter")


@app_test
async def test_a_confidence_is_set_and_resumed():
    noise = Noise(runs=20, confidence="combined_score")
    async with open_app(PROTEINS, WIDE) as ui:
        await ui.press("5")
        await set_noise(ui, "5%", "0", "20", "combined_score")
        assert "edges kept by 'combined_score', 20 runs" in ui.prose
    async with open_app(PROTEINS, WIDE) as ui:
        assert ui.app.workspace.analysis.noise == noise
        await set_noise(ui, "10%")
        assert "not both" in ui.prose


@app_test
async def test_an_unusable_confidence_is_dropped_with_the_reason():
    async with open_app(PROTEINS, WIDE) as ui:
        await ui.press("5")
        await set_noise(ui, "", "0", "20", "nope")
        assert "no edge field 'nope'" in ui.prose
        assert ui.app.workspace.analysis.noise == Noise(runs=20)
        assert ui.app.workspace.is_ready("insertion")


def test_python_agrees_with_the_command():
    result = coretui.analyze(PROTEINS)
    noise = {"confidence": "combined_score", "runs": 20}
    command = "stability", PROTEINS, "--confidence", "combined_score", "--runs", 20
    outcome = run_cli(*command, "--json", "--with", "in_max_core")
    assert json.loads(outcome.out) == list(result.stability(**noise, with_="in_max_core"))
    curve = run_cli(*command, "--json", "--curve", "--with", "kept")
    assert json.loads(curve.out) == list(result.resilience(**noise, with_="kept"))
    assert f"high core ({result.predictors(**noise, with_core=True)['core']:.2f})" in outcome.err
    with pytest.raises(coretui.InputError, match="not both"):
        result.stability(remove=0.2, **noise)


def test_confidences_of_a_networkx_graph():
    network = nx.Graph([(1, 2, {"p": 1}), (2, 3, {"p": 0})])
    assert coretui.analyze(network).stability(confidence="p")["kept"] == [1, 1, 0]
