"""Continuous greedy with rounding: 1 - 1/e of the best improvement under a partition matroid.

Each part draws one candidate, or none, by its own chances. A step gives each part in turn
1/steps more chance on the candidate that adds most in expectation. By submodularity a step
gains at least 1/steps of what is still missing after it, so at most (1 + 1/steps)^-steps of
the best improvement is missing at the end. One step is plain greedy, with its 1/2.

Expectations are computed, not sampled, so the bound holds on every run.
"""

from collections.abc import Callable

import numpy as np

from faircenter.solver.fpt.improvement import Improvement
from faircenter.solver.kernels.expectation import expected_costs


def maximize(
    improvement: Improvement, steps: int, expired: Callable[[], bool] = lambda: False
) -> list[int]:
    """One candidate of each part, reaching `greedy_share(steps)` of the best improvement.

    Once `expired`, it returns the likeliest candidates so far, which promise nothing.
    """
    chances = [np.full(len(part), float(len(part) == 1)) for part in improvement.parts]
    with_choice = [part for part, own in enumerate(chances) if len(own) > 1]
    for part in with_choice * steps:
        if expired():
            break
        chances[part][_best_candidate(improvement, chances, part)] += 1 / steps
    # Rounding: the expectation is linear in one part's chances, so its best candidate loses none.
    for part in with_choice:
        if expired():
            break
        best = _best_candidate(improvement, chances, part)
        chances[part][:] = 0
        chances[part][best] = 1
    return [int(own.argmax()) for own in chances]


def _best_candidate(improvement: Improvement, chances: list[np.ndarray], part: int) -> int:
    """The candidate of `part` that leaves the least expected cost beside the other parts' draws."""
    drawn = [
        (other, candidate)
        for other, own in enumerate(chances)
        if other != part
        for candidate in np.flatnonzero(own)
    ]
    rivals = np.array([improvement.parts[other][candidate] for other, candidate in drawn])
    costs = expected_costs(
        improvement.parts[part],
        improvement.fictitious,
        rivals.reshape(len(drawn), len(improvement.fictitious)),
        np.array([other for other, _ in drawn], np.int64),
        np.array([chances[other][candidate] for other, candidate in drawn], np.float64),
        len(chances),
    )
    return int(costs.argmin())
