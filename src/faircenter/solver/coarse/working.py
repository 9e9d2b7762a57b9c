"""Which facilities a sample of clients is priced against, and which of those the ascent sees."""

import numpy as np

from faircenter.solver.coarse.ascent import LoggedAscent
from faircenter.solver.coarse.leaves import Layout, Sites
from faircenter.solver.kernels.exact import exact_costs

# However rare a class, the quotas may need it, so thinning leaves it about this many.
_SITES_PER_CLASS = 256
# Each tier holds the most promising of this many equal parts of the one before.
_TIER_RATIO = 4


def shortlist(
    layout: Layout, labels: np.ndarray, size: int, centers: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Mark about `size` sites: random ones, and above all those near `centers`."""
    sites, labels = layout.sites, labels[layout.sites.rows]
    if 2 * size >= len(labels):
        return np.ones(len(labels), bool)
    shares = np.maximum(size / len(labels), _SITES_PER_CLASS / np.bincount(labels).clip(1))
    drawn = rng.random(len(labels)) < shares[labels]
    for center in layout.points_of(centers):
        lengths = exact_costs(center[None], sites.points, sites.places, False)[0]
        count = size // (4 * len(centers))
        drawn[np.argpartition(lengths, count)[:count]] = True
    return drawn


def working_set(sites: Sites, promise: np.ndarray, ascent: LoggedAscent, size: int) -> np.ndarray:
    """What the ascent has been using, and sites of low `promise` that are spread out.

    The very best would all be neighbours, and the multipliers would run off to everywhere else.
    So each tier gives the best of each stretch of its order, from all sites to the best few.
    """
    used = np.argsort(-ascent.usage, kind="stable")[: min(size // 2, (ascent.usage > 1e-3).sum())]
    tiers = 1 + max(1, int(np.log(8 * len(promise) / size) / np.log(_TIER_RATIO)))
    stretches = max(1, (size - len(used)) // tiers)
    chosen, tier = [], np.arange(len(promise))
    while len(tier) > max(2 * stretches, _TIER_RATIO):
        block = tier[: len(tier) // stretches * stretches].reshape(stretches, -1)
        chosen.append(block[np.arange(stretches), promise[block].argmin(axis=1)])
        staying = len(tier) // _TIER_RATIO
        tier = np.sort(tier[np.argpartition(promise[tier], staying)[:staying]])
    return np.union1d(sites.rows[np.concatenate([*chosen, tier])], ascent.rows[used])
