"""The command `compile`."""

from coretui.analysis.rehearsal import rehearse
from coretui.cli.console import notice
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel_cache import cache_folder


def compile_all() -> None:
    """Compile every kernel now, so that no first use waits for it.

    For all users of a machine or an image, set NUMBA_CACHE_DIR to a folder that they can read.
    """
    if cache_folder() is None:
        raise InputError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one")
    for subject in rehearse(Job(threads=1)):
        notice(f"compiling {subject}")
    notice(f"all kernels are in {cache_folder()}")
