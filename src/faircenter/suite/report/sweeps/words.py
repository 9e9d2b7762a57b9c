"""What a sweep's captions say, and how it was measured."""

from faircenter.suite.report.equipment import hardware_note
from faircenter.suite.report.runs import Run, distinct, made_here, values
from faircenter.suite.report.seeds import runs_of
from faircenter.suite.report.sweeps.cases import Case, attempted, quota_words
from faircenter.suite.report.sweeps.ranking import Sweep
from faircenter.suite.report.sweeps.scores import Track
from faircenter.suite.report.wording import (
    OBJECTIVES,
    algorithms_in,
    counted,
    label,
    ranges,
    run_counts,
    series,
    share_up,
)

_MOST_NAMED = 3


def heading(sweep: Sweep) -> str:
    return sweep.question or f"Sweep {sweep.name}"


def opening(sweep: Sweep) -> str:
    """The question as a caption's first sentence. A mere title gets a full stop."""
    return sweep.question + "." * sweep.question[-1:].isalnum()


def sentence(clause: str, track: Track) -> str:
    """The clause as a sentence, after the track's name if it has one."""
    if not track.name:
        return f"{clause[0].upper()}{clause[1:]}."
    name = track.name if track.name.startswith("k-") else track.name.capitalize()
    return f"{name}: {clause}."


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
    """Such as "12 problems without quotas from 4 datasets (k-median; n = 500; k = 6 to 24)"."""
    runs = [run for case in cases for run in case.runs]
    names = values(runs, "dataset")
    objectives = sorted({OBJECTIVES.get(run.objective, run.objective) for run in runs})
    metrics = sorted({run.metric or "euclidean" for run in runs})
    facts = [" or ".join(objectives), *[", ".join(metrics)] * (metrics != ["euclidean"])]
    text = f"{counted(len(cases), 'problem')} {quota_words(cases)}"
    if len(names) <= 2:
        text += f" from {' and '.join(names)}"
    elif len(names) < len(cases):
        text += f" from {len(names):,} datasets"
    return f"{text} ({'; '.join([*facts, *ranges(runs, 'nk')])})"


def provenance(sweep: Sweep) -> str:
    """How the sweep was measured, for the text beside its tables and its figure."""
    if not sweep.runs:
        return ""
    counts = run_counts(distinct(made_here(sweep.runs))) or "none here"
    return (
        f"Runs: {counts}. Seeds: {series(values(sweep.runs, 'seed'))}. "
        f"{_about_the_starts(sweep.runs)}{_about_the_best_known(sweep.cases)}"
        f"{about_the_published(sweep.cases)}{hardware_note(sweep.runs)}"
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
    return seconds is not None and seconds <= run.allowed_seconds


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
