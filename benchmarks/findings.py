"""The README's findings. One is left out if there are no records for it."""

from statistics import median

from benchmarks.committed import Records, bullets, gap_words, limit, span
from faircenter.suite.report.claims import verdict
from faircenter.suite.report.claims.table import CLAIMS
from faircenter.suite.report.leaderboard import OUR_SOLVER, open_cases
from faircenter.suite.report.measures import gap, optima, price_of_fairness
from faircenter.suite.report.runs import select, values
from faircenter.suite.report.seeds import rows_by_dataset
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.versions import is_plain
from faircenter.suite.report.wording import counted, figures, listed, share_up

_CLOSE = 0.01
# The claims that bear most on which algorithm to use.
_CHIEF_CLAIMS = {
    "heuristics-good": "its heuristics find good answers",
    "fpt-impractical": "its fixed-parameter algorithm is too slow",
    "exact-fails": "exact solvers fail at 100 points",
}
_OTHER_VERDICTS = {
    verdict.DEPENDS: "depend on the instances",
    verdict.BY_CONSTRUCTION: "hold by construction",
    verdict.NOT_JUDGED: "were not judged",
}


def findings(records: Records) -> str:
    writers = _the_paper, _price_of_fairness, _leaderboard, _unseen_data, _scale
    return bullets(write(records) for write in writers)


def _the_paper(records: Records) -> str:
    if not any(map(is_plain, records.paper)):
        return ""
    verdicts = {name: claim.judge(records.paper).verdict for name, claim in CLAIMS.items()}
    reproduced = [name for name, found in verdicts.items() if found == verdict.REPRODUCED]
    refuted = [name for name, found in verdicts.items() if found == verdict.NOT_REPRODUCED]
    text = (
        f"**The paper.** With its algorithms as published, {len(reproduced)} of its {len(CLAIMS)} "
        f"claims reproduce{_such_as(reproduced)}, and {len(refuted)} do not{_such_as(refuted)}."
    )
    rest = [words for other, words in _OTHER_VERDICTS.items() if other in verdicts.values()]
    return f"{text} The rest {' or '.join(rest)}." if rest else text


def _such_as(claims: list[str]) -> str:
    chief = [words for name, words in _CHIEF_CLAIMS.items() if name in claims]
    return f" (such as that {listed(chief)})" if chief else ""


def _price_of_fairness(records: Records) -> str:
    rows = rows_by_dataset(records.paper, "table2").values()
    prices = [price_of_fairness(*optima(records.paper, row)) for row in rows]
    if not (extra := [price.estimate - 1 for price in prices if price]):
        return ""
    return (
        f"**What fairness costs.** The paper's quotas, on groups that we chose in its {len(extra)} "
        f"datasets, add a median of {median(extra):.0%} to the k-median cost, and at most "
        f"{max(extra):.0%}. We tuned our solver on this data."
    )


def _leaderboard(records: Records) -> str:
    runs = records.leaderboard
    tracks = [Sweep.of(runs, name) for name in values(runs, "experiment")]
    orders = [ranking.standings for track in tracks for ranking in track.rankings]
    if not orders:
        return ""
    led = [standings for standings in orders if standings[0].algorithm == OUR_SOLVER]
    first_two = [standings[:2] for standings in led if len(standings) > 1]
    outrun = sum(runner_up.seconds < ours.seconds for ours, runner_up in first_two)
    instances = sum(len(track.cases) for track in tracks)
    unproved = sum(len(open_cases(track)) for track in tracks)
    return (
        f"**The leaderboard.** On cost, our solver leads {len(led)} of "
        f"{counted(len(orders), 'track')}, though the runner-up is faster in {outrun}. We tuned it "
        "on this data, and implemented the rivals ourselves. Of "
        f"{counted(instances, 'instance')}, {unproved} have no proved optimum yet."
    )


def _unseen_data(records: Records) -> str:
    if not (cases := records.sweep("held-out")):
        return ""
    gaps, runs = [case.own_gap("certified") for case in cases], cases[0].runs
    return (
        f"**Real data that we did not tune on.** Given {limit(runs)} and one core, our solver "
        f"proves {sum(it <= _CLOSE for it in gaps)} of {counted(len(gaps), 'answer')} within "
        f"{_CLOSE:.0%} of the optimum. Its worst gap is {gap_words(max(gaps))}."
    )


def _scale(records: Records) -> str:
    runs = select(records.extended, experiment="million", n=10**6)
    if not (proved := [run for run in runs if run.ok and run.lower_bound is not None]):
        return ""
    worst, failed = max(gap(run, run) or 0 for run in proved), len(runs) - len(proved)
    return (
        f"**Scale.** On a million points in {span(runs, 'd')} dimensions, it proves its answers "
        f"within {share_up(worst)}, in at most {figures(max(values(proved, 'seconds')), 2)} s on "
        "two cores. These are generated clusters, which we tuned on."
    ) + f" Of {len(runs)} runs, {failed} gave no proof." * bool(failed)
