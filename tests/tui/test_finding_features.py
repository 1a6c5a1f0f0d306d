"""Help says what each key does here, and the palette finds what has no key."""

from app_driver import app_test, open_app
from helpers import BOWTIE

from coretui.analysis.columns import MEASURES
from coretui.tui.keys import Key, key_name
from coretui.tui.widgets.dialogs import Confirm, _matching_choices

# What a user may type, and a word of the first command that it should find.
SEARCHES = {
    "open": "another file",
    "settings": "settings",
    "ASCII": "braille",
    "node table": "file is read",
    "encoding": "file is read",
    "collapse": "collapse",
    "stability": "noise",
    "budget": "What-if",
    "harden": "sturdier",
    "critical edges": "hurt",
    "histogram": "Plot",
    "save": "Export",
    "sampling": "trials",
    "beta": "Spread",
}


@app_test
async def test_the_palette_finds_features_by_the_users_words():
    async with open_app(BOWTIE) as ui:
        await ui.press(":")
        for typed, expected in SEARCHES.items():
            assert expected in _matching_choices(ui.app.screen._choices, typed)[0].label, typed
        await ui.answer("redo")
        assert "does not apply" in ui.messages


@app_test
async def test_help_lists_each_key_once_and_measures_by_name():
    async with open_app(BOWTIE) as ui:
        await ui.press("6", "?")
        keys, measures, _words = ui.app.screen.sections
        meanings = dict(keys.entries)
        assert "Keys in Map" in ui.text and "rings" in meanings["v"] and "peak" in meanings["→"]
        listed = [label for label, _ in keys.entries]
        listed += [entry.split()[0] for entry in meanings["not here"].split(", ")]
        assert all(listed.count(key_name(key.textual_name)) == 1 for key in Key)
        assert set(MEASURES) - {"node"} <= dict(measures.entries).keys()


@app_test
async def test_a_confirmation_starts_on_no():
    async with open_app(BOWTIE, wait=False) as ui:
        answers = []
        for keys in (["y", "enter"], ["down", "enter"]):
            ui.app.push_screen(Confirm("Really?"), answers.append)
            await ui.settle()
            await ui.press(*keys)
        assert answers == [None, True]
