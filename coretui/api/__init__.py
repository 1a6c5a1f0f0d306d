"""The Python API: what the commands give, as objects."""
