"""The entry point, and how the process ends. The commands are listed in `commands`."""

import errno
import gc
import os
import signal
import sys

from coretui.cli.console import fill_closed_streams, leave, notice
from coretui.runtime.errors import InputError, InstallationError


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    status = 0
    try:
        try:
            _dispatch(arguments)
        except SystemExit as request:
            status = int(request.code or 0)
        sys.stdout.flush()
    except (InputError, InstallationError) as error:
        notice(str(error), *getattr(error, "__notes__", ()))
        return 1
    except BrokenPipeError:
        return 0
    except MemoryError:
        notice("there is not enough memory for this graph")
        return 1
    except OSError as error:
        if error.errno == errno.EBADF:
            notice("standard output is closed")
        else:
            notice((error.strerror or str(error)).lower())
        return 1
    return status


def _dispatch(arguments: list[str]) -> None:
    """Open the app or run a command. It ends with SystemExit.

    The plain ways to open the app skip typer, whose import would delay the first frame.
    """
    rest = [argument for argument in arguments if argument not in ("--ascii", "--fresh")]
    if len(rest) == 1 and (rest[0] == "--demo" or _is_surely_a_graph(rest[0])):
        from coretui.cli.interactive import explore
        from coretui.tui.state.launch import Launch

        path = None if rest[0] == "--demo" else rest[0]
        launch = Launch(path, fresh="--fresh" in arguments)
        raise SystemExit(explore(launch, ascii_only="--ascii" in arguments))
    from coretui.cli.commands import dispatch

    dispatch(arguments)


def _is_surely_a_graph(argument: str) -> bool:
    """Say whether an argument can only be a graph. No command has a dot or a slash."""
    if argument.startswith("-"):
        return argument == "-" and not os.isatty(0)
    return "." in argument or os.sep in argument


def main() -> None:
    """Prepare the process, run its command line, and end it."""
    fill_closed_streams()
    # Nothing here needs BLAS, whose thread per core can exhaust a login node's limits at import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that all stay, so collecting among them would only cost time.
    gc.set_threshold(200_000, 20, 20)
    # KeyboardInterrupt can be swallowed inside the compiler, so signals end the process directly.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP.
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _leave_on_signal)
    leave(run(sys.argv[1:]))


def _leave_on_signal(number: int, frame: object) -> None:
    """End with the status that a shell gives a process that this signal killed."""
    leave(128 + number)
