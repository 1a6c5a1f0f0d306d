"""Run benchmark suites and print one Markdown table for each."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import (
    app,
    chance,
    commands,
    core_map,
    critical,
    engine,
    forecasts,
    harden,
    networkit_peer,
    other_cores,
    plans,
    reading,
    robustness,
    scale,
    spread,
    start_up,
    versions,
)
from benchmarks.harness import Bench, Skipped, describe_machine, print_comparisons

SUITES = {
    "networkit": networkit_peer.run,
    "start-up": start_up.run,
    "commands": commands.usual,
    "hubs": commands.hubs,
    "engine": engine.run,
    "other-cores": other_cores.run,
    "reading": reading.run,
    "app": app.run,
    "map": core_map.run,
    "whatif": critical.speed,
    "critical": critical.quality,
    "plans": plans.quality,
    "plan-speed": plans.speed,
    "harden": harden.quality,
    "harden-speed": harden.speed,
    "robustness": robustness.run,
    "growth": scale.growth,
    "worst": scale.worst_cases,
    "huge": scale.huge,
    "spread": spread.run,
    "chance": chance.run,
    "forecasts": forecasts.run,
    "versions": versions.run,
}
"""The suites by name. Each is a function that takes a `Bench` and yields `Comparison` rows."""

# `huge` needs several gigabytes of memory, so it runs only when it is named.
_DEFAULT_SUITES = [name for name in SUITES if name != "huge"]


def main() -> None:
    """Run the suites that the command line names, each with a temporary folder of its own."""
    options = _parse_options()
    print(f"{describe_machine()}. Best of {options.repeats}.")
    for name in options.suites or _DEFAULT_SUITES:
        print(f"\n## {name}\n", flush=True)
        suite = SUITES[name]
        with tempfile.TemporaryDirectory() as folder:
            try:
                print_comparisons(suite(Bench(options.repeats, Path(folder))))
            except Skipped as reason:
                print(f"Skipped: {reason}.")


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of: {', '.join(SUITES)}")
    parser.add_argument("--repeats", type=int, default=5, metavar="N", help="keep the best of N")
    options = parser.parse_args()
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name!r}; choose from {', '.join(SUITES)}")
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    return options


if __name__ == "__main__":
    main()
