"""Run the app and every command of an installed coretui, outside the checkout.

    python scripts/check_install.py path/to/bin/coretui

It fails if that coretui has a command which is not run here. It needs only the standard library,
and a POSIX system for the app's terminal.
"""

import os
import pty
import select
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BOWTIE = "a b\na m\nb m\nc d\nc m\nd m\n"
"""The graph in g.txt: two triangles that share the node m."""
APP_ARGUMENTS = ("--demo", "open g.txt")
"""The command lines that open the app."""
EXPECTED_OUTPUT = {
    "--version": "coretui ",
    "info g.txt --json": '"max_core": 2',
    "rank g.txt": "1,m,2,4,3,inf,4",
    "groups g.txt --by component": "1,5,2.0,2,0.8,1.0",
    "compare g.txt g.txt": "g.txt,5,6,2,5,0.8",
    "compare g.txt --split records": "1,5,6,2,5,0.8",
    "chance g.txt --runs 3": "max_core,2",
    "node g.txt m": "Core 2.",
    "deps g.txt --kind removal": "m,a",
    "critical g.txt --remove 2": ",5,100.0",
    "critical g.txt --insert 2 --among any": ",5,100.0",
    "critical g.txt --remove-nodes 1 --goal levels": "remove-node,m,,4,80.0,4",
    "harden g.txt --insert 1": "1,insert,",
    "whatif g.txt --remove a b": "a,2,1",
    "spread g.txt --method greedy --beta 1 --steps 2": "greedy,2,100.0",
    "collapse g.txt m": "m,2,3,2,true",
    "stability g.txt --remove 0 --runs 2": "m,2,1.0",
    "rank g.txt --plot degree": "4,1,degree=4",
    "map g.txt": "1,,2,5,4",
    "report g.txt --budget 0 -o -": "prefers-color-scheme",
    "report g.txt -o -": "prefers-color-scheme",
    "compile": "",
}
"""The other command lines, each with a text that its standard output must contain."""
# This only guards against a hang: where numba compiles, a busy machine is slow.
PATIENCE_SECONDS = 300


def commands_of(program: str) -> set[str]:
    """Return the names of the program's commands, as its shell completion offers them."""
    request = {"_CORETUI_COMPLETE": "complete_bash", "COMP_WORDS": "coretui ", "COMP_CWORD": "1"}
    done = subprocess.run([program], capture_output=True, text=True, env=os.environ | request)
    commands = set(done.stdout.split())
    if "rank" not in commands:
        sys.exit(f"completion does not list the commands:\n{done.stdout}{done.stderr}")
    return commands


def require_a_case_for_each(commands: set[str]) -> None:
    covered = {arguments.split()[0] for arguments in (*APP_ARGUMENTS, *EXPECTED_OUTPUT)}
    if missing := commands - covered:
        sys.exit(f"add a case to EXPECTED_OUTPUT in {__file__} for: {', '.join(sorted(missing))}")


def check_command(program: str, arguments: str, expected: str) -> None:
    done = subprocess.run([program, *arguments.split()], capture_output=True, text=True)
    if done.returncode != 0 or expected not in done.stdout:
        sys.exit(f"coretui {arguments}: expected {expected!r}\n{done.stdout}{done.stderr}")


def check_app(program: str, arguments: str) -> None:
    """Open the app in a pseudo-terminal, wait until it is ready, and quit it with q."""
    our_end, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    environment["XDG_STATE_HOME"] = os.path.abspath("state")
    command = [program, *arguments.split()]
    app = subprocess.Popen(
        command, stdin=terminal, stdout=terminal, stderr=terminal, env=environment
    )
    output = b""
    has_sent_quit = False
    deadline = time.monotonic() + PATIENCE_SECONDS
    while app.poll() is None and time.monotonic() < deadline:
        is_readable, _, _ = select.select([our_end], [], [], 0.1)
        if is_readable:
            output += os.read(our_end, 1 << 16)
        if b"ready" in output and not has_sent_quit:
            os.write(our_end, b"q")
            has_sent_quit = True
    app.kill()
    if app.wait() != 0 or b"max core" not in output:
        sys.exit(f"coretui {arguments} failed:\n{output[-2000:].decode(errors='replace')}")


def main(program: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("g.txt").write_text(BOWTIE)
        commands = commands_of(program)
        require_a_case_for_each(commands)
        for arguments in APP_ARGUMENTS:
            check_app(program, arguments)
        for arguments, expected in EXPECTED_OUTPUT.items():
            check_command(program, arguments, expected)
    print(f"{program}: the demo, completion and all {len(commands)} commands work")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
