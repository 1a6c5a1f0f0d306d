"""Print the lowest version that pyproject.toml allows of each dependency, as pins for pip."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def lowest_pin(requirement: str) -> str:
    """Turn a requirement such as 'textual>=8.2.5,<9' into 'textual==8.2.5'."""
    return re.sub(r">=([\d.]+).*", r"==\1", requirement)


if __name__ == "__main__":
    project = tomllib.loads(PYPROJECT.read_text())["project"]
    for requirement in project["dependencies"]:
        # Those with a marker are for other systems than Linux.
        if ";" not in requirement:
            print(lowest_pin(requirement))
