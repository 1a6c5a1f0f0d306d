"""Presents a comparison of versions as tables, a curve and sentences."""

import math
from collections.abc import Sequence

import numpy as np

from coretui.analysis.versions import Change, Step, Version, Versions
from coretui.report.chance import MEANINGS as PROFILE_MEANINGS
from coretui.report.chart import Curves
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
    "changed_by_chance": "rose + fell when the records of both rows are dealt again at random.",
}
"""What each column of `version_table` counts."""
_VERSIONS_NAMED = 3  # In a sentence. Further ones are only counted.
# Below this share of shared nodes, the two files probably spell their names differently.
_FEW_SHARED = 0.05
# Versions whose edges differ by this factor differ in core numbers for that reason alone.
_UNEQUAL_SIZES = 1.25
# If dealing at random gives this share of the changes, they say little about the network itself.
_MOSTLY_CHANCE = 0.8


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
    cells: dict[str, Cells] = {"version": table.cells["version"]}
    for name, values in list(table.cells.items())[1:]:
        texts = [format_cell(name, value) for value in values.tolist()]
        if any(texts):
            cells[name] = np.array(texts)
    return ResultTable(cells)


def format_cell(column: str, value: float | None) -> str:
    """Write a number of `version_table` for a person."""
    if value is None or math.isnan(value):
        return ""
    if column in ("vulnerable", "overlap"):
        return f"{value:.0%}"
    return f"{value:,.0f}"


def per_node_table(comparison: Versions) -> ResultTable:
    """Return a row for each node that has an edge in a version or in the one before.

    `change` is empty in the first version, and both numbers are empty for an anchored node.
    """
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
    return ResultTable(
        {
            "node": NodeCells(comparison.graph, np.concatenate(nodes)),
            "version": np.repeat(names, [len(each) for each in nodes]),
            "core": np.concatenate(cores),
            "change": np.concatenate(changes),
        }
    )


def mover_table(comparison: Versions, movers: Step) -> ResultTable:
    """Return some nodes of a step with their core numbers before and after."""
    nodes = NodeCells(comparison.graph, movers.nodes)
    return ResultTable({"node": nodes, "core_before": movers.before, "core_after": movers.after})


def max_core_curve(comparison: Versions) -> Curves:
    """Return the max core over the versions, which are numbered from 1."""
    versions = comparison.versions
    max_cores: Array = np.array([version.profile.max_core for version in versions], float)
    names = [version.name for version in versions]
    numbers = np.arange(1, len(versions) + 1)
    return Curves(numbers, {"max core": max_cores}, "version", "max core", x_names=names)


def comparison_sentences(comparison: Versions) -> list[str]:
    """Say what changed over the versions, and then anything that limits the comparison."""
    filled = [version for version in comparison.versions if version.profile.edges]
    sentences = []
    if len(comparison.versions) == 2 and len(filled) == 2:
        sentences = _on_two_versions(comparison)
    elif len(filled) > 1:
        sentences = _on_many_versions(comparison, filled)
    elif filled:
        sentences = [f"{_name(filled[0])} has {_core_and_size(filled[0])}."]
    return [*sentences, *_on_changes(comparison), *comparison_caveats(comparison)]


def _name(version: Version) -> str:
    return quote(version.name, limit=60)


def _core_and_size(version: Version) -> str:
    profile = version.profile
    nodes = count(profile.max_core_nodes, "node")
    return f"a {profile.max_core}-core of {nodes}, with {count(profile.edges, 'edge')} in all"


def _on_two_versions(comparison: Versions) -> list[str]:
    first, second = comparison.versions
    before = first.profile
    after = second.profile
    stayed = comparison.changes[0].stayed
    left = comparison.step_to(1).mask("left").sum()
    entered = comparison.step_to(1).mask("entered").sum()
    sentences = [
        f"{_name(first)} has {_core_and_size(first)}. "
        f"{_name(second)} has {_core_and_size(second)}.",
        f"Of the first max core, {stayed:,} stayed in it and {left:,} left; {entered:,} entered.",
    ]
    if second.is_plain:
        sentences.append(
            f"Among the nodes with an edge, the vulnerable share goes from {before.vulnerable:.0%} "
            f"to {after.vulnerable:.0%}. The worst single edge drops {before.worst_cascade:,} "
            f"nodes in the first and {after.worst_cascade:,} in the second."
        )
    return sentences


def _on_many_versions(comparison: Versions, filled: Sequence[Version]) -> list[str]:
    deepest = max(filled, key=lambda version: version.profile.max_core)
    shallowest = min(filled, key=lambda version: version.profile.max_core)
    versions = count(len(filled), "version")
    if deepest.profile.max_core == shallowest.profile.max_core:
        on_depth = f"In all {versions} with edges, the max core is {deepest.profile.max_core}."
    else:
        on_depth = (
            f"Of {versions} with edges, {_name(deepest)} is the deepest: "
            f"{_core_and_size(deepest)}. {_name(shallowest)} is the shallowest: "
            f"{_core_and_size(shallowest)}."
        )
    shares = [version.profile.vulnerable for version in filled]
    sentences = [
        on_depth,
        f"Among the nodes with an edge, the vulnerable share lies between {min(shares):.0%} "
        f"and {max(shares):.0%}.",
    ]
    overlaps = [each.overlap for each in comparison.changes if not math.isnan(each.overlap)]
    if overlaps:
        sentences.append(
            f"Of the nodes in the max cores of two neighbouring versions, {np.mean(overlaps):.0%} "
            "are in both, on average."
        )
    return sentences


def _on_changes(comparison: Versions) -> list[str]:
    """Say how many nodes change core number, beside how many do so by chance if that is known."""
    nodes = sum(change.nodes for change in comparison.changes)
    if not nodes:
        return []
    rose = sum(change.rose for change in comparison.changes)
    fell = sum(change.fell for change in comparison.changes)
    if len(comparison.changes) == 1:
        sentence = f"Of the {nodes:,} nodes with an edge in either, {rose:,} rose and {fell:,} fell"
        sentence += f" ({(rose + fell) / nodes:.0%} changed)."
    else:
        sentence = (
            f"From one version to the next, {(rose + fell) / nodes:.0%} of the nodes with an edge "
            "in either change their core number."
        )
    by_chance = sum(change.by_chance for change in comparison.changes)
    if math.isnan(by_chance):
        return [sentence]
    sentence += f" When the same records are dealt at random, {by_chance / nodes:.0%} do"
    if by_chance >= _MOSTLY_CHANCE * (rose + fell):
        return [f"{sentence}, so that alone is little sign of a real change."]
    return [f"{sentence}, so the versions differ by more than sampling explains."]


def comparison_caveats(comparison: Versions) -> list[str]:
    """Return a sentence for each thing that could make the table mislead."""
    versions = comparison.versions
    caveats = []
    empty = [version for version in versions if not version.profile.edges]
    if empty:
        verb = "has" if len(empty) == 1 else "have"
        caveats.append(f"{_list_names(empty)} {verb} no edges.")
    if comparison.planned == 1:
        caveats.append("There is only one version, so there is nothing to compare it with.")
    if comparison.kind == "files":
        caveats += _on_shared_names(comparison)
    sizes = [version.profile.edges for version in versions if version.profile.edges]
    if comparison.kind != "edits" and sizes and max(sizes) >= _UNEQUAL_SIZES * min(sizes):
        caveats.append(
            f"The versions have from {min(sizes):,} to {max(sizes):,} edges, "
            "and more edges tend to give deeper cores by themselves."
        )
    if comparison.span:
        first, last = comparison.span
        caveats.append(
            f"The records run from {first} to {last}, so the first or last period is incomplete."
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
    names = [_name(version) for version in versions[:_VERSIONS_NAMED]]
    if len(versions) > _VERSIONS_NAMED:
        names.append(f"{len(versions) - _VERSIONS_NAMED:,} more")
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"
