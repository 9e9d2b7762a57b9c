"""Sets of facilities, as sorted arrays. NumPy's own set routines hash, which is far slower here."""

import numpy as np


def union(*arrays: np.ndarray) -> np.ndarray:
    joined = np.sort(np.concatenate(arrays), kind="stable")
    is_new = np.ones(len(joined), bool)
    is_new[1:] = joined[1:] > joined[:-1]
    return joined[is_new]


def among(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Which of `rows` are in `others`."""
    marks = np.zeros(max(rows.max(initial=0), others.max(initial=0)) + 1, bool)
    marks[others] = True
    return marks[rows]


def places_in(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Where each of `others` stands in `rows`, if it is there."""
    is_everyone = len(rows) and rows[-1] == len(rows) - 1
    return others if is_everyone else rows.searchsorted(others)


def includes(rows: np.ndarray, others: np.ndarray) -> bool:
    """Whether every one of `others` is in `rows`."""
    return bool((rows.take(places_in(rows, others), mode="clip") == others).all())


def without(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    return rows[~among(rows, others)]
