"""Radii rounded into bins. Radius zero, where a leader is a facility, has a bin of its own."""

import numpy as np

BINS = ("geometric", "scikit-gstat")

# What scikit-gstat's own variograms use by default.
_LAGS = 10


def bin_radii(radii: np.ndarray, bins: str, eta: float) -> np.ndarray:
    """The bin of each radius: 0 for zero, and from 1 upwards in the order of the radii."""
    numbers = np.zeros(len(radii), np.int64)
    positive = radii > 0
    if positive.any():
        found = _geometric(radii[positive], eta) if bins == "geometric" else _even(radii[positive])
        numbers[positive] = found - found.min() + 1
    return numbers


def _geometric(radii: np.ndarray, eta: float) -> np.ndarray:
    """Radii in one bin differ by a factor of at most 1 + eta, which the guarantee needs."""
    return np.ceil(np.log(radii) / np.log1p(eta))


def _even(radii: np.ndarray) -> np.ndarray:
    """Bins of one width. The first holds radii of any ratio, so nothing is guaranteed."""
    try:
        from skgstat.binning import even_width_lags
    except ImportError as error:
        raise ValueError(
            f"bins='scikit-gstat' needs that package ({error}): pip install scikit-gstat"
        ) from None
    upper_edges, _ = even_width_lags(radii, _LAGS, None)
    return np.searchsorted(upper_edges[:-1], radii)
