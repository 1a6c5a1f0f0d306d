"""The Node and Overview panes."""

import networkx as nx
from app_driver import WIDE, app_test, open_app
from helpers import BOWTIE, KARATE, LESMIS, run_cli, write_edges


@app_test
async def test_walking_there_and_back():
    async with open_app(LESMIS) as ui:
        start = ui.current_name
        await ui.press("enter", "j")
        assert ui.lines[1].split()[0] == start and "hold it up" in ui.prose
        neighbour = ui.current_name
        await ui.press("enter")
        assert ui.lines[1].split()[0] == neighbour
        await ui.press("escape")
        assert ui.lines[1].split()[0] == start and ui.current_name == neighbour
        await ui.press("escape")
        assert ui.app.current == "nodes"


@app_test
async def test_going_to_a_name_and_its_lists():
    async with open_app(BOWTIE) as ui:
        await ui.press("2", "/")
        await ui.answer("nobody")
        assert "nobody" in ui.prose and len(ui.app.screen_stack) == 2
        await ui.answer("a")
        assert "Exactly 2 neighbours hold it up" in ui.prose and "<> mutual" in ui.text
        assert "if removed" in ui.text
        await ui.press("tab")
        assert "if inserted" in ui.text
        await ui.press("tab")
        assert "corona" in ui.text
        await ui.resize(*WIDE)
        assert all(header in ui.text for header in ("if removed", "if inserted", "part"))


@app_test
async def test_a_large_window_cuts_no_name_or_column_of_the_lists():
    async with open_app(LESMIS, WIDE) as ui:
        await ui.press("2", "/")
        await ui.answer("Marius")
        assert "…" not in ui.text and "›" not in ui.text
        assert ui.text.count("its core") == 5


@app_test
async def test_the_neighbourhood_exports_what_the_command_writes(tmp_path):
    async with open_app(LESMIS) as ui:
        name = ui.current_name
        await ui.press("enter")
        for ending in ("csv", "graphml"):
            await ui.press("e", "enter")
            from_app = tmp_path / f"app.{ending}"
            from_command = tmp_path / f"command.{ending}"
            await ui.answer(from_app)
            run_cli("node", LESMIS, name, "-o", from_command)
            assert from_app.read_bytes() == from_command.read_bytes()


@app_test
async def test_a_hub(tmp_path):
    path = write_edges(tmp_path / "star.txt", (("hub", leaf) for leaf in range(100_000)))
    async with open_app(path) as ui:
        await ui.press("enter", "G")
        assert "100,000 depend on it" in ui.text and ui.app.pane.grid.row == 99_999


@app_test
async def test_a_shell_filters_nodes_and_a_cascade_opens():
    cores = nx.core_number(nx.read_edgelist(KARATE))
    async with open_app(KARATE) as ui:
        await ui.press("5")
        assert "edgelist" in ui.text and "█" in ui.text
        await ui.press("tab", "j", "enter")
        names = ui.app.workspace.graph.names.take(ui.app.pane.ranking.nodes)
        assert set(names) == {name for name, core in cores.items() if core == 3}
        await ui.press("5", "tab", "enter")
        assert "lose any one and it drops" in ui.prose


@app_test
async def test_a_k_core_exports_as_a_graph(tmp_path):
    async with open_app(KARATE) as ui:
        await ui.press("5", "tab", "j", "e", "enter")
        assert "karate-3-core.graphml" in ui.text
        await ui.answer(tmp_path / "core.graphml")
    written = nx.read_graphml(tmp_path / "core.graphml")
    assert nx.utils.edges_equal(written.edges, nx.k_core(nx.read_edgelist(KARATE), 3).edges)
