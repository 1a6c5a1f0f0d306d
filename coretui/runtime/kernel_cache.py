"""Where the kernels that numba compiles at first use are kept between runs."""

import os
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_dir


def cache_folder(processor: str) -> Path | None:
    """Return the first writable folder for compiled code, or None if there is none.

    Each installation and processor has a folder of its own. Hosts that share a home must not share
    files: numba writes an index and its code in two steps, so two first runs could leave one's code
    under the other's index.
    """
    installation = f"{sys.prefix} {sys.version} {__file__} {os.stat(__file__).st_mtime_ns}"
    parts = (installation, processor)
    name = "-".join(f"{zlib.crc32(part.encode(errors='replace')):08x}" for part in parts)
    for root in _roots():
        folder = root / name
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _roots() -> Iterator[Path]:
    """Yield the places where the cache may live, the preferred one first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen:
        yield Path(chosen, "coretui")
    yield Path(user_cache_dir("coretui", appauthor=False))
    if sys.platform == "win32":
        yield Path(tempfile.gettempdir(), "coretui")  # Already private to the user.
        return
    # The cache holds code, so in a shared place only a folder closed to all others will do.
    with suppress(OSError):
        shared = Path(tempfile.gettempdir(), f"coretui-{os.getuid()}")
        shared.mkdir(mode=0o700, exist_ok=True)
        status = shared.lstat()
        is_closed = not status.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
        if stat.S_ISDIR(status.st_mode) and is_closed and status.st_uid == os.getuid():
            yield shared
