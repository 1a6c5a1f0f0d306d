"""Gathers what turns answers into tables or a page, for `Result` to import on demand.

Their modules also draw charts, and are slow to import. A ranking needs none of them.
"""

from coretui.report.chance import chance_table
from coretui.report.collapse import collapse_table
from coretui.report.core_map import map_table
from coretui.report.groups import group_table
from coretui.report.harden import against_random_table, gains_table, hardening_table
from coretui.report.neighbourhood import neighbourhood_table
from coretui.report.page.layout import report_page
from coretui.report.plots import plot_table
from coretui.report.rerun import report_call
from coretui.report.spread import seed_table, spread_table
from coretui.report.stability import curve_table, stability_table
from coretui.report.versions import per_node_table, version_table

__all__ = [
    "against_random_table",
    "chance_table",
    "collapse_table",
    "curve_table",
    "gains_table",
    "group_table",
    "hardening_table",
    "map_table",
    "neighbourhood_table",
    "per_node_table",
    "plot_table",
    "report_call",
    "report_page",
    "seed_table",
    "spread_table",
    "stability_table",
    "version_table",
]
