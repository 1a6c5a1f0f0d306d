"""The demo: a seeded, made-up collaboration network with many shells."""

import random

_SYLLABLES = [start + vowel for start in "bdfgklmnprstvz" for vowel in "aeiou"]
_NODES = 3000
_FIELDS = 12


def demo_edges() -> list[tuple[str, str]]:
    """Teams form one after another, of newcomers and of members who were busy before."""
    # Only `random()` is promised to give the same numbers in every Python version.
    chance = random.Random(2023).random

    def pick(choices: list[str]) -> str:
        return choices[int(chance() * len(choices))]

    names: set[str] = set()

    def newcomer() -> str:
        while (name := "".join(pick(_SYLLABLES) for _ in range(3))) in names:
            pass
        names.add(name)
        return name

    fields = [[newcomer()] for _ in range(_FIELDS)]
    edges: set[tuple[str, str]] = set()
    while len(names) < _NODES:
        field = fields[int(chance() * chance() * _FIELDS)]
        size = min(28, int(2 / (1 - chance()) ** 0.5))
        team = {pick(field)}
        for _ in range(size - 1):
            kind = chance()
            pool = field if kind < 0.95 else fields[int(chance() * _FIELDS)]
            team.add(newcomer() if kind < 0.4 else pick(pool))
        members = sorted(team)
        field.extend(members)
        edges.update(
            (u, v) for u in members for v in members if u < v and (size < 5 or chance() < 0.85)
        )
    return sorted(edges)
