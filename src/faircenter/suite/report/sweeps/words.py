"""What a sweep's captions say."""

from faircenter.suite.report.equipment import hardware_note
from faircenter.suite.report.runs import Run, distinct, select, values
from faircenter.suite.report.sweeps.cases import Case, cases_of, drawn_contests, quota_words
from faircenter.suite.report.wording import OBJECTIVES, counted, label, run_counts, seed_words

BEAM = (
    "The beam is our addition: it picks a few dozen promising guesses to try first. The plain "
    "algorithms start from one arbitrary guess instead. Both then enumerate if the data is small, "
    "and stop as soon as a lower bound proves their factor. The proof called bound says only that "
    "the cost is within that factor, which random centres often are too."
)
PRIMAL_INTEGRAL = (
    "The primal integral sums 1 − best cost/cost over the time limit, with 1 while a run has no "
    "answer. It is in seconds, the mean over seeds and problems, and lower is better."
)
_MOST_NAMED = 3


def heading(sweep: str) -> str:
    return "FPT with and without the beam" if sweep == "beam" else f"Sweep {sweep}"


def scope(cases: list[Case]) -> str:
    """Such as "12 problems without quotas on 4 datasets (k-median, euclidean; k = 6 to 24)"."""
    runs = [run for case in cases for run in case.runs]
    names = values(runs, "dataset")
    datasets = " and ".join(names) if len(names) <= 2 else counted(len(names), "dataset")
    objectives = sorted({OBJECTIVES.get(run.objective, run.objective) for run in runs})
    metrics = sorted({run.metric or "euclidean" for run in runs})
    facts = [f"{' or '.join(objectives)}, {' or '.join(metrics)}"]
    for name, symbol in (("n", "n"), ("d", "D"), ("k", "k")):
        if found := values(runs, name):
            facts.append(f"{symbol} = {found[0]:,}" + f" to {found[-1]:,}" * (len(found) > 1))
    problems = f"{counted(len(cases), 'problem')} {quota_words(cases)}"
    return f"{problems} on {datasets} ({'; '.join(facts)})"


def table_caption(runs: list[Run], sweep: str) -> str:
    own = select(runs, experiment=sweep)
    if not own:
        return "These records hold no run for this sweep."
    cases = cases_of(own, sweep)
    return (
        f"{scope(cases)}; {seed_words(own)}. {_about_the_best_known(cases)}"
        f"Runs: {run_counts(distinct(own))}. {hardware_note(own)}"
    )


def _about_the_best_known(cases: list[Case]) -> str:
    if not (known := sum(bool(case.known) for case in cases)):
        return ""
    text = f"Measured against the best known values of {counted(known, 'problem')}. "
    beaten = [
        f"{it.setting.dataset} ({OBJECTIVES[it.setting.objective]}, k = {it.setting.k:,}) by "
        + " and ".join(map(label, it.record_breakers))
        for it in cases
        if it.record_breakers
    ]
    if len(beaten) > _MOST_NAMED:
        beaten[_MOST_NAMED:] = [f"and {len(beaten) - _MOST_NAMED:,} more"]
    return text + (f"The best known cost is beaten on {'; '.join(beaten)}. " if beaten else "")


def figure_caption(runs: list[Run], sweep: str) -> str:
    own = select(runs, experiment=sweep)
    shown = [case for contest in drawn_contests(cases_of(own, sweep)) for case in contest]
    parts = [table_caption(own, sweep)]
    if not any(run.ok for run in own):
        return parts[0]
    parts.append(
        "A small mark is one problem, with bars over its seeds; a large one is the median problem. "
        "The distance is 1 − bound/cost."
    )
    bests = [case.best for case in shown]
    if unbounded := sum(it.cost is not None and it.lower_bound is None for it in bests):
        parts.append(
            f"On {counted(unbounded, 'problem')} no run proved a bound, and the best cost found "
            "stands in for it."
        )
    if not all(run.finished for run in own):
        parts.append(
            "A mark is hollow if a seed failed or was cut short. A problem on which half of the "
            "seeds or more failed counts as unsolved, and a skipped one not at all."
        )
    drawn = {name for case in shown for name in case.rivals}
    if others := [label(name) for name in values(own, "algorithm") if name not in drawn]:
        parts.append(f"In the table only, having no rival on equal terms: {', '.join(others)}.")
    return " ".join(parts)
