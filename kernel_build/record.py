"""Records the signature of every kernel, by watching the calls of a rehearsal.

`make kernels` runs it. Do that after adding a kernel or changing what one takes, and commit
`signatures.json`.
"""

from collections.abc import Callable
from typing import Any
from unittest.mock import patch

from coretui.analysis.rehearsal import rehearse
from coretui.runtime.job import Job
from coretui.runtime.kernel import Compiled
from kernel_build.signatures import SIGNATURES_FILE, Signatures, save_signatures, spell


def record(announce: Callable[[str], object]) -> Signatures:
    """Rehearse, announcing each subject, and return the signatures. Refuse a kernel with two."""
    signatures: Signatures = {}
    plain_call = Compiled.__call__

    def watched_call(kernel: Compiled, *arguments: Any) -> Any:
        signature = [spell(argument) for argument in arguments]
        first = signatures.setdefault(kernel.name, signature)
        if signature != first:
            raise TypeError(f"{kernel.name} has two signatures:\n{first}\n{signature}")
        return plain_call(kernel, *arguments)

    with patch.object(Compiled, "__call__", watched_call):
        for subject in rehearse(Job(threads=1)):
            announce(subject)
    return signatures


if __name__ == "__main__":
    recorded = record(lambda subject: print(f"rehearsing {subject}"))
    save_signatures(recorded)
    print(f"{len(recorded)} signatures are in {SIGNATURES_FILE}")
