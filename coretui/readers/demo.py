"""The demo: a seeded, made-up collaboration network with names, fields and weights."""

import random
from collections import Counter
from typing import NamedTuple

_SYLLABLES = [start + vowel for start in "bdfgklmnprstvz" for vowel in "aeiou"]
_FIELDS = ("Biology", "Physics", "Chemistry", "Medicine", "Geology", "History", "Music")


class Collaborations(NamedTuple):
    projects: Counter[tuple[str, str]]
    """How often each pair worked together."""
    field: dict[str, int]


def collaborations(nodes: int, fields: int, loyalty: float, seed: int) -> Collaborations:
    """Teams form one after another, of newcomers and of members who were busy before.

    `loyalty` is the chance that a member is from the team's own field.
    """
    # Only `random()` is promised to give the same numbers in every Python version.
    chance = random.Random(seed).random
    found = Collaborations(Counter(), {})

    def pick(choices: list[str]) -> str:
        return choices[int(chance() * len(choices))]

    def newcomer(field: int) -> str:
        while (name := "".join(pick(_SYLLABLES) for _ in range(3))) in found.field:
            pass
        found.field[name] = field
        return name

    busy = [[newcomer(field)] for field in range(fields)]
    while len(found.field) < nodes:
        field = int(chance() * chance() * fields)
        size = min(28, int(2 / (1 - chance()) ** 0.5))
        team = {pick(busy[field])}
        for _ in range(size - 1):
            kind = chance()
            pool = busy[field if kind < loyalty else int(chance() * fields)]
            team.add(newcomer(field) if kind < 0.4 else pick(pool))
        members = sorted(team)
        busy[field].extend(members)
        found.projects.update(
            (u, v) for u in members for v in members if u < v and (size < 5 or chance() < 0.85)
        )
    return found


def demo_text() -> str:
    """In GDF, which holds the nodes and the edges as two tables."""
    projects, field = collaborations(900, len(_FIELDS), loyalty=0.985, seed=2)
    lines = [
        "nodedef>name VARCHAR,field VARCHAR",
        *(f"{name},{_FIELDS[number]}" for name, number in sorted(field.items())),
        "edgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE",
        *(f"{u},{v},{weight}" for (u, v), weight in sorted(projects.items())),
    ]
    return "\n".join(lines) + "\n"
