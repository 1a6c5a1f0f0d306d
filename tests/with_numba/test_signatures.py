"""The recorded signatures are those of today's kernels."""

import json
import pkgutil
import sys
from importlib import import_module

import pytest
from helpers import SAMPLES, run_process

import coretui
from coretui.runtime.kernel import Compiled

RECORD = """
import json
from kernel_build.record import record
print(json.dumps(record(lambda subject: None)))
"""


@pytest.fixture(scope="module")
def committed():
    return json.loads((SAMPLES.parent / "kernel_build/signatures.json").read_text())


def test_a_rehearsal_gives_the_committed_signatures(committed):
    """If this fails, run `make kernels`."""
    outcome = run_process(command=[sys.executable, "-c", RECORD], cwd=SAMPLES.parent)
    assert outcome.status == 0, outcome.err
    assert json.loads(outcome.out) == committed


def test_every_kernel_has_a_signature(committed):
    """If this fails, have a request in `analysis/rehearsal.py` reach the kernel."""
    kernels = {
        value.name
        for module in pkgutil.walk_packages(coretui.__path__, "coretui.")
        if "__main__" not in module.name
        for value in vars(import_module(module.name)).values()
        if isinstance(value, Compiled) and not value.is_step
    }
    assert kernels == set(committed)
