"""DP: the fewest facilities that meet each vector of demands below the quotas."""

import math

import numpy as np

from faircenter.context import Context
from faircenter.core.quotas import Quotas
from faircenter.errors import NoSolutionFound, TooLargeError
from faircenter.solver.feasibility.classes import FacilityClasses
from faircenter.solver.kernels.cover import add_items

MAX_CELLS = 200_000_000
_CALL_STATES = 2**25
_MOST_COLUMNS = 64


def check_size(quotas: Quotas) -> None:
    """Refuse quotas whose table, a cell for each state and size of set, is past the budget."""
    if quotas.at_least.max(initial=0) > quotas.k:
        return  # infeasible, and found so without a table
    states = math.prod(int(quota) + 1 for quota in quotas.at_least)
    if states * _largest_set(quotas) > MAX_CELLS:
        raise TooLargeError(
            f"dp needs 10^{math.log10(states * _largest_set(quotas)):.1f} table cells for these "
            f"quotas, and its limit is {MAX_CELLS:,}; ilp and certified have no such limit"
        )


def search(classes: FacilityClasses, quotas: Quotas, context: Context) -> np.ndarray | None:
    """A smallest feasible pattern, or None if it has more than k entries or does not exist."""
    check_size(quotas)
    if quotas.at_least.max(initial=0) > quotas.k:
        return None
    owed = quotas.at_least > 0
    demand, signatures = quotas.at_least[owed], classes.signatures[:, owed]
    # An item is one use of a class. More uses than its groups' largest quota never help.
    items = classes.pattern(np.minimum(classes.sizes, (signatures * demand).max(1, initial=0)))
    members = np.ascontiguousarray(signatures[items], np.int8)
    radices, largest = demand + 1, _largest_set(quotas)
    size, reached_by = _fill_table(members, radices, largest, context)
    if size > largest:
        return None
    chosen = []
    for level in reversed(range(size)):
        chosen.append(reached_by[level, np.ravel_multi_index(tuple(demand), radices)])
        demand = np.maximum(demand - members[chosen[-1]], 0)
    return np.sort(items[chosen])


def _largest_set(quotas: Quotas) -> int:
    return min(quotas.k, int(quotas.at_least.sum()))


def _fill_table(
    members: np.ndarray, radices: np.ndarray, largest: int, context: Context
) -> tuple[int, np.ndarray]:
    """The fewest items that meet the quotas (largest + 1 if none do), and the trail back."""
    split = int((np.cumprod(radices[::-1]) > _MOST_COLUMNS).sum())
    shape = (int(radices[:split].prod()), int(radices[split:].prod()))
    fewest = np.full(shape, largest + 1, np.int16)
    fewest[0, 0] = 0
    reached_by = np.empty((largest, *shape), np.int32)
    step = max(1, _CALL_STATES // fewest.size)
    for start in range(0, len(members), step):
        if start and context.expired():
            raise NoSolutionFound("dp reached the time limit before its table was full")
        stop = min(start + step, len(members))
        add_items(fewest, reached_by, radices, split, members, start, stop)
    return int(fewest[-1, -1]), reached_by.reshape(largest, fewest.size)
