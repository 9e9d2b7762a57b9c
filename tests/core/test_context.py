import threading
import time

import numpy as np
import pytest

from faircenter import Problem, solve
from faircenter.context import Context


@pytest.mark.parametrize("threads", [1, 2, 20])
def test_map_keeps_the_order_and_nested_calls_stay_on_their_thread(threads):
    context = Context(threads=threads)

    def task(number):
        inner = context.map(lambda _: threading.get_ident(), range(3))
        assert set(inner) == {threading.get_ident()}
        return number**2

    assert context.map(task, range(200)) == [number**2 for number in range(200)]


@pytest.mark.parametrize("in_caller", [True, False])
def test_a_failure_on_any_thread_is_raised_and_leaves_no_thread_behind(in_caller):
    context, before = Context(threads=2), threading.active_count()
    caller, both_working = threading.get_ident(), threading.Barrier(2, timeout=60)

    def task(_):
        both_working.wait()
        if (threading.get_ident() == caller) == in_caller:
            raise KeyError("this one")

    with pytest.raises(KeyError, match="this one"):
        context.map(task, range(2))
    assert threading.active_count() == before
    assert context.free_threads == 2


@pytest.mark.parametrize("in_caller", [True, False])
def test_an_interrupt_on_any_thread_stops_the_clock_of_the_others_and_is_raised(in_caller):
    context = Context(time_limit=60, threads=2)
    caller, both_working = threading.get_ident(), threading.Barrier(2, timeout=60)
    started = time.monotonic()

    def task(_):
        both_working.wait()
        if (threading.get_ident() == caller) == in_caller:
            raise KeyboardInterrupt
        while not context.expired():
            time.sleep(0.001)
        raise TimeoutError

    with pytest.raises(KeyboardInterrupt):
        context.map(task, range(2))
    assert time.monotonic() < started + 59  # the limit did not end it


def test_only_improvements_are_passed_on():
    seen = []
    context = Context(progress=seen.append)
    offers = [(5, None), (6, None), (6, 1), (5, 1), (4, None), (4, 0.5), (4, 4.000001), (4, 4)]
    for number, (cost, bound) in enumerate(offers):
        context.report(np.array([9, number]), cost, bound)
    assert [(it.centers.tolist(), it.cost, it.lower_bound) for it in seen] == [
        ([0, 9], 5, None),
        ([0, 9], 5, 1),
        ([4, 9], 4, 1),
        ([4, 9], 4, 4),
    ]


def test_progress_sees_the_answer_of_an_algorithm_that_reports_nothing():
    seen = []
    solution = solve(Problem(np.eye(4), k=2), "random", progress=seen.append)
    assert [(it.centers.tolist(), it.cost) for it in seen] == [
        (solution.centers.tolist(), solution.cost)
    ]
