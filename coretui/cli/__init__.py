"""The commands: each parses its options, asks `analysis`, and prints the answer.

`commands.py` imports only the module of the command that runs, so that it starts quickly.
"""
