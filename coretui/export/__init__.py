"""Writes tables, graphs, figures and pages.

Each writer returns a `Content`. Only the `Guard`, which knows a request's inputs, writes it out.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "answers", "figures", "workbook")
