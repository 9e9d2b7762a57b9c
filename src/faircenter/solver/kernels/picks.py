"""The cheapest facilities that meet the quotas: a dynamic program over seat counts."""

import numpy as np

from faircenter.solver.kernels.jit import kernel

UNREACHABLE = 2**30


@kernel
def picks_needed(moves: np.ndarray, complete: np.ndarray) -> np.ndarray:
    """The fewest further picks that complete each state, if no class ever ran out.

    `moves[c, s]` is the state after a pick from class c, never below s, or -1 if it is barred.
    """
    needed = np.full(len(complete), UNREACHABLE)
    for state in range(len(complete) - 1, -1, -1):
        if complete[state]:
            needed[state] = 0
        for label in range(len(moves)):
            if moves[label, state] > state:
                needed[state] = min(needed[state], needed[moves[label, state]] + 1)
    return needed


@kernel
def cheapest_picks(
    scores: np.ndarray,
    order: np.ndarray,
    labels: np.ndarray,
    moves: np.ndarray,
    needed: np.ndarray,
    start: int,
    count: int,
    exhaustive: bool,
) -> tuple[np.ndarray, np.ndarray]:
    """`count` entries of least total score that lead from `start` to a complete state.

    `order` sorts the scores. Returns the picks (none if impossible) and, if `exhaustive`, for each
    class the least total of `count` - 1 picks that one more of that class would complete.
    """
    if not exhaustive and _completes(order[:count], labels, moves, needed, start, count):
        return order[:count].copy(), np.empty(0)
    states = len(needed)
    totals = np.full((count + 1, states), np.inf)
    reached, sizes = np.empty((count + 1, states), np.int32), np.zeros(count + 1, np.int64)
    # Each improvement is a link (entry, previous link), so that the picks can be read back.
    last_link, links = np.empty((count + 1, states), np.int64), [(-1, -1)]
    totals[0, start], reached[0, 0], sizes[0], last_link[0, start] = 0.0, start, 1, 0
    offered = np.zeros(len(moves), np.int64)
    best, best_link = np.inf, 0
    for entry in order:
        label, score = labels[entry], scores[entry]
        offered[label] += 1
        if offered[label] > count:
            continue
        ceiling = np.inf if exhaustive else best
        for level in range(count - 1, -1, -1):
            # Later entries score no less, which bounds what this partial choice can become.
            limit = ceiling - (count - level) * score
            for at in range(sizes[level]):
                state = reached[level, at]
                after, total = moves[label, state], totals[level, state]
                if total >= limit or after < 0 or needed[after] >= count - level:
                    continue
                if total + score < totals[level + 1, after]:
                    if totals[level + 1, after] == np.inf:
                        reached[level + 1, sizes[level + 1]] = after
                        sizes[level + 1] += 1
                    totals[level + 1, after] = total + score
                    last_link[level + 1, after] = len(links)
                    links.append((entry, last_link[level, state]))
                    if level + 1 == count and total + score < best:
                        best, best_link = total + score, len(links) - 1

    picks = np.empty(count if best < np.inf else 0, np.int64)
    for at in range(len(picks)):
        picks[at], best_link = links[best_link]
    others = np.full(len(moves) if exhaustive else 0, np.inf)
    for label in range(len(others)):
        for state in reached[count - 1, : sizes[count - 1]]:
            if moves[label, state] >= 0 and needed[moves[label, state]] == 0:
                others[label] = min(others[label], totals[count - 1, state])
    return picks, others


@kernel
def _completes(
    picks: np.ndarray,
    labels: np.ndarray,
    moves: np.ndarray,
    needed: np.ndarray,
    state: int,
    count: int,
) -> bool:
    for entry in picks:
        state = moves[labels[entry], state]
        if state < 0:
            return False
    return len(picks) == count and needed[state] == 0
