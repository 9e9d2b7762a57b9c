"""What a sweep found, in a sentence or two."""

import math
from statistics import fmean, geometric_mean, median

from faircenter.suite.report.inference import LEVEL
from faircenter.suite.report.sweeps import words
from faircenter.suite.report.sweeps.fairness import fairness_finding
from faircenter.suite.report.sweeps.growth import (
    CENTERS,
    QUOTAS,
    SIZE,
    Varied,
    by_value,
    prices_by_scale,
    varied_in,
)
from faircenter.suite.report.sweeps.ranking import Ranking, Sweep
from faircenter.suite.report.sweeps.scores import Track
from faircenter.suite.report.wording import (
    counted,
    figures,
    percent,
    round_number,
    share_figures,
    share_up,
)


def finding(sweep: Sweep) -> str:
    rankings = [ranking for ranking in sweep.rankings if ranking.standings]
    if not rankings:
        return "No problem was given to all the algorithms."
    if about_fairness := fairness_finding(sweep.cases):
        return about_fairness
    varied = varied_in(sweep.cases)
    sentences = []
    if varied is QUOTAS:
        sentences.append(_price([ranking.track for ranking in rankings]))
        with_quotas = [
            own for own in rankings if any(case.setting.fair for case in own.track.cases)
        ]
        rankings = with_quotas or rankings
    for ranking in rankings:
        track = ranking.track
        clause = _proofs(track) if track.is_about_proofs else _contest(ranking)
        sentences.append(words.sentence(clause, track))
        if varied is SIZE or varied is CENTERS:
            sentences.append(_growth(ranking, varied))
    return " ".join(filter(None, sentences))


def _proofs(track: Track) -> str:
    name, *others = sorted(track.provers, key=lambda name: -_proved(track, name))
    gaps, problems = (
        [score.gap for score in track.scores[name]],
        counted(len(track.common), "problem"),
    )
    if not track.aims_at_optima:
        return (
            f"on {problems}, {track.labels[name]} proves a median gap of {share_up(median(gaps))}, "
            f"and {share_up(max(gaps))} at worst"
        )
    clause = f"of {problems}, {track.labels[name]} proves {_proved(track, name)} optimal"
    clause += f" and leaves gaps of up to {share_up(max(gaps))}" if max(gaps) > 0 else ""
    clause += "".join(f"; {track.labels[other]} proves {_proved(track, other)}" for other in others)
    if theirs := track.published_seconds:
        solved = sum(time <= track.limit for time in theirs)
        clause += (
            f"; the published code solves {solved} in our {track.limit:,g} s, on its own machine"
        )
    return clause


def _proved(track: Track, algorithm: str) -> int:
    return sum(score.proved for score in track.scores[algorithm])


def _contest(ranking: Ranking) -> str:
    track, (first, *others) = ranking.track, ranking.standings
    problems = counted(len(track.common), "problem")
    if not any(run.ok for run in track.runs):
        return f"none of {problems} was answered"
    if not track.has_yardstick:
        return f"of {problems}, {track.labels[first.algorithm]} answers {first.count('answered')}"
    name = track.labels[first.algorithm]
    if not others:
        distance = share_figures(first.primal_gap, 2)
        return f"on {problems}, {name} is {distance} from the best known cost on average"
    second = others[0]
    distances = " and ".join(share_figures(own.primal_gap, 2) for own in (first, second))
    clause = (
        f"on {problems}, {name} is first and {track.labels[second.algorithm]} second, "
        f"{distances} from the best cost ({_certainty(ranking)})"
    )
    # Random centres are the floor: their speed is no finding.
    timed = [own for own in ranking.standings if own.algorithm not in (*track.included, "random")]
    if len(timed) > 2:
        fastest = min(timed, key=lambda standing: standing.seconds)
        has_random = any(own.algorithm == "random" for own in ranking.standings)
        clause += (
            f"; {'random aside, ' * has_random}the fastest is {track.labels[fastest.algorithm]} "
            f"({figures(fastest.seconds, 2)} s, at {share_figures(fastest.primal_gap, 2)})"
        )
    return clause


def _certainty(ranking: Ranking) -> str:
    pair = frozenset(standing.algorithm for standing in ranking.standings[:2])
    if pair not in ranking.cost_tests:
        return "too few problems to tell"
    return "significant" if ranking.cost_tests[pair] <= LEVEL else "not significant"


def _growth(ranking: Ranking, varied: Varied) -> str:
    """The time of the first in the ranking, at both ends and wherever it is longest."""
    name = ranking.standings[0].algorithm
    times = {
        at: geometric_mean(score.seconds for score in scores)
        for at, scores in by_value([ranking.track], varied)[name].items()
    }
    places = sorted({min(times), max(times), max(times, key=times.__getitem__)})
    limit = ranking.track.limit
    listed = ", ".join(
        f"{'all its ' * math.isclose(times[at], limit)}{figures(times[at], 2)} s at "
        f"{varied.symbol} = {round_number(int(at))}"
        for at in places
    )
    subject = ranking.track.labels[name] if len(ranking.standings) > 1 else "It"
    return f"{subject} takes {listed}."


def _price(tracks: list[Track]) -> str:
    if not (prices := prices_by_scale(tracks)):
        return ""
    tightest = prices[max(prices)]
    return (
        f"The tightest quotas raise the best cost by {percent(fmean(tightest), 1)} on average, and "
        f"{percent(max(tightest), 1)} at most."
    )
