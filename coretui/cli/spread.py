"""The command `spread`."""

from typing import Annotated

import typer

from coretui.analysis.columns import any_sampled
from coretui.analysis.settings import Settings
from coretui.analysis.spread import SpreadRequest
from coretui.cli.console import notice
from coretui.cli.options import Ascii, EditedInput, Figure, Output, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_curves, print_paragraph
from coretui.export import answers
from coretui.report.spread import describe_setup, spread_curves, spread_sentences, spread_table
from coretui.spread.scenarios import FEW_SEEDS, PAPER

_TRY_FEW_SEEDS = (
    "With so many seeds, their choice often matters little. To see where it does, try "
    f"--scenario {FEW_SEEDS.name}."
)


def spread(
    source: EditedInput,
    settings: Settings,
    output: Output,
    request: SpreadRequest,
    save_seeds: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write each method's seeds.")
    ] = None,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Choose spreaders, and compare their reach with random seeds' (SIR model)."""
    session = CommandSession(
        source, output, request, settings, also_written=[save_seeds, figure], ascii_only=ascii_only
    )
    found = answers.spread(session, request, save_seeds, figure)
    notice(describe_setup(found.setup))
    if session.is_for_people:
        print_curves(spread_curves(found), session.ascii_only)
    session.emit(spread_table(found, last_only=session.is_for_people), top)
    if any_sampled(found.seeds):
        session.mark_sampled()
    sentences = spread_sentences(found)
    if found.setup.scenario is PAPER:
        sentences.append(_TRY_FEW_SEEDS)
    if session.is_for_people:
        print()
    for sentence in sentences:
        if session.is_for_people:
            print_paragraph(sentence)
        else:
            notice(sentence)
