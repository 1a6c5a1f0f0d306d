"""Tests of what only a real pseudo-terminal shows: signals, escape codes and piped input."""

import base64
import gzip
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from helpers import LESMIS, run_process
from terminal_driver import PATIENCE_SECONDS, launch

from coretui.tui.state.storage import state_folder

termios = pytest.importorskip("termios")


def tour(terminal):
    """Visit two panes, help and the export dialog, and stop in an input."""
    terminal.see("ready")
    for keys, text in [
        ("\r", "hold it up"),
        ("5", "Shells"),
        ("?", "Keys in Overview"),
        ("?e", "Export"),
        ("\r", "File"),
    ]:
        terminal.send(keys)
        terminal.see(text)


def test_start_copy_resize_and_quit():
    with launch(LESMIS) as terminal:
        terminal.see("ready")
        terminal.send("/Valjean")
        terminal.see("1 match ")
        terminal.send("\ry")
        terminal.until(lambda: b"\x1b]52;c;" + base64.b64encode(b"Valjean") in terminal.output)
        termios.tcsetwinsize(terminal.far, (8, 40))
        terminal.see("too small")
        terminal.send("q")
        assert terminal.exit_status() == 0
        terminal.assert_restored()


def test_piped_input_leaves_the_keyboard_alive():
    with launch("-", stdin=subprocess.PIPE) as terminal:
        terminal.see("Reading stdin")
        with terminal.process.stdin as pipe:
            pipe.write(gzip.compress(LESMIS.read_bytes()))
        terminal.see("77 nodes")
        terminal.send("jq")
        assert terminal.exit_status() == 0


@pytest.mark.parametrize(
    ("flags", "locale"), [(["--ascii"], "C.UTF-8"), ([], "C"), ([], "xx_XX.ISO-8859-1")]
)
def test_seven_bit_output(flags, locale):
    with launch(LESMIS, *flags, LANG=locale) as terminal:
        terminal.see("Valjean")
        if flags:
            tour(terminal)
        assert terminal.output.isascii() and b"\\u" not in terminal.output


@pytest.mark.parametrize("variables", [{}, {"NO_COLOR": "1"}], ids=["16 colours", "NO_COLOR"])
def test_no_colour_assumes_a_background_and_an_idle_app_is_silent(variables):
    with launch(LESMIS, **variables) as terminal:
        tour(terminal)
        sequences = re.findall(rb"\x1b\[([\d;]+)m", terminal.output)
        codes = {int(code) for sequence in sequences for code in sequence.split(b";")}
        red_magenta_cyan = set() if variables else {31, 35, 36}
        assert {code for code in codes if code >= 30} <= {39, 49, *red_magenta_cyan}
        # In an input, where a cursor would blink. A late frame only delays the silence.
        assert any(not terminal.read(1.2) for _ in range(20))


@pytest.mark.skipif(not shutil.which("bash"), reason="needs a shell with job control")
def test_suspend_and_resume():
    script = 'set -m; "$@"; echo suspended; read; fg'
    with launch(LESMIS, shell=[shutil.which("bash"), "-c", script, "bash"]) as terminal:
        terminal.see("ready")
        terminal.send("\x1a")
        terminal.see("suspended")
        terminal.assert_restored()
        terminal.screen.reset()
        terminal.send("\n")
        terminal.see("q quit")
        terminal.send("5")
        terminal.see("Shells")
        terminal.send("q")
        assert terminal.exit_status() == 0


def test_it_draws_although_stderr_is_redirected(tmp_path):
    with launch(LESMIS, shell=["/bin/sh", "-c", '"$@" 2>"$0"', tmp_path / "log"]) as terminal:
        terminal.see("Valjean")
        terminal.send("q")
        assert terminal.exit_status() == 0 and (tmp_path / "log").read_text() == ""


def test_sigterm_restores_the_terminal():
    with launch("--demo") as terminal:
        terminal.see("q quit")
        terminal.process.terminate()
        assert terminal.exit_status() == 128 + signal.SIGTERM
        terminal.assert_restored()


@pytest.mark.parametrize("on_hangup", ["SIG_DFL", "SIG_IGN"])
def test_a_dropped_connection_ends_the_process(on_hangup):
    if on_hangup == "SIG_IGN" and sys.platform != "linux":
        pytest.skip("only on Linux does the app notice a hangup without the signal")
    with launch(LESMIS, on_hangup=on_hangup) as terminal:
        terminal.see("q quit")
        os.close(terminal.near)
        terminal.near = None
        assert terminal.process.wait(PATIENCE_SECONDS) != 0


def test_work_outlives_a_killed_process():
    with launch(LESMIS) as terminal:
        terminal.see("ready")
        terminal.send("r")
        terminal.until(
            lambda: any(
                "remove-node" in path.read_text() for path in state_folder().rglob("*.json")
            )
        )
    with launch(LESMIS) as terminal:
        terminal.see("Resumed, 1 edit")


def test_a_bad_file_is_reported_after_quitting(tmp_path):
    with launch(tmp_path / "missing.txt") as terminal:
        terminal.see("no such file")
        terminal.send("q")
        assert terminal.exit_status() == 1
        assert b"coretui: " in terminal.output.rpartition(b"[?1049l")[2]


@pytest.mark.parametrize("options", [[], ["--seed", 1]], ids=["short cut", "parsed"])
def test_without_a_terminal_it_points_to_rank(options):
    status, out, err = run_process(LESMIS, *options)
    assert (status, out) == (2, "") and f"coretui rank {LESMIS}" in err


def test_the_first_frame_needs_no_heavy_import():
    script = "import sys, coretui.cli.main, coretui.cli.interactive, coretui.tui.terminal;"
    outcome = run_process(command=[sys.executable, "-c", script + "print(*sys.modules)"])
    assert "textual" in outcome.out.split()
    assert not {"typer", "numpy", "numba", "networkx"} & set(outcome.out.split())
