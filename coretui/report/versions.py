"""Presents a comparison of versions as tables, a curve and sentences."""

import math
import os
from collections.abc import Sequence

import numpy as np

from coretui.analysis.versions import Change, Movement, Step, Version, Versions
from coretui.graph.splitting import HALF_RECORDS
from coretui.report.chance import MEANINGS as PROFILE_MEANINGS
from coretui.report.chance import WHAT_VULNERABLE_MEANS
from coretui.report.chart import Curves
from coretui.report.overview import a_k_core
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

MEANINGS = {
    "version": "The file, filter, value or period.",
    "nodes": "The nodes that have an edge in it.",
    "edges": "Its edges.",
    **PROFILE_MEANINGS,
    "rose": "The nodes whose core number is higher than in the row above; an absent one has 0.",
    "fell": "The nodes whose core number is lower than in the row above; an absent one has 0.",
    "overlap": "The nodes in both this max core and the one above, over those in either.",
    "changed_by_chance": "rose + fell if the records are shuffled between the two rows.",
}
"""What each column of `version_table` counts."""
_MOST_NAMED = 3  # Versions or nodes in a sentence. Further ones are only counted.
# Below this share of shared nodes, the two files probably spell their names differently.
_FEW_SHARED = 0.05
# Versions whose edges differ by this factor differ in core numbers for that reason alone.
_UNEQUAL_SIZES = 1.25
# The changes and those by chance are called alike if the fewer are this share of the others.
_MOSTLY_CHANCE = 0.8
# Counts of changed nodes that differ by no more than this many of their square roots could do so
# by luck, as a count's standard deviation is about its square root.
_LUCKY_DEVIATIONS = 2


def version_table(comparison: Versions) -> ResultTable:
    """Return a row for each version. Cells that are not defined for it are empty."""
    versions = comparison.versions
    profiles = [version.profile for version in versions]
    changes: list[Change | None] = [None, *comparison.changes][: len(versions)]

    def if_plain(name: str) -> list[float | None]:
        """Return a column that says nothing where nodes are anchored."""
        return [getattr(each.profile, name) if each.is_plain else None for each in versions]

    def of_changes(name: str) -> list[float | None]:
        return [None if change is None else getattr(change, name) for change in changes]

    cells: dict[str, Cells] = {"version": np.array([each.name for each in versions], object)}
    for name in ("nodes", "edges", "max_core", "max_core_nodes"):
        cells[name] = np.array([getattr(profile, name) for profile in profiles], np.int64)
    cells |= {
        "vulnerable": np.array(if_plain("vulnerable"), float).round(6),
        "worst_cascade": np.array(if_plain("worst_cascade"), object),
        "exposure": np.array(if_plain("exposure"), object),
        "rose": np.array(of_changes("rose"), object),
        "fell": np.array(of_changes("fell"), object),
        "overlap": np.array(of_changes("overlap"), float).round(6),
        "changed_by_chance": np.array(of_changes("by_chance"), float).round(6),
    }
    return ResultTable(cells)


def readable_version_table(comparison: Versions) -> ResultTable:
    """Return the same for people, with percentages for shares and without empty columns."""
    table = version_table(comparison)
    cells: dict[str, Cells] = {"version": np.array(_short_names(comparison), object)}
    for name, values in list(table.cells.items())[1:]:
        texts = [format_cell(name, value) for value in values.tolist()]
        if any(texts):
            cells[name] = np.array(texts)
    return ResultTable(cells)


def _short_names(comparison: Versions) -> list[str]:
    """Return the versions' names for people. Files lose the folders that they all have in common.

    Otherwise long paths would be cut short just where they differ.
    """
    names = [version.name for version in comparison.versions]
    if comparison.kind != "files":
        return names
    while all(os.sep in name for name in names):
        if len({name.partition(os.sep)[0] for name in names}) != 1:
            break
        names = [name.partition(os.sep)[2] for name in names]
    return names


def _with_short_names(comparison: Versions) -> Versions:
    named = zip(comparison.versions, _short_names(comparison), strict=True)
    return comparison._replace(versions=[version._replace(name=name) for version, name in named])


def format_cell(column: str, value: float | None) -> str:
    """Write a number of `version_table` for a person."""
    if value is None or math.isnan(value):
        return ""
    if column in ("vulnerable", "overlap"):
        return _percent(value)
    return f"{value:,.0f}"


def _percent(share: float) -> str:
    """Write a share as a whole percentage, which reads as none or all only if it is."""
    text = f"{share:.0%}"
    if text == "0%" and share > 0:
        return "<1%"
    if text == "100%" and share < 1:
        return ">99%"
    return text


def per_node_table(comparison: Versions, for_people: bool = False) -> ResultTable:
    """Return a row for each node that has an edge in a version or in the one before.

    `change` is empty in the first version, and both numbers are empty for an anchored node.
    The rows go by version and name or, `for_people`, by the size of the change.
    """
    if for_people:
        comparison = _with_short_names(comparison)
    first = comparison.versions[0]
    order = np.argsort(first.nodes)
    nodes = [first.nodes[order]]
    cores = [first.core[order].astype(object)]
    changes = [np.full(len(order), None)]
    for row, version in enumerate(comparison.versions[1:], start=1):
        step = comparison.step_to(row)
        empty = np.full(len(version.anchored), None)
        listed = np.append(step.nodes, version.anchored)
        order = np.argsort(listed)
        nodes.append(listed[order])
        cores.append(np.append(step.after.astype(object), empty)[order])
        changes.append(np.append((step.after - step.before).astype(object), empty)[order])
    names = np.array([version.name for version in comparison.versions], object)
    all_changes = np.concatenate(changes)
    rows = np.arange(len(all_changes))
    if for_people:
        sizes = np.abs(all_changes.astype(float))  # An empty cell becomes NaN, which sorts last.
        rows = np.argsort(-sizes, kind="stable")
    return ResultTable(
        {
            "node": NodeCells(comparison.graph, np.concatenate(nodes)[rows]),
            "version": np.repeat(names, [len(each) for each in nodes])[rows],
            "core": np.concatenate(cores)[rows],
            "change": all_changes[rows],
        }
    )


def mover_table(comparison: Versions, movers: Step) -> ResultTable:
    """Return some nodes of a step with their core numbers before and after."""
    nodes = NodeCells(comparison.graph, movers.nodes)
    return ResultTable({"node": nodes, "core_before": movers.before, "core_after": movers.after})


def max_core_curve(comparison: Versions) -> Curves:
    """Return the max core over the versions, which are numbered from 1.

    It is drawn as bars unless there is a trend to see: three or more versions in an order.
    """
    versions = comparison.versions
    max_cores: Array = np.array([version.profile.max_core for version in versions], float)
    return Curves(
        np.arange(1, len(versions) + 1),
        {"max core": max_cores},
        "version",
        "max core",
        x_names=_short_names(comparison),
        as_bars=not comparison.has_order or comparison.planned <= 2,
        has_whole_values=True,
    )


def comparison_sentences(comparison: Versions) -> list[str]:
    """Say what changed over the versions, and then anything that limits the comparison.

    A difference in size comes first, since it colours every other finding.
    """
    caveats = comparison_caveats(comparison)
    comparison = _with_short_names(comparison)
    filled = [version for version in comparison.versions if version.profile.edges]
    sentences = []
    if len(comparison.versions) == 2 and len(filled) == 2:
        sentences = _on_two_versions(comparison)
    elif len(filled) > 1:
        sentences = _on_many_versions(comparison, filled)
    elif filled:
        sentences = [f"{_name(filled[0])} has {_core_and_size(filled[0])}."]
    return [*_on_sizes(comparison), *sentences, *_on_changes(comparison), *caveats]


def _telling_changes(comparison: Versions) -> list[Change]:
    """Return the changes between versions that both have edges.

    Beside an empty version every node changes, by chance too, which would drown out the rest.
    """
    versions = comparison.versions
    steps = zip(versions, versions[1:], comparison.changes, strict=False)
    return [change for one, other, change in steps if one.profile.edges and other.profile.edges]


def _name(version: Version) -> str:
    return quote(version.name, limit=60)


def _core_and_size(version: Version) -> str:
    profile = version.profile
    if not profile.max_core:
        return f"{count(profile.edges, 'edge')}, all between anchored nodes"
    nodes = count(profile.max_core_nodes, "node")
    return f"{a_k_core(profile.max_core)} of {nodes}, with {count(profile.edges, 'edge')} in all"


def _on_two_versions(comparison: Versions) -> list[str]:
    first, second = comparison.versions
    before = first.profile
    after = second.profile
    stayed = comparison.changes[0].stayed
    left = _who(comparison, "left")
    entered = _who(comparison, "entered")
    sentences = [
        f"{_name(first)} has {_core_and_size(first)}. "
        f"{_name(second)} has {_core_and_size(second)}.",
        f"Of the first max core, {stayed:,} stayed in it and {left}; {entered}.",
    ]
    if second.is_plain:
        sentences.append(
            f"{WHAT_VULNERABLE_MEANS} "
            f"Of the nodes with an edge, {_percent(before.vulnerable)} are vulnerable in the first "
            f"and {_percent(after.vulnerable)} in the second. The loss of one edge drops at most "
            f"{count(before.worst_cascade, 'node')} in the first and {after.worst_cascade:,} "
            "in the second."
        )
    return sentences


def _who(comparison: Versions, movement: Movement) -> str:
    """Count the nodes that left or entered the max core, and name those that changed the most."""
    nodes = comparison.step_to(1).movers(movement).nodes
    text = f"{len(nodes):,} {movement}"
    if not len(nodes):
        return text
    names = [quote(name) for name in comparison.graph.names.take(nodes[:_MOST_NAMED])]
    return f"{text} ({_list_first(names, len(nodes))})"


def _on_many_versions(comparison: Versions, filled: Sequence[Version]) -> list[str]:
    deepest = max(filled, key=lambda version: version.profile.max_core)
    shallowest = min(filled, key=lambda version: version.profile.max_core)
    versions = count(len(filled), "version")
    if deepest.profile.max_core == shallowest.profile.max_core:
        on_depth = f"In all {versions} with edges, the max core is {deepest.profile.max_core}."
    else:
        on_depth = (
            f"Over {versions} with edges, the max core runs from {shallowest.profile.max_core} "
            f"to {deepest.profile.max_core}. {_name(shallowest)} has {_core_and_size(shallowest)}. "
            f"{_name(deepest)} has {_core_and_size(deepest)}."
        )
    lowest = _percent(min(version.profile.vulnerable for version in filled))
    highest = _percent(max(version.profile.vulnerable for version in filled))
    shares = lowest if lowest == highest else f"{lowest} to {highest}"
    on_vulnerable = f"In each version, {shares} of the nodes with an edge are vulnerable."
    sentences = [on_depth, f"{WHAT_VULNERABLE_MEANS} {on_vulnerable}"]
    overlaps = [change.overlap for change in _telling_changes(comparison)]
    if overlaps:
        sentences.append(
            "Of the nodes in the max core of a row or of the row above, "
            f"{_percent(float(np.mean(overlaps)))} are in both, on average."
        )
    return sentences


def _on_changes(comparison: Versions) -> list[str]:
    """Say how many nodes change core number, beside how many do so by chance if that is known."""
    changes = _telling_changes(comparison)
    nodes = sum(change.nodes for change in changes)
    if not nodes:
        return []
    rose = sum(change.rose for change in changes)
    fell = sum(change.fell for change in changes)
    share = _percent((rose + fell) / nodes)
    if len(comparison.changes) == 1:
        sentence = (
            f"Of {count(nodes, 'node')} with an edge in either version, {rose:,} rose and "
            f"{fell:,} fell, so {share} have another core number."
        )
    else:
        sentence = (
            f"From one row to the next, {share} of the nodes with an edge in either "
            "have another core number."
        )
    in_only_one = nodes - sum(change.shared for change in changes)
    if in_only_one:
        sentence += f" That includes the {_percent(in_only_one / nodes)} with edges in only one."
    by_chance = sum(change.by_chance for change in changes)
    if math.isnan(by_chance):
        return [sentence]
    return [
        sentence,
        f"Chance alone would change {_percent(by_chance / nodes)}. That figure comes from "
        "shuffling the records between two versions, so that each keeps its number of records.",
        _verdict_on_dealing(rose + fell, by_chance),
    ]


def _verdict_on_dealing(changed: int, by_chance: float) -> str:
    """Say what follows from the numbers of changed nodes, in truth and by chance, and what not."""
    fewer, more = sorted((changed, by_chance))
    could_be_luck = more - fewer <= _LUCKY_DEVIATIONS * math.sqrt(more)
    if could_be_luck or fewer >= _MOSTLY_CHANCE * more:
        return (
            "So sampling and the versions' sizes would by themselves change nearly as many nodes, "
            "or more. That does not show that the network stayed the same: shuffling takes any "
            "growth or decline as given, and does not ask which nodes changed."
        )
    if changed > by_chance:
        return (
            "So more nodes change than sampling and the versions' sizes explain, if the records "
            "are independent. Records that come in bursts have the same effect."
        )
    return (
        "So the versions are more alike than random samples would be, as when each one lists the "
        "whole network. Shuffling is then no yardstick for the changes."
    )


def comparison_caveats(comparison: Versions) -> list[str]:
    """Return a sentence for each thing that could make the table mislead."""
    comparison = _with_short_names(comparison)
    versions = comparison.versions
    caveats = []
    empty = [version for version in versions if not version.profile.edges]
    if empty:
        verb = "has" if len(empty) == 1 else "have"
        caveats.append(f"{_list_names(empty)} {verb} no edges.")
        if _telling_changes(comparison):
            caveats[-1] += " The shares and averages leave out the steps to and from such rows."
    if comparison.kind == "values" and not comparison.has_order and len(versions) > 2:
        caveats.append(
            "The rows are in the order of their names, and each is compared only with the one "
            "above. To compare any two, give `when` for each."
        )
    if comparison.planned == 1:
        caveats.append("There is only one version, so there is nothing to compare it with.")
    if comparison.kind == "files":
        caveats += _on_shared_names(comparison)
    if comparison.span:
        first, last = comparison.span
        caveats.append(
            f"The records run from {first} to {last}, "
            "so the first or last period may be incomplete."
        )
    if comparison.unplaced_records:
        records = count(comparison.unplaced_records, "record is", "records are")
        caveats.append(f"{records} in no version, for lack of a value to split by.")
    if not all(version.is_plain for version in versions):
        caveats.append(
            "Anchors change what a core is, so fragility is not measured after the edits, "
            "and the anchored nodes count as neither rising nor falling."
        )
    return caveats


def _on_sizes(comparison: Versions) -> list[str]:
    """Say so if the versions differ enough in size for that to matter, and what it does."""
    filled = [version for version in comparison.versions if version.profile.edges]
    if not filled or comparison.kind == "edits":
        return []
    smallest = min(filled, key=lambda version: version.profile.edges)
    largest = max(filled, key=lambda version: version.profile.edges)
    ratio = largest.profile.edges / smallest.profile.edges
    if ratio < _UNEQUAL_SIZES:
        return []
    sentences = [
        f"The sizes differ: {_name(largest)} has {ratio:,.1f} times the edges of "
        f"{_name(smallest)}. So the table cannot tell a more fragile core from fewer edges.",
        "Exposure and cascades are counts that tend to grow with the graph, so lower ones need "
        "not mean a sturdier core. More edges also tend to give deeper cores.",
    ]
    if comparison.has_uneven_periods:
        sentences.append(f"Halves that are equal in records are fairer: `every` {HALF_RECORDS}.")
    return sentences


def _on_shared_names(comparison: Versions) -> list[str]:
    """Warn of the first two neighbouring files that have no nodes in common, or hardly any."""
    versions = comparison.versions
    for earlier, later, change in zip(versions, versions[1:], comparison.changes, strict=False):
        smaller = min(earlier.profile.nodes, later.profile.nodes)
        if not smaller or change.shared >= _FEW_SHARED * smaller:
            continue
        shared = f"only {count(change.shared, 'name')}" if change.shared else "no names"
        examples = [comparison.graph.names[each.nodes[0]] for each in (earlier, later)]
        return [
            f"{_name(earlier)} and {_name(later)} share {shared}, so rose, fell and overlap say "
            f"little. Their nodes have names like {quote(examples[0])} and {quote(examples[1])}."
        ]
    return []


def _list_names(versions: Sequence[Version]) -> str:
    return _list_first([_name(version) for version in versions[:_MOST_NAMED]], len(versions))


def _list_first(first_names: Sequence[str], total: int) -> str:
    """Join the first few of `total` names, and count the rest."""
    names = list(first_names)
    if total > len(names):
        names.append(f"{total - len(names):,} more")
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"
