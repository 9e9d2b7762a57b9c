import threading

import pytest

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
