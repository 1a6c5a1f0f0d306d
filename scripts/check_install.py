"""Run the demo and every command of an installed coretui, outside the checkout.

    python scripts/check_install.py path/to/bin/coretui [--brief]

`--brief` leaves out the commands that compile for long. It needs only the standard library, and
a POSIX system for the demo's terminal.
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
EXPECTED = {
    "--version": "coretui ",
    "info g.txt --json": '"max_core": 2',
    "rank g.txt": "1,m,2,4,3,inf,4",
    "groups g.txt --by component": "1,5,2.0,2,0.8,1.0",
    "node g.txt m": "Core 2.",
    "deps g.txt --kind removal": "m,a",
    "critical g.txt --remove 2": ",5,100.0",
    "critical g.txt --insert 2 --among any": ",5,100.0",
    "critical g.txt --remove-nodes 1 --goal levels": "remove-node,m,,4,80.0,4",
    "whatif g.txt --remove a b": "a,2,1",
    "spread g.txt --method greedy --beta 1 --steps 2": "greedy,2,100.0",
    "collapse g.txt m": "m,2,3,2,true",
    "stability g.txt --remove 0 --runs 2": "m,2,1.0",
    "rank g.txt --plot degree": "4,1,degree=4",
    "map g.txt": "1,,2,5,4",
    "report g.txt --budget 0 -o -": "prefers-color-scheme",
    "report g.txt -o -": "prefers-color-scheme",
}
LONG_TO_COMPILE = ("critical", "collapse", "stability", "report g.txt -o")
COMPLETION = {"_CORETUI_COMPLETE": "complete_bash", "COMP_WORDS": "coretui ra", "COMP_CWORD": "1"}
PATIENCE_SECONDS = 300


def expect(program: str, arguments: str, wanted: str, **variables: str) -> None:
    command = [program, *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    if wanted not in done.stdout or (done.returncode and not variables):
        sys.exit(f"coretui {arguments}: expected {wanted!r}\n{done.stdout}{done.stderr}")


def try_demo(program: str) -> None:
    master, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    environment["XDG_STATE_HOME"] = os.path.abspath("state")
    app = subprocess.Popen(
        [program, "--demo"], stdin=terminal, stdout=terminal, stderr=terminal, env=environment
    )
    screen, deadline, asked_to_quit = b"", time.monotonic() + PATIENCE_SECONDS, False
    while app.poll() is None and time.monotonic() < deadline:
        if select.select([master], [], [], 0.1)[0]:
            screen += os.read(master, 1 << 16)
        if not asked_to_quit and b"ready" in screen:
            asked_to_quit = bool(os.write(master, b"q"))
    app.kill()
    if app.wait() or b"max core" not in screen:
        sys.exit(f"the demo failed:\n{screen[-2000:].decode(errors='replace')}")


def main(program: str, left_out: tuple[str, ...]) -> None:
    chosen = {line: wanted for line, wanted in EXPECTED.items() if not line.startswith(left_out)}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("g.txt").write_text(BOWTIE)
        try_demo(program)
        for arguments, wanted in chosen.items():
            expect(program, arguments, wanted)
        expect(program, "", "rank", **COMPLETION)
    print(f"{program}: the demo, completion and {len(chosen)} command lines work")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]), LONG_TO_COMPILE if "--brief" in sys.argv else ())
