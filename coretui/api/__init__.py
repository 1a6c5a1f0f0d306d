"""The Python API: what the commands give, as objects."""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "questions", "tables")
