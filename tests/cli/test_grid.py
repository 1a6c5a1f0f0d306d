"""Tables for people are laid out line by line."""

from coretui.cli.grid import GridColumn, grid_segments

COLUMNS = [
    GridColumn("node", ["日本", "a long name"], holds_text=True, is_bold=False),
    GridColumn("max_\ncore", ["1", "12,345"], holds_text=False, is_bold=True),
]


def lines(room):
    return "".join(each.text for each in grid_segments(COLUMNS, room, False)).splitlines()


def test_texts_stand_left_and_numbers_right():
    assert lines(80) == [
        "               max_",
        "node           core",
        "───────────────────",
        "日本              1",
        "a long name  12,345",
    ]


def test_a_narrow_screen_cuts_names_and_no_number():
    assert lines(13)[-1] == "a lon… 12,345"
