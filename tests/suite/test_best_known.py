"""How best-known.csv is improved, and whether the committed one is true."""

import csv
import os
from copy import copy
from pathlib import Path

import numpy as np
import pytest
from workdir import ROOT

from faircenter.suite.best_known import improved
from faircenter.suite.data.prepare import prepare
from faircenter.suite.data.prepared import save_dataset
from faircenter.suite.export import checksum, confirmed_checksum, problem_of
from faircenter.suite.planning.known import Known
from faircenter.suite.suite import prepared_arrays

NOTHING = Known("it", "", "")


@pytest.fixture
def after(workdir):
    """The row of an instance after runs, each given as (algorithm, cost, bound)."""

    def after(dataset, *results, known=NOTHING, status="ok"):
        names = [name for name, *_ in results] or ["random"]
        workdir.preset({"mine": {"datasets": [dataset], "algorithms": names}})
        runs = workdir.suite().jobs[0].runs
        row = {"status": status, "centers": [3, 5], "seconds": 2.0, "threads": 1, "commit": "abc"}
        rows = [row | {"cost": cost, "lower_bound": bound} for _, cost, bound in results]
        return improved(known, runs[0].instance, zip(runs, rows, strict=False))

    return after


def test_the_best_cost_and_bound_are_kept_with_their_sources(after):
    row = after("va", ("certified", 20, 17), ("lp+ls1", 19, None), ("milp", 21, 16))
    assert (row.cost, row.bound, row.centers, row.status) == (19, 17, "3 5", "open")
    assert row.cost_source == "lp+ls1 at commit abc, seed 0, 2 s on 1 thread"
    assert row.bound_source.startswith("certified at")
    assert after("va", ("milp", 19, 17), known=row) == row
    assert after("va", ("milp", 19, 19), known=row).status == "solved"
    assert after("va", ("milp", 19, 19 + 1e-14), known=row).bound == 19


def test_other_problems_failed_runs_and_a_strangers_bound_do_not_count(after):
    assert after("va", ("ls0", 15, None), ("ls0+dp", 14, None)) == NOTHING
    assert after("va", ("certified", 20, 17), status="invalid") == NOTHING
    row = after("va", ("misbehaving:good", 20, 20))
    assert (row.cost, row.bound) == (20, None)


def test_a_published_cost_keeps_its_credit_until_it_is_beaten_by_more_than_its_rounding(after):
    published = after("ds1x1")
    assert (published.cost, published.rounding, published.bound) == (12428.5, 0.05, 12427.45)
    assert after("ds1x1", ("ls0", 12428.56, None)) == published
    reached = after("ds1x1", ("ls0", 12428.54, None))
    assert (reached.cost, reached.rounding, reached.published) == (12428.54, None, 12428.5)
    assert "Duran-Mateluna" in reached.cost_source and "Reached by ls0" in reached.cost_source
    assert after("ds1x1", ("ls0", 12428.54, None), known=reached) == reached
    assert after("ds1x1", ("ls0", 12428.44, None)).cost_source.startswith("ls0 at")


def test_a_cost_below_a_bound_stops_the_update(after):
    assert after("pmed1").status == "solved"
    with pytest.raises(ValueError, match=r"5818 .* is below the bound 5819"):
        after("pmed1", ("ls0", 5818, None))


def mirror_of(spec):
    if spec.recipe:
        return None
    variable = "FAIRCENTER_UCI_MIRROR" if "uci.edu" in spec.source.url else "FAIRCENTER_MIRROR"
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to a mirror, as docs/datasets.md describes it")
    return Path(os.environ[variable])


@pytest.mark.parametrize(
    "is_generated", [True, pytest.param(False, marks=pytest.mark.long)], ids=["generated", "files"]
)
def test_each_instance_has_its_checksum_and_its_centres_have_their_cost(workdir, is_generated):
    suite = workdir.suite(preset="fc100")
    of_both_sets = suite.exported | workdir.suite(preset="leaderboard").exported
    instances = [it for it in of_both_sets.values() if bool(it.spec.recipe) == is_generated]
    with (ROOT / "config/sets/fair-v1-unconstrained.csv").open() as file:
        unconstrained = {row["instance"]: row for row in csv.DictReader(file)}
    for spec in {it.spec.name: it.spec for it in instances}.values():
        save_dataset(prepare(spec, "cache", mirror_of(spec)), prepared_arrays(spec.name))
    for instance in instances:
        problem, row = problem_of(instance), suite.settings.best_known[instance.identity]
        assert checksum(problem) == row.checksum, row.instance
        if centers := list(map(int, row.centers.split())):
            assert len(set(centers)) == problem.k
            assert problem.quotas.met_by(problem.groups[centers].sum(axis=0))
            assert problem.cost(centers) == pytest.approx(row.cost, rel=1e-9), row.instance
        if free := unconstrained.get(row.instance):
            check_that_it_binds(problem, centers, list(map(int, free["centers"].split())), free)
    with pytest.raises(ValueError, match="has the checksum"):
        confirmed_checksum(instances[0], problem, suite.settings.best_known)


def check_that_it_binds(problem, best, free, listed):
    """The `free` centres have their listed cost without the constraint, and break it."""
    plain = copy(problem)
    plain.reach = plain.cutoff = plain.client_groups = plain.social = None
    assert len(set(free)) == problem.k
    assert plain.cost(free) == pytest.approx(float(listed["cost"]), rel=1e-9)
    if problem.client_groups is None:
        within_quotas = problem.quotas.met_by(problem.groups[free].sum(axis=0))
        assert not within_quotas or problem.cost(free) == np.inf, listed["instance"]
    else:
        assert plain.cost(free) < plain.cost(best) and problem.cost(best) < problem.cost(free)
