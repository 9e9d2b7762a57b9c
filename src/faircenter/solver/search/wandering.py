"""Leaving a local optimum by annealing, through answers that may break the quotas on the way."""

import numpy as np

from faircenter.solver.costs.list_space import ranked_costs
from faircenter.solver.costs.neighbours import Neighbours
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.wander import wander_on_lists

# Heats at the start and the end, as shares of what a centre saves its clients.
_HOT, _COLD = 0.04, 0.004
# A broken quota's fine rises by the first factor, and any other falls by the second.
_RISE, _FALL = 1.05, 0.985
_CALL_VISITS = 2**14
_COVERED_CENTERS = 4


def wander(
    space: Space, centers: np.ndarray, rows: np.ndarray, visits: int, rng: np.random.Generator
) -> np.ndarray | None:
    """The cheapest centres within the quotas that `visits` offers of `rows` lead to, if any."""
    problem, centers = space.problem, np.array(centers, np.intp)
    everyone = np.arange(len(space.clients.rows))
    first, second, radii = (
        ranked_costs(space, centers, rank, everyone, False) for rank in (1, 2, _COVERED_CENTERS)
    )
    rows = np.union1d(rows, centers)
    lists, saving = Neighbours(space, rows, radii), (second - first).sum() / problem.k
    lower, upper = problem.at_least, problem.quotas.ceiling
    fines, rates = np.full(problem.t, _HOT * saving), (_RISE, _FALL, radii.sum())
    least, best, call = np.inf, None, max(_CALL_VISITS, 4 * len(rows))
    for heat in saving * np.geomspace(_HOT, _COLD, max(visits // call, 4)):
        space.check_clock()
        offered = np.resize(rng.permutation(rows), min(call, visits // 4))
        slack = heat * rng.exponential(size=len(offered))
        cost, found = wander_on_lists(
            *lists.arrays,
            lists.radii,
            centers,
            offered,
            slack,
            problem.groups,
            lower,
            upper,
            fines,
            rates,
        )
        if cost < least:
            least, best = cost, found
    return best
