"""Write the files of sample_graphs/ again."""

import random
from datetime import date, timedelta
from itertools import combinations
from pathlib import Path

import networkx as nx

from coretui.readers.demo import collaborations, demo_text

FOLDER = Path(__file__).parent.parent / "sample_graphs"
BOWTIE = [("a", "b"), ("a", "m"), ("b", "m"), ("c", "d"), ("c", "m"), ("d", "m")]
GENERATED = sorted(collaborations(3000, 12, 0.95, seed=2023).projects)
SAMPLES = {
    "karate.txt": (
        "Zachary's karate club (W. W. Zachary, 1977), as networkx ships it",
        nx.karate_club_graph().edges,
    ),
    "lesmis.txt": (
        "Characters who meet in Les Miserables (D. E. Knuth, 1993), as networkx ships it",
        nx.les_miserables_graph().edges,
    ),
    "bowtie.txt": ("Two triangles: m has Core Strength 3, yet two edges drop it", BOWTIE),
    "generated.txt": ("Overlapping teams, made by scripts/make_samples.py", GENERATED),
}

for name, (title, edges) in SAMPLES.items():
    (FOLDER / name).write_text(f"# {title}\n" + "".join(f"{u} {v}\n" for u, v in edges))

(FOLDER / "demo.gdf").write_text(demo_text())

chance = random.Random(7)
teams = ["Design", "Field sales", "Legal", "Platform", "Research", "Support"]
handles = chance.sample(sorted({u for u, _ in GENERATED}), 120)
team_of = dict(enumerate(chance.choices(teams, [2, 4, 1, 4, 3, 3], k=len(handles)), 101))
people = [
    f"{id},{handles[id - 101]},{team},{chance.randint(2012, 2023)}" for id, team in team_of.items()
]
(FOLDER / "people.csv").write_text("\n".join(["id,name,team,joined", *people, ""]))

activity = {id: chance.paretovariate(1.6) for id in team_of}
messages = []
for day in sorted(chance.choices(range(180), k=900)):
    (sender,) = chance.choices(list(activity), list(activity.values()))
    stays_in_team = chance.random() < 0.8
    others = [
        id for id in team_of if id != sender and (team_of[id] == team_of[sender]) == stays_in_team
    ]
    (recipient,) = chance.choices(others, [activity[id] for id in others])
    for u, v in [(sender, recipient), (recipient, sender)][: 1 + (chance.random() < 0.5)]:
        messages.append(f"{date(2024, 1, 1) + timedelta(day)},{u},{v},{chance.randint(3, 400)}")
(FOLDER / "messages.csv").write_text("\n".join(["date,sender,recipient,words", *messages, ""]))

# In the layout of a STRING export. One family interacts only within itself.
chance = random.Random(11)
complexes = collaborations(260, 5, 0.98, seed=5).projects
symbol = {
    name: f"{name[:4].upper()}{at % 9 + 1}"
    for at, name in enumerate(sorted(set().union(*complexes)))
}
assert len(set(symbol.values())) == len(symbol)
scores = {
    (symbol[u], symbol[v]): min(0.999, 0.3 + 0.1 * times + 0.5 * chance.random())
    for (u, v), times in sorted(complexes.items())
}
family = [f"ZYX{number}" for number in range(1, 12)]
scores |= {pair: chance.uniform(0.85, 0.999) for pair in combinations(family, 2)}
rows = [f"{u}\t{v}\t{score:.3f}" for (u, v), score in scores.items()]
(FOLDER / "proteins.tsv").write_text("\n".join(["#node1\tnode2\tcombined_score", *rows, ""]))
