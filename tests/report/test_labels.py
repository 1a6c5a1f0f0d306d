"""The names at the ends of curves."""

from itertools import combinations_with_replacement

from coretui.report.labels import end_labels, spread_apart


def test_labels_that_collide_are_centred_on_what_they_want_in_any_order():
    assert spread_apart([5, 5, 5, 9], gap=1, last=20) == [4, 5, 6, 9]
    assert spread_apart([105, 30, 100], gap=15, last=260) == [110, 30, 95]


def test_labels_stay_within_the_axis():
    assert spread_apart([0, 0, 259, 260], gap=15, last=260) == [0, 15, 245, 260]


def test_names_get_rows_of_their_own_in_order():
    for wanted in combinations_with_replacement(range(6), 4):
        end_rows = dict(zip("abcd", wanted, strict=True))
        labels = end_labels(end_rows, dict.fromkeys("abcd", ""), rows=6, width=9, keep=None)
        rows = sorted(labels)
        assert [labels[row].plain[-1] for row in rows] == list("abcd")
        assert set(rows) <= set(range(6))
        if len(set(wanted)) == 4:
            assert rows == list(wanted)
