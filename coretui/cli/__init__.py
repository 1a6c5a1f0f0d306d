"""The commands: each parses its options, asks `analysis`, and prints the answer.

`commands.py` imports only the module of the command that runs, so that it starts quickly.
"""

from coretui.runtime.on_demand import load_on_demand

load_on_demand(__name__, "parameters", "typed_edits")
