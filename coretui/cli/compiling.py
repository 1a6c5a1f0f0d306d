"""The command `compile`."""

from coretui.analysis.rehearsal import rehearse
from coretui.cli.console import notice
from coretui.runtime.compiler import compiled_code_folder
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import require_numba
from coretui.runtime.kernel_library import NotBuilt, require_whole_library


def compile_all() -> None:
    """Compile every kernel now, so that no first use waits for it.

    On Linux the kernels are compiled when coretui is installed, and this only checks them.
    """
    try:
        require_whole_library()
    except NotBuilt as reason:
        require_numba(str(reason))
        notice(str(reason))
        _compile_with_numba()
    else:
        notice("all kernels were compiled when coretui was installed")


def _compile_with_numba() -> None:
    folder = compiled_code_folder()
    if folder is None:
        raise InputError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one")
    for subject in rehearse(Job(threads=1)):
        notice(f"compiling {subject}")
    notice(f"the compiled kernels are in {folder}")
