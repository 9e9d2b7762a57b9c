"""The claims about the answers on real datasets, judged between the optimum and random centres."""

from dataclasses import dataclass
from statistics import median

from faircenter.suite.report.claims.verdict import (
    FEWEST_DATASETS,
    PAPER_TIME_LIMIT,
    REPRODUCED,
    Claim,
    Finding,
    by_share,
    differs,
    failed_within,
    solved_within,
    untested,
)
from faircenter.suite.report.measures import Best, best_of, optima
from faircenter.suite.report.runs import Run, select
from faircenter.suite.report.seeds import Row, rows_by_dataset, runs_of
from faircenter.suite.report.tables.published import like_the_paper
from faircenter.suite.report.wording import counted, label, share_up

_GOOD_DISTANCE = 0.05
# Against a looser bound, even the optimum could look poor.
_CLOSE_BOUND = 0.02
_HEURISTICS = ("lp+ls1", "es+ls1")
_FPT = ("fpt-3", "fpt-submodular")
_SMALLEST_PAPER_DATASET = 123
_NEEDS = (
    f"beside random and a bound within 2%, on {FEWEST_DATASETS} real datasets "
    "(Euclidean k-median, k = 6)"
)


@dataclass(frozen=True)
class _Trial:
    """The runs on one dataset, with the two ends that their costs are held between."""

    row: Row
    best: Best

    def distance(self, algorithm: str) -> float:
        """Without an answer, the farthest there is."""
        found = self.row[algorithm].median(self.best.distance)
        return 1.0 if found is None else found

    def good(self, algorithm: str) -> bool:
        distance, seeds = self.distance(algorithm), self.row[algorithm]
        near = distance <= _GOOD_DISTANCE and 2 * distance < self.distance("random")
        return near and len(seeds.answered) == len(seeds.runs)

    def tried(self, algorithm: str) -> bool:
        """Whether every seed had its chance: a skip, a crash or a short time limit is none."""
        return algorithm in self.row and all(
            run.finished or run.status == "not_found" or failed_within(run, PAPER_TIME_LIMIT)
            for run in self.row[algorithm].runs
        )

    def practical(self, algorithm: str) -> bool:
        return self.good(algorithm) and all(
            solved_within(run, PAPER_TIME_LIMIT) and run.detail("guarantee") not in (None, "none")
            for run in self.row[algorithm].runs
        )


def _trials(runs: list[Run]) -> list[_Trial]:
    trials = []
    for dataset, row in rows_by_dataset(like_the_paper(runs), "table2").items():
        best = optima(runs, row)[0]
        close = best.gap is not None and best.gap <= _CLOSE_BOUND
        if close and "random" in row and row["random"].answered:
            trials.append(_Trial({**_plain_runs(runs, dataset), **row}, best))
    return [it for it in trials if (runs_of(it.row)[0].n or 0) >= _SMALLEST_PAPER_DATASET]


def _plain_runs(runs: list[Run], dataset: str) -> Row:
    same = {"objective": "median", "metric": "euclidean", "k": 6, "quota_scale": 1}
    plain = select(runs, dataset=dataset, algorithm=tuple(f"{it}-plain" for it in _FPT), **same)
    return rows_by_dataset(plain, "beam").get(dataset, {})


def _describe(trials: list[_Trial], algorithm: str) -> str:
    distances = [it.distance(algorithm) for it in trials]
    return (
        f"{label(algorithm)} is good on {sum(it.good(algorithm) for it in trials)} of "
        f"{counted(len(trials), 'dataset')}; its median distance is {share_up(median(distances))} "
        f"and its largest {share_up(max(distances))}."
    )


def _heuristics_are_good(runs: list[Run]) -> Finding:
    trials = [it for it in _trials(runs) if all(map(it.tried, _HEURISTICS))]
    numbers = [_describe(trials, name) for name in (*_HEURISTICS, "random") if trials]
    if len(trials) < FEWEST_DATASETS:
        return untested(f"LP+LS1 and ES+LS1 {_NEEDS}", numbers)
    return by_share((it.good(name) for it in trials for name in _HEURISTICS), numbers)


def _proofs(trials: list[_Trial], algorithm: str) -> str:
    found = [run.detail("guarantee") or "none" for it in trials for run in it.row[algorithm].runs]
    return f"Its runs' proofs: {', '.join(f'{found.count(it)} {it}' for it in sorted(set(found)))}."


def _random_within_factor(trials: list[_Trial]) -> list[str]:
    """How little the guarantee `bound` says on these datasets."""
    factors = [run.detail("factor") for it in trials for run in runs_of(it.row)]
    if not (factor := min(filter(None, factors), default=None)):
        return []
    within = sum(it.distance("random") <= 1 - 1 / factor for it in trials)
    return [
        f"Random centres are within the tightest factor, {factor:.2f}, on {within} of "
        f"{counted(len(trials), 'dataset')}: there the proof called bound would accept them too."
    ]


def _fpt_is_impractical(runs: list[Run]) -> Finding:
    trials = [it for it in _trials(runs) if all(map(it.tried, _FPT))]
    numbers = []
    for name in (it + suffix for it in _FPT for suffix in ("", "-plain")):
        if own := [it for it in trials if name in it.row and best_of(it.row[name].runs).cost]:
            numbers.append(f"{_describe(own, name)} {_proofs(own, name)}")
    if trials:
        numbers += [_describe(trials, "random"), *_random_within_factor(trials)]
    if len(trials) < FEWEST_DATASETS:
        return untested(f"both FPT algorithms, with two hours a run, {_NEEDS}", numbers)
    practical = [it.practical(name) for it in trials for name in _FPT]
    numbers.insert(0, f"Practical in {sum(practical)} of {len(practical)} cases.")
    if 2 * sum(practical) < len(practical):
        return Finding(REPRODUCED, numbers)
    return differs(
        "Ours do not run the paper's enumeration through. They try a few dozen guesses that a beam "
        "search picks, prune the rest, and stop once a lower bound proves the factor. The plain "
        "ones lack only the beam. The paper itself expects such engineering to help.",
        numbers,
    )


CLAIMS = [
    Claim(
        "heuristics-good",
        "The heuristics reliably find feasible answers of good quality on real data.",
        "Reproduced if LP+LS1 and ES+LS1 are good in nine cases of ten. Good: every seed answers, "
        "and the median is within 5% of the optimum or its bound, and less than half as far from "
        "it as random centres.",
        _heuristics_are_good,
        "§1; §7.2, Table 2",
    ),
    Claim(
        "fpt-impractical",
        "Despite their guarantees, the FPT approximation algorithms fail in practice.",
        "Reproduced if most cases are not practical. Practical: good as above, within two hours, "
        "and with the factor proved.",
        _fpt_is_impractical,
        "§7.2, Table 2",
    ),
]
