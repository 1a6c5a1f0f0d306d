"""How much memory this process may use, so that too large a request is refused, not killed."""

import os
import sys

from coretui.runtime import cgroups
from coretui.runtime.errors import InputError

_ASSUMED_BYTES = 64 * 2**30  # Where the system does not say.


def memory_limit() -> int:
    """Return the least of the machine's memory, a job's or container's limit and `ulimit`."""
    limits = [*cgroups.memory_limits(), address_space_limit() or 0]
    if sys.platform != "win32":
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    return min((limit for limit in limits if limit > 0), default=_ASSUMED_BYTES)


def address_space_limit() -> int | None:
    """Return the lower of `ulimit -v` and `-d`, which also count memory that is only reserved."""
    if sys.platform == "win32":
        return None
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit > 0), default=None)


def require_memory(needed: int, what: str, line: int | None = None) -> None:
    """Refuse work that needs more bytes than there are. `what` names it in the message."""
    limit = memory_limit()
    if needed > limit:
        amount = f"about {needed / 1e9:,.1f} GB" if needed < 10**18 else "exabytes"
        raise InputError(
            f"{what} would need {amount} of memory; there are {limit / 1e9:,.1f} GB", line=line
        )
