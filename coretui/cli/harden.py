"""The command `harden`."""

from typing import Annotated

import typer

from coretui.analysis.harden import AgainstRandom, HardenRequest
from coretui.analysis.settings import Settings
from coretui.cli.console import notice
from coretui.cli.options import Ascii, Figure, GraphInput, Output, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_curves, print_paragraph
from coretui.export import answers
from coretui.report.harden import (
    against_random_curves,
    against_random_sentence,
    against_random_table,
    gains_table,
    hardening_sentences,
    hardening_table,
)

_COMPARE_HELP = "Instead, give the exposure by budget, beside that with random edges."
_GAINS_HELP = "Instead, give four measures of fragility, before the plan and after it."


def harden(
    source: GraphInput,
    settings: Settings,
    output: Output,
    request: HardenRequest,
    compare: Annotated[bool, typer.Option("--compare", help=_COMPARE_HELP)] = False,
    gains: Annotated[bool, typer.Option("--gains", help=_GAINS_HELP)] = False,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Find a few new edges that make core numbers sturdier, and change none of them."""
    answers.require_one_table(compare, gains)
    session = CommandSession(
        source, output, request, settings, also_written=[figure], ascii_only=ascii_only
    )
    found = answers.harden(session, request, compare, figure)
    if isinstance(found, AgainstRandom):
        if session.is_for_people:
            print_curves(against_random_curves(found), session.ascii_only, is_small=True)
        session.emit(against_random_table(found, last_only=session.is_for_people), top)
        sentences = [*hardening_sentences(found.hardening), against_random_sentence(found)]
    else:
        if found.edits or gains or not session.is_for_people:
            session.emit(gains_table(found) if gains else hardening_table(found), top, "exposure")
        sentences = hardening_sentences(found)
    for sentence in sentences:
        if session.is_for_people:
            print_paragraph(sentence)
        else:
            notice(sentence)
