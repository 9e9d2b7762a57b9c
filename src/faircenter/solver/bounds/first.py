"""The first multipliers, from a good answer and a guess at the price of a seat."""

from dataclasses import replace

import numpy as np

from faircenter.solver import tuning
from faircenter.solver.bounds.node import Node
from faircenter.solver.bounds.pricing import Pricer
from faircenter.solver.costs.passes import scores
from faircenter.solver.costs.sets import union
from faircenter.solver.search.local_search import LocalSearch


def first_node(search: LocalSearch, pricer: Pricer) -> tuple[Node, float, np.ndarray]:
    """The root, the price of a seat, and each client's share of that price.

    A seat is worth about what one more centre would save, or one less would lose. Each cluster's
    clients offer that much above what they pay, but none more than its second nearest centre.
    """
    costs, served = search.costs, search.served
    centers, rows = np.sort(served.centers), search.promising()
    saving = -scores(costs, rows, served.first).min()
    seat = max((saving + served.losses.min()) / 2, tuning.COLD * served.cost / costs.k)
    offers = seat * served.shares(costs.weights)
    prices, shares = np.zeros(pricer.constraints.quotas), np.ones(costs.k)
    root = Node(
        union(costs.facilities, centers), centers[:0], served.first, prices, centers, shares
    )
    if len(rows) > costs.k:
        # Where clusters overlap, a lower price is often the better one.
        raised = (np.minimum(served.first + offers * it, served.second) for it in (1, 0.5, 0.2))
        trials = (replace(root, multipliers=it) for it in raised)
        root = max(trials, key=lambda it: pricer.price(it, rows).bound)
    return root, seat, offers
