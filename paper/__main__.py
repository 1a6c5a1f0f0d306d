"""Run the paper's experiments on a folder of graphs, and write tables, figures and a summary."""

import argparse
import sys
from pathlib import Path

from coretui.analysis.base import Analysis
from coretui.cli.console import hide_progress, notice, show_progress
from coretui.export.figures import check_figure
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from paper.core_strength import CORE_STRENGTH
from paper.critical_edges import INSERTION, REMOVAL
from paper.exact_strengths import EXACT_STRENGTHS
from paper.folder import files_in, read_graphs
from paper.results import Results
from paper.run_times import RUN_TIMES
from paper.spreaders import FEW_SPREADERS, SPREADERS
from paper.trial_noise import TRIAL_NOISE

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        RUN_TIMES,
        CORE_STRENGTH,
        REMOVAL,
        INSERTION,
        SPREADERS,
        FEW_SPREADERS,
        TRIAL_NOISE,
        EXACT_STRENGTHS,
    )
}
# Shells give this status to a command that Ctrl+C ended.
_INTERRUPTED = 130


def main() -> None:
    """Run the experiments that the command line asks for, and report any error in one line."""
    options = _parse_options()
    try:
        summary = _reproduce(options.graphs, options.out, options.only, options.figures)
    except (InputError, OSError) as error:
        notice(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        hide_progress()
    notice(f"wrote {summary}, with the tables and figures beside it")


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m paper", description=__doc__)
    parser.add_argument("graphs", type=Path, help="a folder of graph files")
    parser.add_argument("out", type=Path, help="the folder to write to")
    parser.add_argument("--figures", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument(
        "--only",
        nargs="+",
        choices=EXPERIMENTS,
        default=list(EXPERIMENTS),
        metavar="EXPERIMENT",
        help=f"of: {', '.join(EXPERIMENTS)}",
    )
    return parser.parse_args()


def _reproduce(folder: Path, out: Path, experiment_names: list[str], figure_format: str) -> Path:
    """Run the named experiments on each graph in `folder`, and return the summary's path.

    The summary is written again after each graph, so that a run that is stopped leaves one.
    """
    files = files_in(folder)
    if out.resolve() == folder.resolve():
        raise InputError("the results need a folder of their own, apart from the graphs", str(out))
    check_figure(f"figure.{figure_format}")  # Fail before the work if figures cannot be drawn.
    results = Results(out, figure_format, files)
    job = Job()
    show_progress(job)
    summary = None
    for graph_name, graph in read_graphs(files, job):
        analysis = Analysis(graph)
        for name in experiment_names:
            notice(f"  {name}")
            experiment = EXPERIMENTS[name]
            results.add(experiment, graph_name, experiment.run(analysis, job))
        summary = results.write_summary()
    if summary is None:
        raise InputError("no file in this folder is a graph", str(folder))
    return summary


if __name__ == "__main__":
    main()
