"""The command `info`."""

import json
from typing import Annotated

import typer

from coretui.analysis.info import Info, InfoRequest
from coretui.cli.console import hide_progress
from coretui.cli.options import EditedInput, Output
from coretui.cli.session import CommandSession
from coretui.report.info import info_facts_with_flags, offered_facts, reading_facts
from coretui.report.overview import describe_components
from coretui.runtime.errors import count

_LONGEST_BAR = 50


def info(
    source: EditedInput,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Say what was read, and how large each shell is."""
    request = InfoRequest()
    # The lines for people say what was read, so no notice needs to.
    session = CommandSession(source, Output(), request, announce=as_json)
    found = session.ask(request)
    hide_progress()
    if as_json:
        print(json.dumps(info_facts_with_flags(found), indent=2))
    else:
        _print_for_people(found, session.ascii_only)


def _print_for_people(found: Info, ascii_only: bool) -> None:
    from coretui.cli.terminal import print_facts

    graph = found.graph
    nodes = f"{graph.node_count:,}"
    if without_edges := found.shells.get(0):
        nodes += f"; {graph.node_count - without_edges:,} with edges, {without_edges:,} without"
    max_core = max(found.shells)
    sizes = [
        ("nodes", nodes),
        ("edges", f"{graph.edge_count:,}"),
        ("max core", f"{max_core:,}, with {count(found.shells[max_core], 'node')}"),
        ("coronas", f"{found.coronas:,} (groups of vulnerable nodes that drop together)"),
        ("components", describe_components(found.components)),
    ]
    print_facts([*reading_facts(graph), *offered_facts(graph), *sizes], ascii_only)

    print(f"\ncore {'nodes':>11}")
    block = "#" if ascii_only else "█"
    largest = max(found.shells.values())
    for core, size in found.shells.items():
        bar = block * round(_LONGEST_BAR * size / largest)
        print(f"{core:>4} {size:>11,}  {bar}".rstrip())
