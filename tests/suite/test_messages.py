from workdir import curve

from faircenter.records import write_runs
from faircenter.suite.messages import outcome_message
from faircenter.suite.report.render import render
from faircenter.suite.report.runs import distinct, load_runs
from faircenter.suite.running.record_files import write_json
from faircenter.suite.running.rows import rows_of


def ending(workdir, count, record):
    workdir.preset(curve(["ls0"], instances=count))
    suite = workdir.suite()
    (job,) = suite.jobs
    rows = [row for run in job.runs for row in rows_of(run, record, job, suite.settings)]
    write_json({"rows": [row | {"repeated": False} for row in rows]}, suite.summary(job))
    return outcome_message(suite, [job])


def test_failures_that_are_not_listed_are_counted(workdir):
    message = ending(workdir, 11, {"status": "error", "message": "broken"})
    assert message.count("broken") == 8 and "and 3 more" in message


def test_impossible_quotas_are_explained_once(workdir):
    message = ending(workdir, 3, {"status": "infeasible", "message": "groups 0 and 1 conflict"})
    assert message.count("groups 0 and 1 conflict") == 1


def test_the_terminal_and_the_report_count_alike(workdir):
    """One run is in two panels, one in two experiments, and a sweep repeats a problem."""
    grid = {"n": 30, "t": 3, "k": 3}
    figure = {"algorithms": ["ls0"], "instances": 2, "panels": {"n": grid, "k": grid}, "seeds": 2}
    sweep = {"algorithms": ["ls0"], "quota_scale": [0, 0.01, 1], "metric": ["euclidean", "cosine"]}
    on_data = {"algorithms": ["ls0"]}
    experiments = {"figure4": figure, "table2": on_data, "swaps": on_data, "mine": sweep}
    workdir.preset(experiments, datasets=["va"])
    suite, everything = workdir.suite(), []
    for job in suite.jobs:
        record = {"status": "timeout", "message": "killed"}
        each = [rows_of(run, record, job, suite.settings) for run in job.runs]
        rows = [row | {"repeated": row is not same[0]} for same in each for row in same]
        write_json({"rows": rows}, suite.summary(job))
        everything += rows
    write_runs(everything, "runs.csv")
    render("report", "runs.csv", ".")
    assert (len(everything), len(distinct(load_runs("runs.csv")))) == (16, 12)
    assert ": 12 timeout" in outcome_message(suite, suite.jobs)
    assert "12 timeout" in (workdir.path / "report.html").read_text()
