"""Rules that keep the package easy to change."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import coretui

PACKAGE = Path(coretui.__file__).parent
LAYERS = [
    *("__main__", "__init__", "api", "cli", "tui", "export", "report", "analysis"),
    *("whatif", "spread", "measures", "readers", "graph", "runtime"),
]
MODULES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts): ast.parse(file.read_bytes())
    for file in PACKAGE.rglob("*.py")
}


def imports():
    """(module, dotted name imported), also inside functions and for type checking only."""
    for module, tree in MODULES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import | ast.ImportFrom):
                stem = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((module, stem + alias.name) for alias in node.names)


def own_imports():
    """(module, module of ours that it imports)."""
    for module, name in imports():
        if name.startswith("coretui.") and name != "coretui.__version__":
            name = name.removeprefix("coretui.")
            yield module, name if name in MODULES else name.rpartition(".")[0]


def layer(module):
    return LAYERS.index(module.partition(".")[0])


def test_imports_point_down():
    assert [pair for pair in own_imports() if layer(pair[0]) > layer(pair[1])] == []


def test_no_modules_import_each_other_in_a_circle():
    needs = {module: set() for module in MODULES}
    for module, other in own_imports():
        needs[module].add(other)
    assert set(TopologicalSorter(needs).static_order()) == set(MODULES)


def test_what_has_one_home_is_imported_only_there():
    homes = {
        "textual": ("tui.",),
        "typer": ("cli.",),
        "numba": ("runtime.compiler", "runtime.prefetch"),
        "llvmlite": ("runtime.compiler", "runtime.prefetch"),
        "coretui.export.files.write_blocks": ("export.guard",),
    }
    wrong = [
        (module, name)
        for module, name in imports()
        for start, places in homes.items()
        if name.startswith(start) and not module.startswith(places)
    ]
    assert wrong == []


def test_reports_can_neither_compute_nor_read():
    means = ("coretui.runtime.job.", "coretui.analysis.base.", "coretui.readers.")
    found = [
        pair for pair in imports() if pair[0].startswith("report.") and pair[1].startswith(means)
    ]
    assert found == []


def test_no_pane_knows_another():
    def pane(module):
        parts = module.split(".")
        is_pane = parts[:2] == ["tui", "panes"] and parts[2] not in ("base", "editing", "catalogue")
        return parts[2] if is_pane else None

    assert [(a, b) for a, b in own_imports() if pane(b) and pane(a) != pane(b)] == []


def test_the_public_names_are_those_released():
    public = ["Graph", "InputError", "InputWarning", "Result", "Table", "analyze", "read"]
    assert coretui.__all__ == public
    methods = {name for name in vars(coretui.Result) if not name.startswith("_")}
    assert methods == {
        *("graph", "info", "rank", "node", "deps", "critical", "whatif", "spread", "seeds"),
        "plot",
        "to_networkx",
        "after",
        *("compare", "chance", "harden"),
        *(
            "collapse",
            "stability",
            "resilience",
            "predictors",
            "groups",
            "map",
            "annotate",
            "report",
        ),
    }
