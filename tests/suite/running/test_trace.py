from types import SimpleNamespace

import numpy as np
import pytest

from faircenter.suite.running.instances import Arrays
from faircenter.suite.running.trace import FEWEST_POINTS, MOST_POINTS, Trace, checked_trace

POINTS = np.array([[0.0], [1.0], [2.0], [10.0], [11.0], [12.0]])
ARRAYS = Arrays(POINTS, POINTS < 2, np.array([1]))
RUN = SimpleNamespace(
    instance=SimpleNamespace(k=2, objective="median"), competitor=SimpleNamespace(kind="fair")
)


def test_a_steady_stream_is_thinned_evenly_on_a_logarithmic_clock():
    trace = Trace(ARRAYS, 2)
    for step in range(1, 10_001):
        trace.add(step / 100, [step])
    times = np.array([seconds for seconds, _ in trace.answers])
    assert len(times) < MOST_POINTS and (times[0], times[-1]) == (0.01, 100)
    assert (times[1:] / times[:-1])[times[:-1] > 0.1].max() < 1.25


def test_the_answer_that_ends_a_burst_is_kept():
    trace = Trace(ARRAYS, 2)
    for seconds in [*np.linspace(1, 1.001, 500), *np.linspace(50, 100, 500)]:
        trace.add(seconds, [0])
    assert 1.001 in dict(trace.answers)


def test_a_problem_that_is_slow_to_check_keeps_fewer_answers():
    points = np.broadcast_to(0.0, (10**6, 5))
    trace = Trace(Arrays(points, points[:, :0], np.array([])), 1000)
    for seconds in range(50):
        trace.add(seconds, [0])
    assert len(trace.answers) == FEWEST_POINTS - 1


@pytest.mark.parametrize(
    ("reported", "traced"),
    [
        ([], [[9, 6]]),
        ([[0, 1], [3, 0]], [[0, 31], [1, 6]]),
        ([[0, 1], [0, 1], [0, 2]], [[0, 31], [2, 28], [9, 6]]),
        ([[2, 4], [0, 0], [0], [0, 9]], [[9, 6]]),
        ([[1, 4]], [[9, 6]]),
    ],
)
def test_only_valid_improvements_count_at_their_recomputed_cost(reported, traced):
    outcome = {"centers": [0, 3], "cost": 6.0, "seconds": 9}
    assert checked_trace(list(enumerate(reported)), outcome, ARRAYS, RUN) == traced
