"""The commands: parse the options, ask `analysis`, and print.

Each command imports its engine when it runs, so that help and the app start without it.
"""
