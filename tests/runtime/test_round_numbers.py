"""Round steps for ticks and bins."""

from coretui.runtime.round_numbers import RoundStep, tick_step


def test_steps_run_through_one_two_and_five():
    assert [RoundStep(5, -1).coarser(times).size for times in range(5)] == [0.5, 1, 2, 5, 10]


def test_ticks_are_exact_and_include_both_ends():
    step = tick_step(0.4, most_intervals=5)
    assert step.multiples_within(0.3, 0.7) == [0.3, 0.4, 0.5, 0.6, 0.7]
    assert step.decimals == 1


def test_an_axis_of_counts_has_no_fractions():
    assert tick_step(2, most_intervals=6, whole=True).multiples_within(0, 2) == [0, 1, 2]
