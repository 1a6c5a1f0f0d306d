"""Writes a report as an HTML page."""

from coretui.analysis.report import Report
from coretui.export.content import Content
from coretui.report.page.layout import report_page


def as_page(report: Report, command: str) -> Content:
    """Return a report as one HTML file. `command` is what would make it again."""
    return Content("html", [report_page(report, command)])
