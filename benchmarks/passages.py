"""The passages of the manual that state measurements. One is empty if its sweep has no records."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.contests import at_equal_time, contest
from faircenter.suite.report.deadline import soft_limit
from faircenter.suite.report.drift import drift
from faircenter.suite.report.equipment import is_clamped, measured, resources
from faircenter.suite.report.items import REFERENCES, reference_records
from faircenter.suite.report.measures import gap, optima, synthetic_distances
from faircenter.suite.report.runs import Run, group, load_runs, select, values
from faircenter.suite.report.seeds import rows_by_dataset
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.cases import Case, attempted, cases_of
from faircenter.suite.report.wording import algorithms_in, counted, figures, label, share_up

_ONE_START = "ls0-1-start", "fasterpam-1-start"
_PAIRS = (
    _ONE_START,
    ("ls0", "fasterpam"),
    ("certified", "fasterpam-1-start"),
    ("ls0-1-start", "onebatchpam"),
    ("ls0-1-start", "onebatchpam-2x"),
    ("ls0-1-start", "onebatchpam-4x"),
    ("ls0-1-start", "banditpam"),
)
_EXACT = "certified-exact"
_SURVEY_GAP = 0.01


@dataclass(frozen=True)
class Records:
    """`paper` and `extended` are of the profile desktop, and `others` are all the rest."""

    paper: list[Run]
    extended: list[Run]
    others: list[Run]

    @classmethod
    def load(cls, checkout: Path) -> "Records":
        paths = {key: checkout / reference_records(*key) for key in REFERENCES}
        paper, extended = (load_runs(paths.pop((it, "desktop"))) for it in ("paper", "extended"))
        return cls(
            paper, extended, [it for p in paths.values() if p.exists() for it in load_runs(p)]
        )

    def sweep(self, name: str) -> list[Case]:
        return cases_of(self.extended, name)


def results(records: Records) -> str:
    writers = _real_data, _published_optima, _survey, _million, _speed, _heuristics
    return _bullets(write(records) for write in writers)


def _real_data(records: Records) -> str:
    runs = select(records.paper, experiment="optima", algorithm=_EXACT)
    if not runs:
        return ""
    text = (
        f"**Real data.** Under quotas, on the paper's {len(runs)} datasets ({_span(runs, 'n')} "
        f"rows, k = {_span(runs, 'k')}), our solver proves its k-median "
        f"answer optimal on {sum(gap(run, run) == 0 for run in runs)}, within {_limit(runs)} each."
    )
    if radii := attempted(records.sweep("center"), _EXACT):
        text += f" For k-center it does so on {sum(it.proved_by(_EXACT) for it in radii)} of them."
    return text


def _speed(records: Records) -> str:
    cases = records.sweep("medoids")
    if not (pam := contest(cases, *_ONE_START)):
        return ""
    runs = [run for case in cases for run in case.runs]
    text = (
        f"**Speed.** On {counted(len(pam.leads), 'problem')} without quotas ({_span(runs, 'n')} "
        f"points, k = {_span(runs, 'k')}), our local search is {pam.mean_speed} times as fast as "
        f"FasterPAM, {pam.our_cost}. That is a geometric mean, with one start each."
    )
    if spatial := contest([it for it in cases if (it.runs[0].d or 0) > 2], *_ONE_START):
        text += f" Excluding 2-D data, it is {spatial.mean_speed} times."
    if given := contest(records.sweep("same-matrix"), *_ONE_START):
        text += f" Given a matrix of distances, FasterPAM is faster on {given.lost}."
    if batch := at_equal_time(cases, "ls0-1-start", "onebatchpam"):
        text += f" OneBatchPAM, which works on a sample, is faster than we are on {batch.lost}"
        text += f", {batch.its_cost_where_faster}." if batch.costs_where_faster else "."
    return text


def _published_optima(records: Records) -> str:
    if not (cases := attempted(records.sweep("tsplib-exact"), _EXACT)):
        return ""
    runs = [run for case in cases for run in case.runs]
    above = [it for case in cases if (it := case.above_published(_EXACT))]
    dearer = f"{len(above)} of our costs are above the published ones, by at most "
    text = (
        f"**Published optima.** On {len(cases)} TSPLIB problems ({_span(runs, 'n')} points, no "
        f"quotas), our solver proves {sum(it.proved_by(_EXACT) for it in cases)} optimal within "
        f"{_limit(runs)} each. A published exact solver on CPLEX proves "
        f"{sum(map(words.published_proof_is_in_time, cases))} in that time, on its own machine. "
        + (f"{dearer}{share_up(max(above))}." if above else "No cost of ours is above theirs.")
    )
    if hard := attempted(records.sweep("kochetov"), _EXACT):
        text += (
            f" Of Kochetov's {len(hard)} small but hard problems we prove "
            f"{sum(it.proved_by(_EXACT) for it in hard)} within {_limit(hard[0].runs)}, and leave "
            f"gaps of up to {_share(max(it.own_gap(_EXACT) for it in hard))}."
        )
    return text


def _survey(records: Records) -> str:
    sums, radii = records.sweep("survey"), records.sweep("survey-center")
    if not (sums and radii):
        return ""
    runs = [run for case in sums for run in case.runs]
    return (
        f"**Unseen problems.** On {len(values(runs, 'dataset'))} generated datasets of many kinds "
        f"({_span(runs, 'n')} points, {_span(runs, 'd')} dimensions, k = {_span(runs, 'k')}), our "
        f"solver has {_limit(runs)} on one core to prove a gap of 1%. For k-median and k-means it "
        f"does so on {_gaps(sums)}. "
        f"For k-center it does so on {_gaps(radii)}."
    )


def _gaps(cases: list[Case]) -> str:
    gaps = [case.own_gap("certified") for case in cases]
    return (
        f"{sum(it <= _SURVEY_GAP for it in gaps)} of {counted(len(gaps), 'problem')}. The median "
        f"gap is {_share(median(gaps))}, and the worst is {_share(max(gaps))}"
    )


def _million(records: Records) -> str:
    runs = select(records.extended, experiment="million", n=10**6)
    if not (answers := [run for run in runs if run.ok and run.lower_bound is not None]):
        return ""
    seconds, worst = values(answers, "seconds"), max(gap(run, run) or 0 for run in answers)
    failed = len(runs) - len(answers)
    return (
        f"**Scale.** A million clustered points under quotas are proved within {share_up(worst)} "
        f"in {figures(seconds[0], 2)} to {figures(seconds[-1], 2)} s (k = {_span(runs, 'k')}, "
        f"{_span(runs, 'd')} dimensions)."
    ) + f" Of {len(runs)} runs, {failed} gave no proof." * bool(failed)


def _heuristics(records: Records) -> str:
    rows = rows_by_dataset(records.paper, "table2").values()
    scored = [(row, optima(records.paper, row)[0]) for row in rows]
    distances = synthetic_distances(select(records.paper, experiment="figure4"))
    worst_real, worst_synthetic = [], []
    for name in "es+ls1", "lp+ls1":
        real = [row[name].median(best.distance) for row, best in scored if name in row]
        synthetic = [it for run, it in distances.items() if run.algorithm == name]
        if not (real and synthetic):
            return ""
        worst_real.append(share_up(max(1.0 if it is None else it for it in real)))
        worst_synthetic.append(share_up(max(synthetic)))
    k = _span(select(records.paper, experiment="table2"), "k")
    return (
        "**The paper's heuristics.** ES+LS1 and LP+LS1 search locally under quotas. "
        f"In our versions, their gaps to our bound are at most {' and '.join(worst_real)} on the "
        f"real datasets (k = {k}, median of the seeds). On the synthetic ones they reach "
        f"{' and '.join(worst_synthetic)}."
    )


def setting(records: Records) -> str:
    runs = measured([*records.paper, *records.others, *records.extended])
    rows: list[list[object]] = []
    for (preset, hardware), own in group(runs, lambda run: (run.preset, run.hardware)).items():
        clamped = _share_of_machine(own, "requested_") if any(map(is_clamped, own)) else "–"
        factor = drift(own)
        row = [f"`{preset}`", f"`{hardware}`", ", ".join(values(own, "commit"))]
        rows.append([*row, _share_of_machine(own), clamped, f"{factor:.1f}" if factor else "–"])
    return _table("preset | profile | commit | a run had at most | clamped from | drift", rows)


def _share_of_machine(runs: list[Run], prefix: str = "") -> str:
    return resources(*(max(values(runs, prefix + it)) for it in ("threads", "memory_mb")))


def peers(records: Records) -> str:
    cases = {name: records.sweep(name) for name in ("medoids", "same-matrix", "six-medoids")}
    rows = [
        [_link(name), f"`{ours}`", label(peer), len(it.leads), it.speed, it.mean_speed, it.cost]
        for name, own in cases.items()
        for ours, peer in _PAIRS
        if (it := contest(own, ours, peer))
    ]
    header = "sweep | ours | peer | problems | its time ÷ ours | geometric mean | its extra cost"
    return _table(header, rows)


def published(records: Records) -> str:
    lines = []
    for name in values(records.extended, "experiment"):
        cases = attempted(records.sweep(name), _EXACT)
        if text := words.about_the_published(cases):
            proofs = [it.spot(_EXACT)[0] for it in cases if it.proved_by(_EXACT)]
            text += f"Our slowest proof took {figures(max(proofs), 3)} s. " if proofs else ""
            lost = [
                it
                for it in cases
                if words.published_proof_is_in_time(it) and not it.proved_by(_EXACT)
            ]
            text += f"In that limit, only the published code proves {_places(lost)}." * bool(lost)
            lines.append(f"{_link(name)}, {_limit(cases[0].runs)} a problem. {text}")
    return _bullets(lines)


def _places(cases: list[Case]) -> str:
    datasets = group((case.runs[0] for case in cases), lambda run: run.dataset)
    return "; ".join(
        f"{name} at k = {', '.join(str(run.k) for run in runs)}" for name, runs in datasets.items()
    )


def sweeps(records: Records) -> str:
    rows = []
    for name in values(records.extended, "experiment"):
        runs = select(records.extended, experiment=name)
        # The first of ours that keeps to the quotas is the one that the sweep is about.
        for algorithm in [it for it in algorithms_in(runs) if it.startswith("certified")][:1]:
            cases = attempted(records.sweep(name), algorithm)
            seconds = [case.spot(algorithm)[0] for case in cases]
            gaps = [case.own_gap(algorithm) for case in cases]
            row = [_link(name), len(cases), len(values(runs, "seed"))]
            row += [_span(runs, "n"), _span(runs, "k"), _limit(runs)]
            row += [f"{figures(median(seconds), 2)} / {figures(max(seconds), 2)}"]
            row += [f"{_share(median(gaps))} / {_share(max(gaps))}"]
            rows.append([*row, sum(case.proved_by(algorithm) for case in cases)])
    return _table("sweep | problems | seeds | n | k | limit | seconds | gap | proved optimal", rows)


def _share(share: float) -> str:
    return share_up(share) if share < math.inf else "no answer"


def _span(runs: list[Run], column: str) -> str:
    found = values(runs, column)
    return f"{found[0]:,}" + f" to {found[-1]:,}" * (len(found) > 1)


def _limit(runs: list[Run]) -> str:
    return f"{soft_limit(max(values(runs, 'time_limit'))):g} s"


def _link(sweep: str) -> str:
    return f"[`{sweep}`](../figures/reference/extended/{sweep}.md)"


def _bullets(lines: Iterable[str]) -> str:
    wrapper = textwrap.TextWrapper(100, "- ", "  ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(line) for line in lines if line)


def _table(header: str, rows: list[list[object]]) -> str:
    titles = header.split(" | ")
    lines: list[Sequence[object]] = [titles, ["---"] * len(titles), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


PASSAGES: dict[str, Callable[[Records], str]] = {
    it.__name__: it for it in (results, setting, peers, published, sweeps)
}
