"""The command `chance`."""

import shutil

from coretui.analysis.chance import ChanceRequest
from coretui.analysis.settings import Settings
from coretui.cli.console import notice
from coretui.cli.options import Ascii, EditedInput, Output, Seed
from coretui.cli.session import CommandSession
from coretui.cli.terminal import WIDEST_PROSE, print_lines, print_paragraph
from coretui.report.chance import (
    chance_sentences,
    chance_table,
    draw_ranges,
    has_ranges,
    readable_chance_table,
)


def chance(
    source: EditedInput,
    output: Output,
    request: ChanceRequest,
    seed: Seed = Settings.seed,
    ascii_only: Ascii = False,
) -> None:
    """Test whether the core is more than the degrees alone would give.

    It sets the graph beside shuffled copies in which every node keeps its degree.
    """
    session = CommandSession(source, output, request, Settings(seed=seed), ascii_only=ascii_only)
    found = session.ask(request)
    if not session.is_for_people:
        session.emit(chance_table(found))
        for sentence in chance_sentences(found):
            notice(sentence)
        return
    if has_ranges(found):
        session.emit(readable_chance_table(found), key="observed")
        print()
        width = min(WIDEST_PROSE, shutil.get_terminal_size().columns)
        print_lines(draw_ranges(found, width, session.ascii_only), session.ascii_only)
        print()
    # The sentences come last, so that they stay in view on a low screen.
    for sentence in chance_sentences(found):
        print_paragraph(sentence)
