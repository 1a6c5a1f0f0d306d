"""The hook through which hatch, and so pip, builds the kernels into a wheel on Linux."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# hatch loads this file by its path, so the package around it cannot be imported otherwise.
sys.path.insert(0, str(Path(__file__).parent.parent))

from kernel_build.linking import PORTABLE_LINKER, system_linker

_BUILT_FILES = "/coretui/runtime/built/kernels.*"


class KernelBuildHook(BuildHookInterface):  # type: ignore[misc]
    """Compiles the kernels into the source tree, where an editable installation finds them too."""

    def dependencies(self) -> list[str]:
        """Return what the build needs on this machine, beyond `build-system.requires`."""
        if sys.platform == "linux" and system_linker() is None:
            return [PORTABLE_LINKER]
        return []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Build the library, and mark the wheel as one for this processor and any Python."""
        if sys.platform != "linux":
            return
        subprocess.run(
            [sys.executable, "-m", "kernel_build"], cwd=self.root, env=_environment(), check=True
        )
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False
        build_data["artifacts"].append(_BUILT_FILES)


def _environment() -> dict[str, str]:
    """Return this process's environment, without the settings that would change or stop a build.

    NUMBA_DISABLE_JIT and the like are meant for the user's own programs, and PYTHONSAFEPATH would
    hide the source tree.
    """
    ignored = ("NUMBA_", "PYTHONSAFEPATH")
    return {name: value for name, value in os.environ.items() if not name.startswith(ignored)}
