"""Run benchmark suites and print one Markdown table for each."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import (
    app,
    core_map,
    critical,
    engine,
    other_cores,
    plans,
    reading,
    robustness,
    scale,
    spread,
)
from benchmarks.harness import Bench, Skipped, hardware, print_table

SUITES = {
    "engine": engine.run,
    "other-cores": other_cores.run,
    "reading": reading.run,
    "app": app.run,
    "map": core_map.run,
    "whatif": critical.speed,
    "critical": critical.quality,
    "plans": plans.quality,
    "plan-speed": plans.speed,
    "robustness": robustness.run,
    "growth": scale.growth,
    "first-run": scale.first_run,
    "worst": scale.worst_cases,
    "huge": scale.huge,
    "spread": spread.run,
}
"""A suite is a module with `run(bench)`, which yields one `Comparison` per row."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of: {', '.join(SUITES)}")
    parser.add_argument("--repeats", type=int, default=5, metavar="N", help="keep the best of N")
    options = parser.parse_args()
    if unknown := [name for name in options.suites if name not in SUITES]:
        parser.error(f"there is no suite {unknown[0]!r}; choose from {', '.join(SUITES)}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")

    print(f"{hardware()}. Best of {options.repeats}.")
    for name in options.suites or [name for name in SUITES if name != "huge"]:
        print(f"\n## {name}\n", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            try:
                print_table(SUITES[name](Bench(options.repeats, Path(folder))))
            except Skipped as reason:
                print(f"Skipped: {reason}.")


if __name__ == "__main__":
    main()
