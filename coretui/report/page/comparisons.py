"""Writes the page's sections that set the graph beside chance, and compare versions or groups."""

import math
from collections.abc import Iterable, Iterator

from coretui.analysis.chance import Chance, ChanceRange
from coretui.analysis.groups import Groups
from coretui.analysis.report import MOST_ROWS, Report
from coretui.analysis.versions import Versions
from coretui.report.chance import MEANINGS as CHANCE_MEANINGS
from coretui.report.chance import chance_sentences, describe_observed, describe_range, has_ranges
from coretui.report.columns import value_text
from coretui.report.groups import describe_all_groups
from coretui.report.page.markup import Child, Markup, legend_entry, note, percent, tag, user_text
from coretui.report.page.sections import note_if_cut
from coretui.report.page.tables import NodeFormatter, TableColumn, format_counts, table
from coretui.report.versions import MEANINGS as VERSION_MEANINGS
from coretui.report.versions import comparison_sentences, format_cell, version_table
from coretui.runtime.mentions import with_flags

# In pixels: the height of a bar in a table's cell, and the radius of the dot on it.
_BAR_HEIGHT = 12
_DOT_RADIUS = 4
_NARROWEST_BAND = 0.01  # As a share of the bar. A range of one value must still be seen.


def by_chance(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield each measure of the graph beside its range over the shuffled copies."""
    chance = report.summary.chance
    if chance is None:
        return
    yield _paragraphs(chance_sentences(chance))
    if not has_ranges(chance):
        return
    yield _chance_table(chance)
    legend = [legend_entry("fragile", "observed"), legend_entry("sturdy", "95% of the copies")]
    yield note(legend, "Each bar has its own scale, from 0.")


def _paragraphs(sentences: list[str]) -> list[Markup]:
    return [tag("p", with_flags(sentence)) for sentence in sentences]


def _chance_table(chance: Chance) -> Markup:
    ranges = chance.ranges
    titles = [[tag("code", name), " ", tag("small", CHANCE_MEANINGS[name])] for name in ranges]
    observed = [describe_observed(name, chance) for name in ranges]
    return table(
        TableColumn("measure", titles, style=None),
        TableColumn("observed", observed, "number key"),
        TableColumn("by chance", [describe_range(name, chance) for name in ranges]),
        TableColumn("", [_range_bar(found) for found in ranges.values()], "bar"),
    )


def _range_bar(found: ChanceRange) -> Markup:
    """Draw a range as a band and the observed value as a dot, on a scale that just holds both."""
    largest = max(found.observed, found.high) or 1
    width = max(_NARROWEST_BAND, (found.high - found.low) / largest)
    start = min(found.low / largest, 1 - width)
    middle = _BAR_HEIGHT / 2
    return tag(
        "svg",
        tag("line", x2="100%", y1=middle, y2=middle, class_="grid"),
        tag("rect", x=percent(start), width=percent(width), height=_BAR_HEIGHT, class_="sturdy"),
        tag(
            "circle",
            cx=percent(found.observed / largest),
            cy=middle,
            r=_DOT_RADIUS,
            class_="fragile",
        ),
        height=_BAR_HEIGHT,
        aria_hidden="true",  # The numbers beside it say the same.
    )


def versions(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield the sentences and the table on the versions that the sender compared."""
    comparison = report.summary.versions
    if comparison is None:
        return
    yield _paragraphs(comparison_sentences(comparison))
    if report.summary.is_applied:
        yield note("These versions are without the edits.")
    yield from versions_table(comparison)


def versions_table(comparison: Versions) -> Iterator[Child]:
    """Yield a row for each version, with a bar for its max core, and what the columns mean."""
    names = [user_text(version.name) for version in comparison.versions]
    columns = [TableColumn("version", names, style=None)]
    meanings = []
    for name, cells in list(version_table(comparison).cells.items())[1:]:
        values = cells.tolist()
        if all(value is None or math.isnan(value) for value in values):
            continue
        texts = [format_cell(name, value) for value in values]
        meanings += [tag("strong", f"{name}: "), VERSION_MEANINGS[name], " "]
        if name == "max_core":
            columns.append(TableColumn(name, texts, "number key"))
            columns.append(TableColumn("", [_bar(each, max(values)) for each in values], "bar"))
        else:
            columns.append(TableColumn(name, texts))
    yield table(*columns)
    yield note(meanings)


def groups(report: Report, formatter: NodeFormatter) -> Iterator[Child]:
    """Yield a table for each column by which the sender grouped the nodes."""
    for found in report.groups:
        yield tag("h3", "By ", user_text(found.column.name))
        yield tag("p", describe_all_groups(found))
        yield _groups_table(found)
        yield note_if_cut(min(len(found.values), MOST_ROWS), len(found.values))
    if report.groups:
        yield note(
            "vulnerable is a share of the group's nodes with an edge. max_core_share is the "
            "group's share of the graph's max core; a large group has more of it by size alone."
        )


def _groups_table(found: Groups) -> Markup:
    rows = slice(MOST_ROWS)
    names = [value_text(found.column, value) for value in found.values[rows].tolist()]
    return table(
        TableColumn("group", [user_text(name or "(none)") for name in names], style=None),
        TableColumn("nodes", format_counts(found.nodes[rows])),
        TableColumn("mean_core", [f"{mean:.2f}" for mean in found.mean_core[rows]]),
        TableColumn("max_core", format_counts(found.max_core[rows])),
        TableColumn("vulnerable", _shares(found.vulnerable_with_edge[rows])),
        TableColumn("max_core_share", _shares(found.max_core_share[rows]), "number key"),
    )


def _shares(values: Iterable[float]) -> list[str]:
    return ["" if math.isnan(value) else f"{value:.0%}" for value in values]


def _bar(value: int, largest: int) -> Markup:
    length = percent(value / (largest or 1))
    bar = tag("rect", width=length, height=_BAR_HEIGHT, class_="sturdy")
    return tag("svg", bar, height=_BAR_HEIGHT, aria_hidden="true")
