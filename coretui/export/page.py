"""A report as HTML."""

from coretui.analysis.report import Report
from coretui.export.content import Content
from coretui.report.page.layout import report_page


def as_page(report: Report, command: str) -> Content:
    return Content("html", [report_page(report, command)])
