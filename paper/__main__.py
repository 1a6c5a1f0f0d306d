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
from paper.folder import files_in, graphs_among
from paper.results import Results
from paper.run_times import RUN_TIMES
from paper.spreaders import SPREADERS
from paper.trial_noise import TRIAL_NOISE

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        RUN_TIMES,
        CORE_STRENGTH,
        REMOVAL,
        INSERTION,
        SPREADERS,
        TRIAL_NOISE,
        EXACT_STRENGTHS,
    )
}


def main() -> None:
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
    options = parser.parse_args()
    try:
        summary = _reproduce(options.graphs, options.out, options.only, options.figures)
    except (InputError, OSError) as error:
        notice(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        hide_progress()
    notice(f"wrote {summary}, with the tables and figures beside it")


def _reproduce(folder: Path, out: Path, names: list[str], figure_format: str) -> Path:
    files = files_in(folder)
    if out.resolve() == folder.resolve():
        raise InputError("the results need a folder of their own, apart from the graphs", str(out))
    check_figure(f"figure.{figure_format}")
    results, job, summary = Results(out, figure_format, files), Job(), None
    show_progress(job)
    for graph_name, graph in graphs_among(files, job):
        analysis = Analysis(graph)
        for name in names:
            notice(f"  {name}")
            results.add(EXPERIMENTS[name], graph_name, EXPERIMENTS[name].run(analysis, job))
        summary = results.write_summary()
    if summary is None:
        raise InputError("no file in this folder is a graph", str(folder))
    return summary


if __name__ == "__main__":
    main()
