"""Turns the choice of versions to compare into JSON data for a workspace's file, and back."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from coretui.analysis.compare import CompareRequest, RecordVersions
from coretui.analysis.whatif import WhatIfRequest
from coretui.tui.state.paths import as_argument


def encode_versions(request: CompareRequest | None) -> dict[str, Any] | None:
    """Return the data for a choice of versions, or None if there is no choice.

    Paths become absolute, since the work may be resumed from another folder. The edits are not
    repeated here, because a comparison of edits is always about the present ones.
    """
    if request is None:
        return None
    return {
        "files": [os.path.abspath(path) for path in request.inputs],
        "records": asdict(request.records),
        "edits": request.edits is not None,
    }


def parse_versions(stored: Any) -> CompareRequest | None:
    """Return the choice that `encode_versions` stored. Raise an error if the data is damaged."""
    if stored is None:
        return None
    records = stored["records"]
    return CompareRequest(
        others=tuple(_from_working_folder(Path(path)) for path in stored["files"]),
        records=RecordVersions(**records | {"when": tuple(records["when"])}),
        edits=WhatIfRequest() if stored["edits"] else None,
    )


def _from_working_folder(path: Path) -> str:
    """Shorten a path that lies in the working folder, since a version is named by its path."""
    try:
        return as_argument(str(path.relative_to(Path.cwd())))
    except (ValueError, OSError):
        return str(path)
