"""What a sweep's captions say."""

from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.report.equipment import hardware_note
from faircenter.suite.report.runs import Run, distinct, select, values
from faircenter.suite.report.seeds import runs_of
from faircenter.suite.report.sweeps.anytime import is_traced
from faircenter.suite.report.sweeps.cases import (
    Case,
    attempted,
    cases_of,
    drawn_contests,
    quota_words,
    worst_case,
)
from faircenter.suite.report.sweeps.growth import growth_series
from faircenter.suite.report.wording import (
    OBJECTIVES,
    algorithms_in,
    counted,
    label,
    run_counts,
    seed_words,
    share_up,
)

_NO_PROGRESS = "An algorithm that reports no progress has no answer until it returns."
PRIMAL_INTEGRAL = (
    "The primal integral sums 1 − best cost/cost over the time limit, with 1 while a run has no "
    "answer. It is in seconds, the mean over seeds and problems, and lower is better. "
    + _NO_PROGRESS
)
_MOST_NAMED = 3


def heading(sweep: str) -> str:
    return "FPT with and without the beam" if sweep == "beam" else f"Sweep {sweep}"


def about_the_beam(cases: list[Case]) -> str:
    text = "The beam is our addition: it picks a few dozen promising guesses to try first."
    plain = [run for case in cases for run in case.runs if run.algorithm.endswith("-plain")]
    if not plain:
        return text
    if all(run.option("exhaustive") for run in plain):
        return (
            f"{text} The plain algorithms lack it, and go through the guesses until these or the "
            "time run out. Unlike the paper's, they skip guesses that a bound rules out."
        )
    single = sum(run.detail("guesses") == 1 for run in plain)
    return (
        f"{text} The plain algorithms lack it, and stop as soon as a bound proves their factor. In "
        f"{single} of {counted(len(plain), 'run')} that came after one arbitrary guess, and such a "
        "run says nothing about the beam."
    )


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
        f"{scope(cases)}; {seed_words(own)}. {_about_the_starts(own)}"
        f"{_about_the_best_known(cases)}{about_the_published(cases)}"
        f"Runs: {run_counts(distinct(own))}. {hardware_note(own)}"
    )


def _about_the_starts(runs: list[Run]) -> str:
    """Where two algorithms make several starts, their times cannot be read without them."""
    starts = {
        run.algorithm: count
        for run in runs
        if (count := run.detail("starts") or (run.detail("settings") or {}).get("starts"))
    }
    listed = [f"{label(it)} {starts[it]}" for it in algorithms_in(runs) if it in starts]
    return f"Starts: {', '.join(listed)}. " if len(listed) > 1 else ""


def about_the_published(cases: list[Case]) -> str:
    """How each algorithm stands to the published results, on the problems that have some."""
    cases = [case for case in cases if case.published]
    names = algorithms_in(run for case in cases for run in runs_of(case.rivals))
    sentences = [_about_the_published_code(cases)]
    sentences += [_beside_the_published(attempted(cases, name), name) for name in names]
    return "".join(f"{sentence} " for sentence in sentences if sentence)


def _about_the_published_code(cases: list[Case]) -> str:
    runs = [case.published for case in cases if case.published]
    if not (timed := [run for run in runs if run.published_seconds is not None]):
        return ""
    # Where none is marked as proved, as with proofs to a tolerance, "proves 0" would understate.
    if any(run.published_proved for run in timed):
        deed = f"proves {sum(map(published_proof_is_in_time, cases))}"
    else:
        deed = f"finishes {sum(map(_published_in_time, timed))}"
    return f"The published code {deed} of {len(timed)} within our time limit, on its own machine."


def _beside_the_published(cases: list[Case], name: str) -> str:
    answered = [case for case in cases if case.rivals[name].mostly_answered]
    above = [it for case in cases if (it := case.above_published(name))]
    dearer = f"{len(above)}, by at most {share_up(max(above))}" if above else "none"
    if any(run.lower_bound is not None for case in cases for run in case.rivals[name].runs):
        proved = sum(case.proved_by(name) for case in cases)
        text = f"proves {proved} of {len(cases)}, and costs more than published on {dearer}."
        if widest := max((case.own_gap(name) for case in answered), default=0):
            text += f" Its widest gap is {share_up(widest)}."
    elif above:
        text = f"costs more than published on {dearer}."
    else:
        return ""
    failed = len(cases) - len(answered)
    return f"{label(name)} {text}" + f" It has no answer on {failed}." * bool(failed)


def published_proof_is_in_time(case: Case) -> bool:
    run = case.published
    return run is not None and bool(run.published_proved) and _published_in_time(run)


def _published_in_time(run: Run) -> bool:
    seconds = run.published_seconds
    return seconds is not None and seconds <= soft_limit(run.time_limit or 0)


def problem_name(case: Case) -> str:
    it = case.setting
    return f"{it.dataset} ({OBJECTIVES.get(it.objective, it.objective)}, k = {it.k:,})"


def _about_the_best_known(cases: list[Case]) -> str:
    if not (known := sum(bool(case.known) for case in cases)):
        return ""
    text = f"The values in best-known.csv count too, on {counted(known, 'problem')}. "
    beaten = [
        f"{problem_name(it)} by {' and '.join(map(label, it.record_breakers))}"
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
    marks = (
        "The key has the geometric mean of each algorithm's seconds, and its median and worst "
        "distance. A large mark is at that mean and median. A small one is a problem, with bars "
        "over its seeds."
    )
    if growth_series(cases_of(own, sweep)):
        marks = "A mark is the median seed, with a bar from least to most."
    elif any("random" in case.rivals and len(case.rivals) > 1 for case in shown):
        marks += " The dotted line beside them is the median of random."
    parts.append(f"{marks} The distance is 1 − bound/cost.")
    names = algorithms_in(run for case in shown for run in runs_of(case.rivals))
    if len(names) == 1 and len(tried := attempted(shown, names[0])) > 1:
        worst = worst_case(tried, names[0])
        parts += [f"The worst problem is {problem_name(worst)}."] * (worst.spot(names[0])[1] > 0)
    if len(names) > 1 and is_traced(shown):
        parts.append(_NO_PROGRESS)
    bests = [case.best for case in shown]
    if unbounded := sum(it.cost is not None and it.lower_bound is None for it in bests):
        parts.append(
            f"On {counted(unbounded, 'problem')} no run proved a bound, and the best cost found "
            "stands in for it."
        )
    if not all(run.finished for run in own):
        parts.append(
            "A mark is hollow if a seed failed or was cut short. A problem on which half of the "
            "seeds or more failed counts as having no answer, and a skipped one not at all."
        )
    drawn = {name for case in shown for name in case.rivals}
    if others := [label(name) for name in values(own, "algorithm") if name not in drawn]:
        parts.append(f"In the table only, having no rival on equal terms: {', '.join(others)}.")
    return " ".join(parts)
