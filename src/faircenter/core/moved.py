"""Module paths of earlier releases. Each still imports, with a warning that names its new place."""

import sys
import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

# Packages that moved with all their modules, except those that are listed below.
_PACKAGES = {
    "bench": "suite",
    "coarse": "solver.costs",
    "costs": "solver.costs",
    "data": "suite.data",
    "feasibility": "solver.feasibility",
    "fpt": "solver.fpt",
    "kernels": "solver.kernels",
    "peers": "suite.peers",
    "proof": "solver.bounds",
    "radius": "solver.center",
    "report": "suite.report",
    "search": "solver.search",
}

# Modules that kept their names, by their old and their new package.
_REHOUSED = {
    ("", "core"): (
        "checks files geometry labels matrices metrics moved nearest pairwise quotas spreadsheet"
    ),
    ("", "solver"): "warmup",
    ("algorithms", "solver"): "warmup",
    ("algorithms", "solver.algorithms"): (
        "bicriteria brute_force certified certified_center duplicates farthest_first "
        "fpt_simple fpt_submodular km ls0 ls1 matched_prefixes milp random_centers"
    ),
    ("bench", "suite.planning"): "competitors plan settings",
    ("bench", "suite.running"): (
        "check crosscheck instances locks machine progress rows runner supervise task warm watchdog"
    ),
    ("data", "tables"): "errors options text",
    ("data", "tables.modelling"): "encode groups roles",
    ("data", "tables.parsing"): "columns dates layout numbers syntax table",
    ("data", "tables.reading"): "delimited formats grid workbook",
    ("search", "solver.bounds"): "ascent branching pricing",
    ("search", "solver.baselines"): "pattern_screen wide_swaps",
    ("search", "solver.feasibility"): "members",
    ("tables", "tables.modelling"): (
        "blocks doubts encode groups households matching places roles seats task weights"
    ),
    ("tables", "tables.parsing"): (
        "body column columns dates headers layout lists marks numbers orders syntax table "
        "times units"
    ),
    ("tables", "tables.reading"): "delimited formats grid strict workbook",
}

# Inner modules of the solver that are gone, under the module that does their job now.
_REPLACED = {
    "baselines.client_cells": "costs.cells search.cells",
    "bounds.ascent": "coarse.ascent coarse.root proof.bounding proof.saddle search.relaxation",
    "bounds.first": "proof.worth",
    "bounds.heuristics": "proof.hints",
    "bounds.pricing": "coarse.pricing proof.picks search.selection",
    "costs.cells": "coarse.scores coarse.swaps",
    "costs.costs": "costs.list_space costs.space search.space",
    "costs.lists": "costs.gathering costs.neighbours",
    "costs.points": "coarse.leaves costs.rounded search.rounded",
    "costs.working_set": "coarse.working costs.samples proof.shortlist",
    "kernels.bisection": "kernels.kd",
    "kernels.gather": "kernels.blocks kernels.leaves kernels.matrix kernels.tiles",
    "kernels.lists": "kernels.picks kernels.rough_scores kernels.selection kernels.service",
    "kernels.pdhg": "kernels.ascent kernels.replay kernels.saddle",
    "kernels.quadrics": "kernels.cell_bounds",
    "kernels.simd": "kernels.lanes",
    "kernels.swaps": "kernels.list_swaps kernels.wander",
    "method": "coarse.settling",
    "plan": "costs.choice",
    "search.annealing": "search.wandering",
    "search.local_search": "search.incumbent search.list_search search.swaps",
    "search.starts": "search.list_starts",
    "warmup": "readiness",
}
# The same for modules that went after the solver had a package of its own.
_REPLACED_IN_SOLVER = {
    "kernels.jit": "kernels.lowering kernels.pipeline kernels.primitives",
    "kernels.quadrics": "kernels.planes",
    "warmup": "precompile",
}

MOVED = (
    {old: f"solver.{new}" for new, names in _REPLACED.items() for old in names.split()}
    | {
        f"{package}{old}": f"solver.{new}"
        for new, names in _REPLACED_IN_SOLVER.items()
        for old in names.split()
        for package in ("", "solver.")
    }
    | {
        f"{old}.{name}".lstrip("."): f"{new}.{name}"
        for (old, new), names in _REHOUSED.items()
        for name in names.split()
    }
    | {
        "bench.store": "suite.running.record_files",
        "cli.selection": "cli.outcome",
        "data.store": "suite.data.prepared",
        "fpt.incumbent": "solver.fpt.best_guess",
        "report.figures.labels": "suite.report.figures.tradeoff",
        "report.machine": "suite.report.equipment",
    }
)


def _new_path(old: str) -> str | None:
    top, _, inner = old.partition(".")
    if top != "faircenter":
        return None
    if inner in MOVED:
        return f"faircenter.{MOVED[inner]}"
    package, dot, rest = inner.partition(".")
    return f"faircenter.{_PACKAGES[package]}{dot}{rest}" if package in _PACKAGES else None


class Forwarder:
    """An import hook that answers an old path with the very module that lives at the new one.

    An old package stays as an empty one, so that the imports of its modules come here too.
    """

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        new = _new_path(name)
        if new is None or (found := find_spec(new)) is None:
            return None
        is_package = found.submodule_search_locations is not None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__
        new = str(_new_path(old))
        warnings.warn(f"{old} has moved to {new}", DeprecationWarning, stacklevel=2)
        if not hasattr(module, "__path__"):
            sys.modules[old] = import_module(new)
