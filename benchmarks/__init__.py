"""Times coretui against peers measured in the same run. See `python -m benchmarks --help`."""
