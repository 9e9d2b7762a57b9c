"""What the incumbent suggests about the multipliers: where they start and how fast they move."""

import numpy as np

from faircenter.solver.search.incumbent import Incumbent

# A client whose share of a seat is this many times its usual worth is priced by that share.
# On lists it takes fewer times, since multipliers move by small steps there.
_LONE_BID, _LISTED_LONE_BID = 20, 4
# At first every centre's clients bid for it this share of what a typical centre saves.
_FIRST_BID = 0.5


def worth_of_clients(incumbent: Incumbent) -> tuple[np.ndarray, np.ndarray]:
    """A first multiplier for each client, and its likely size."""
    space, cost = incumbent.space, incumbent.cost
    problem, (rows, weights) = space.problem, space.clients
    positions, lowest = problem.nearest(incumbent.centers, 2)
    nearest, (served, second) = positions[rows, 0], lowest[rows].T * weights
    # One very heavy client, served for nothing, must not make all the others look cheap.
    typical = cost * np.minimum(weights / weights[served > 0].sum(), 1)
    worth = (served + typical) / 2
    # A few clients that have a centre to themselves pay little, but must bid for a whole seat.
    seats = min(problem.k, int((served > 0).sum())) if space.is_sparse else problem.k
    stakes = np.minimum(second - served, cost / seats)
    at_stake = np.bincount(nearest, stakes)
    bids = stakes / np.maximum(at_stake * seats / cost, 1)[nearest]
    first, lone = served, _LISTED_LONE_BID if space.is_sparse else _LONE_BID
    if space.is_sparse:
        seat = _FIRST_BID * np.median(at_stake)
        first = served + stakes * (seat / np.maximum(at_stake, seat or 1))[nearest]
    return first, np.where(bids > lone * worth, bids, worth)
