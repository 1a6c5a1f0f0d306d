"""Threads, compiled kernels, limits, random streams and errors: what every other part runs on."""
