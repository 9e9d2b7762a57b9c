"""Imports and compilation: done once in the job's process, and kept off every run's clock."""

import traceback
from collections.abc import Callable, Iterable
from functools import cache, partial
from importlib import import_module

from faircenter.solver.readiness import get_ready, is_large
from faircenter.suite.data.prepared import load_dataset
from faircenter.suite.planning.plan import SYNTHETIC_DIMENSION, Instance, Run
from faircenter.suite.running.compiling import CompileGuard, compile_guard
from faircenter.suite.running.forking import fork_safe
from faircenter.suite.running.task import solve_toy
from faircenter.suite.suite import prepared_arrays
from faircenter.tables.errors import DatasetError

__all__ = ["CompileGuard", "compile_guard", "fork_safe", "warm_up"]


def warm_up(runs: Iterable[Run]) -> None:
    from faircenter.solver.feasibility.find import warm_up as warm_up_feasibility

    compile_guard()
    import_module("scipy.optimize")  # reached only on harder inputs than a warm-up has
    steps: dict[object, Callable[[], object]] = {}
    reaches_large = cache(_is_large)
    for run in runs:
        it, instance = run.competitor, run.instance
        if it.kind == "feasibility":
            steps["feasibility"] = warm_up_feasibility
        elif it.command:
            continue
        elif it.function is None:
            need = (it.algorithm, str(instance.objective), reaches_large(instance))
            steps[need] = partial(get_ready, *need)
            # What only this objective or metric needs, every run would otherwise load anew.
            steps[it.name, instance.objective, instance.metric_in_use] = partial(solve_toy, run, 1)
        elif not it.is_outside:
            steps[it.algorithm] = partial(import_module, it.function.partition(":")[0])
    for step in steps.values():
        try:
            fork_safe(step)
        except Exception:  # the runs of a broken algorithm will record its error
            traceback.print_exc()


def _is_large(instance: Instance) -> bool:
    if instance.metric_in_use == "precomputed":
        return is_large(0, None, instance.k)
    if instance.spec is None:
        return is_large((instance.n or 0) ** 2, SYNTHETIC_DIMENSION, instance.k)
    try:
        data = load_dataset(prepared_arrays(instance.spec.name))
    except DatasetError:  # its runs will say so
        return False
    clients, axes = (data.points if data.clients is None else data.clients).shape
    return is_large(len(data.points) * clients, axes, instance.k)
