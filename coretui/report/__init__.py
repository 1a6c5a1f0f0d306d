"""Turns finished answers into sentences, tables and charts. It computes and reads nothing."""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "chart", "critical", "subgraph")
