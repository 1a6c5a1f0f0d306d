"""Write the files of sample_graphs/ again."""

from pathlib import Path

import networkx as nx

from coretui.readers.demo import demo_edges

FOLDER = Path(__file__).parent.parent / "sample_graphs"
BOWTIE = [("a", "b"), ("a", "m"), ("b", "m"), ("c", "d"), ("c", "m"), ("d", "m")]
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
    "generated.txt": ("The graph of `coretui --demo`, made by coretui/demo.py", demo_edges()),
}

for name, (title, edges) in SAMPLES.items():
    (FOLDER / name).write_text(f"# {title}\n" + "".join(f"{u} {v}\n" for u, v in edges))
