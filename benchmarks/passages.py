"""The passages of the manual that state measurements."""

from collections.abc import Callable, Sequence
from statistics import median

from benchmarks.committed import Records, bullets, gap_words, limit, span
from benchmarks.contests import contest
from benchmarks.findings import findings
from faircenter.suite.report.drift import drift
from faircenter.suite.report.equipment import is_clamped, measured, resources
from faircenter.suite.report.leaderboard import OUR_SOLVER
from faircenter.suite.report.runs import Run, group, select, values
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.cases import Case, attempted
from faircenter.suite.report.wording import algorithms_in, figures, label

_PAIRS = (
    ("ls0-1-start", "fasterpam-1-start"),
    ("ls0", "fasterpam"),
    ("certified", "fasterpam-1-start"),
    ("ls0-1-start", "onebatchpam"),
    ("ls0-1-start", "onebatchpam-2x"),
    ("ls0-1-start", "onebatchpam-4x"),
    ("ls0-1-start", "banditpam"),
)


def setting(records: Records) -> str:
    runs = measured(
        [*records.paper, *records.compute_node, *records.extended, *records.leaderboard]
    )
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
        cases = attempted(records.sweep(name), OUR_SOLVER)
        if text := words.about_the_published(cases):
            proofs = [it.spot(OUR_SOLVER)[0] for it in cases if it.proved_by(OUR_SOLVER)]
            text += f"Our slowest proof took {figures(max(proofs), 3)} s. " if proofs else ""
            lost = [
                it
                for it in cases
                if words.published_proof_is_in_time(it) and not it.proved_by(OUR_SOLVER)
            ]
            text += f"In that limit, only the published code proves {_places(lost)}." * bool(lost)
            lines.append(f"{_link(name)}, {limit(cases[0].runs)} a problem. {text}")
    return bullets(lines)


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
            row += [span(runs, "n"), span(runs, "k"), limit(runs)]
            row += [f"{figures(median(seconds), 2)} / {figures(max(seconds), 2)}"]
            row += [f"{gap_words(median(gaps))} / {gap_words(max(gaps))}"]
            rows.append([*row, sum(case.proved_by(algorithm) for case in cases)])
    return _table("sweep | problems | seeds | n | k | limit | seconds | gap | proved optimal", rows)


def _link(sweep: str) -> str:
    return f"[`{sweep}`](../figures/reference/extended/{sweep}.md)"


def _table(header: str, rows: list[list[object]]) -> str:
    titles = header.split(" | ")
    lines: list[Sequence[object]] = [titles, ["---"] * len(titles), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


PASSAGES: dict[str, Callable[[Records], str]] = {
    it.__name__: it for it in (findings, setting, peers, published, sweeps)
}
