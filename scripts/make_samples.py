"""Write the files of sample_graphs/ again.

The manual and tests/released/ depend on their exact content. So do not change the seeds, or the
order in which random numbers are drawn.
"""

import random
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import combinations
from pathlib import Path

import networkx as nx

from coretui.readers.demo import collaborations, demo_text

FOLDER = Path(__file__).parent.parent / "sample_graphs"
BOWTIE = [("a", "b"), ("a", "m"), ("b", "m"), ("c", "d"), ("c", "m"), ("d", "m")]

TEAM_WEIGHTS = {
    "Design": 2,
    "Field sales": 4,
    "Legal": 1,
    "Platform": 4,
    "Research": 3,
    "Support": 3,
}
"""The teams' relative sizes."""
PEOPLE = 120
FIRST_ID = 101
CONVERSATIONS = 900
FIRST_DAY = date(2024, 1, 1)
DAYS = 180
CHANCE_WITHIN_TEAM = 0.8
CHANCE_OF_REPLY = 0.5
# The shape of a Pareto distribution: a few people write far more than the rest.
ACTIVITY_SHAPE = 1.6

ISOLATED_FAMILY = [f"ZYX{number}" for number in range(1, 12)]
"""Proteins that interact only with each other, and so form the innermost core on an island."""


def write_lines(name: str, lines: Iterable[str]) -> None:
    (FOLDER / name).write_text("".join(f"{line}\n" for line in lines))


def write_edge_list(name: str, title: str, edges: Iterable[tuple[object, object]]) -> None:
    write_lines(name, [f"# {title}", *(f"{u} {v}" for u, v in edges)])


def write_people(rng: random.Random, names: list[str]) -> dict[int, str]:
    """Write people.csv with some of these names, and return each person's team by their id."""
    chosen_names = rng.sample(names, PEOPLE)
    teams = rng.choices(list(TEAM_WEIGHTS), list(TEAM_WEIGHTS.values()), k=PEOPLE)
    team_of = dict(enumerate(teams, FIRST_ID))
    lines = ["id,name,team,joined"]
    for person, name in enumerate(chosen_names, FIRST_ID):
        lines.append(f"{person},{name},{team_of[person]},{rng.randint(2012, 2023)}")
    write_lines("people.csv", lines)
    return team_of


def write_messages(rng: random.Random, team_of: dict[int, str]) -> None:
    """Write messages.csv, a log in which people mostly write within their own team."""
    activity = {person: rng.paretovariate(ACTIVITY_SHAPE) for person in team_of}

    def choose_among(people: list[int]) -> int:
        return rng.choices(people, [activity[person] for person in people])[0]

    lines = ["date,sender,recipient,words"]
    for day in sorted(rng.choices(range(DAYS), k=CONVERSATIONS)):
        sender = choose_among(list(team_of))
        others = [person for person in team_of if person != sender]
        if rng.random() < CHANCE_WITHIN_TEAM:
            others = [person for person in others if team_of[person] == team_of[sender]]
        else:
            others = [person for person in others if team_of[person] != team_of[sender]]
        recipient = choose_among(others)
        messages = [(sender, recipient)]
        if rng.random() < CHANCE_OF_REPLY:
            messages.append((recipient, sender))
        for source, target in messages:
            words = rng.randint(3, 400)
            lines.append(f"{FIRST_DAY + timedelta(day)},{source},{target},{words}")
    write_lines("messages.csv", lines)


def write_proteins(rng: random.Random) -> None:
    """Write proteins.tsv in the layout of a STRING export.

    The proteins form overlapping complexes, and a pair that shares more of them scores higher.
    """
    shared_complexes = collaborations(260, 5, 0.98, seed=5).projects
    names = sorted({name for pair in shared_complexes for name in pair})
    symbol = {name: f"{name[:4].upper()}{index % 9 + 1}" for index, name in enumerate(names)}
    assert len(set(symbol.values())) == len(symbol), "two proteins have the same symbol"

    scores = {}
    for (u, v), shared in sorted(shared_complexes.items()):
        scores[symbol[u], symbol[v]] = min(0.999, 0.3 + 0.1 * shared + 0.5 * rng.random())
    for pair in combinations(ISOLATED_FAMILY, 2):
        scores[pair] = rng.uniform(0.85, 0.999)
    rows = [f"{u}\t{v}\t{score:.3f}" for (u, v), score in scores.items()]
    write_lines("proteins.tsv", ["#node1\tnode2\tcombined_score", *rows])


def main() -> None:
    write_edge_list(
        "karate.txt",
        "Zachary's karate club (W. W. Zachary, 1977), as networkx ships it",
        nx.karate_club_graph().edges,
    )
    write_edge_list(
        "lesmis.txt",
        "Characters who meet in Les Miserables (D. E. Knuth, 1993), as networkx ships it",
        nx.les_miserables_graph().edges,
    )
    write_edge_list(
        "bowtie.txt", "Two triangles: m has Core Strength 3, yet two edges drop it", BOWTIE
    )
    generated = sorted(collaborations(3000, 12, 0.95, seed=2023).projects)
    write_edge_list(
        "generated.txt", "Overlapping teams, made by scripts/make_samples.py", generated
    )
    (FOLDER / "demo.gdf").write_text(demo_text())

    rng = random.Random(7)
    team_of = write_people(rng, names=sorted({u for u, _ in generated}))
    write_messages(rng, team_of)
    write_proteins(random.Random(11))


if __name__ == "__main__":
    main()
