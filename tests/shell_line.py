"""Runs a line that was made for a shell, without the time that starting Python takes."""

import os
import subprocess
import tempfile
from pathlib import Path

from helpers import run_cli

# It stands in for the program: it prints its arguments, with each pipe among them saved to a file.
_STAND_IN = r"""
coretui() {
    count=0
    for word in "$@"; do
        count=$((count + 1))
        case "$before $word" in
            "--edits -" | "--marks -" | "--seeds -") word="$LISTS/$count"; cat > "$word" ;;
            *" /dev/fd/"* | *" /proc/"*) cat "$word" > "$LISTS/$count"; word="$LISTS/$count" ;;
        esac
        printf '%s\0' "$word"
        before=$word
    done
}
"""


def run_line(line, *more_flags, shell="bash"):
    """Have a real shell read the line, run its command in this process, and return the output."""
    assert line.isprintable()
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "script")
        script.write_text(f"{_STAND_IN}\n{line}\n", encoding="utf-8")
        environment = os.environ | {"LISTS": folder}
        done = subprocess.run([shell, script], env=environment, capture_output=True, check=True)
        name, *words = map(os.fsdecode, done.stdout.split(b"\0")[:-1])
        outcome = run_cli(name, *more_flags, *words)
    assert outcome.status == 0, (line, outcome.err)
    return outcome.out
