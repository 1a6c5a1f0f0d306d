"""Makes the demo graph: a seeded, made-up collaboration network with names, fields and weights."""

import random
from collections import Counter
from itertools import combinations
from typing import NamedTuple

_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
_SYLLABLES_PER_NAME = 3
_FIELDS = ("Biology", "Physics", "Chemistry", "Medicine", "Geology", "History", "Music")

# These shape the made-up graph; changing any of them changes the demo and the manual's examples.
# Larger and tighter teams give higher cores, and more newcomers give more nodes of low degree.
_LARGEST_TEAM = 28
_NEWCOMER_CHANCE = 0.4
_LARGEST_COMPLETE_TEAM = 4
_PAIR_CHANCE_IN_LARGE_TEAM = 0.85


class Collaborations(NamedTuple):
    """A network of people who worked together."""

    projects: Counter[tuple[str, str]]
    """How often each pair worked together."""
    field: dict[str, int]
    """The number of each person's field of research."""


def collaborations(nodes: int, fields: int, loyalty: float, seed: int) -> Collaborations:
    """Grow a network, one team after another, until it has at least `nodes` people.

    A team has newcomers, and people who are drawn in proportion to their earlier teams. The higher
    `loyalty` is, from 0 to 1, the more of them are from the team's own field.
    """
    # Only `random()` is promised to give the same numbers in every Python version.
    chance = random.Random(seed).random
    projects: Counter[tuple[str, str]] = Counter()
    field_of: dict[str, int] = {}

    def pick(choices: list[str]) -> str:
        return choices[int(chance() * len(choices))]

    def newcomer(field: int) -> str:
        while True:
            name = "".join(pick(_SYLLABLES) for _ in range(_SYLLABLES_PER_NAME))
            if name not in field_of:
                field_of[name] = field
                return name

    # Each field's list has a person once for every team of that field that they were in.
    veterans = [[newcomer(field)] for field in range(fields)]
    while len(field_of) < nodes:
        field = int(chance() * chance() * fields)  # The product makes the first fields larger.
        size = min(_LARGEST_TEAM, int(2 / (1 - chance()) ** 0.5))  # A Pareto law, from 2 up.
        team = {pick(veterans[field])}
        for _ in range(size - 1):
            draw = chance()
            home_field = field if draw < loyalty else int(chance() * fields)
            if draw < _NEWCOMER_CHANCE:
                team.add(newcomer(field))
            else:
                team.add(pick(veterans[home_field]))
        members = sorted(team)
        veterans[field].extend(members)
        for pair in combinations(members, 2):
            if size <= _LARGEST_COMPLETE_TEAM or chance() < _PAIR_CHANCE_IN_LARGE_TEAM:
                projects[pair] += 1
    return Collaborations(projects, field_of)


def demo_text() -> str:
    """Return the demo graph in GDF, a format that holds the nodes and the edges as two tables."""
    projects, field_of = collaborations(900, len(_FIELDS), loyalty=0.985, seed=2)
    lines = [
        "nodedef>name VARCHAR,field VARCHAR",
        *(f"{name},{_FIELDS[field]}" for name, field in sorted(field_of.items())),
        "edgedef>node1 VARCHAR,node2 VARCHAR,weight DOUBLE",
        *(f"{u},{v},{weight}" for (u, v), weight in sorted(projects.items())),
    ]
    return "\n".join(lines) + "\n"
