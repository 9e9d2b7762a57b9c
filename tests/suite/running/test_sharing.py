"""Jobs that share a machine's cores and one compile cache."""

import subprocess
import sys
from itertools import pairwise

KERNEL = """
from numba import njit

@njit(cache=True)
def double(x):
    return x + x
"""

COMPILE = """
import sys, time
from numba.core import event
from faircenter.suite.running.warm import compile_guard
from shared_kernel import double

compile_guard()
value = eval(sys.argv[1])
with event.install_recorder("numba:compile") as compiled:
    assert double(value) == 2 * value and type(double(value)) is type(value)
print(*(f"{when:.6f}" for when, _ in compiled.buffer))
"""

HOLD = """
import time
from faircenter.suite.running.locks import own_cores

with own_cores(10**6):
    print(time.time())
    time.sleep(0.5)
    print(time.time())
"""


def together(workdir, script, arguments):
    """The numbers that each process prints."""
    environment = workdir.environment() | {"NUMBA_CACHE_DIR": str(workdir.path / "cache")}
    processes = [
        subprocess.Popen(
            [sys.executable, "-c", script, it], env=environment, stdout=subprocess.PIPE
        )
        for it in arguments
    ]
    outputs = [process.communicate()[0] for process in processes]
    assert [process.returncode for process in processes] == [0] * len(processes)
    return [list(map(float, output.split())) for output in outputs]


def overlap(spans):
    return any(earlier[-1] > later[0] for earlier, later in pairwise(sorted(spans)))


def test_jobs_take_turns_on_the_same_cores(workdir):
    assert not overlap(together(workdir, HOLD, "abc"))


def test_jobs_take_turns_at_the_compile_cache_and_leave_it_whole(workdir):
    (workdir.path / "shared_kernel.py").write_text(KERNEL)
    values = ["3", "1.5", "2j"]
    assert not overlap(together(workdir, COMPILE, values))
    assert together(workdir, COMPILE, values) == [[], [], []]
