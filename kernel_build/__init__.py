"""Compiles all kernels into one shared library, when the package is built on Linux.

    python -m kernel_build           builds the library, or the part of it that is stale
    python -m kernel_build.record    records the kernels' signatures again

`library` leads the build. It reads the `signatures`, has `objects` compile the kernels of each
package, each with an entry from `entries`, and has `linking` join them. `hook` runs all that for
pip. None of this is installed; `coretui.runtime.kernel_library` loads the result.
"""
