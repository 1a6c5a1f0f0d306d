"""Links object files into a shared library, with whichever linker this machine has.

pip's hook imports this before the package's own libraries are installed, so it uses none.
"""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

PORTABLE_LINKER = "ziglang>=0.13"
"""The package that links where the machine cannot. It is large, so it is asked for only then."""

_LINKERS = ("ld", "ld.lld", "ld.gold")


def system_linker() -> str | None:
    """Return the path of this machine's linker, or None if it has none."""
    return next(filter(None, map(shutil.which, _LINKERS)), None)


def link(objects: Sequence[Path], library: Path) -> None:
    """Make a shared library of the objects.

    It names no other library. Its few outside functions, such as `log` and `memset`, come from
    the Python process that loads it, so it asks for no particular version of the C library.
    """
    linker = system_linker()
    command = [linker] if linker else [sys.executable, "-m", "ziglang", "ld.lld"]
    command += ["-shared", "--strip-all", "-z", "noexecstack", "-o", str(library)]
    subprocess.run([*command, *map(str, objects)], check=True)
