"""A tree which shows that no k centres within the quotas cover every client below one radius."""

from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from faircenter.solver.certificates.covering import SLACK, Covering, Relaxed, Spent, fractions
from faircenter.verify import MAX_DEPTH, Certificate, Instance, Part, children, everything

# The splits that strong branching tries at a node.
_TRIALS = 6
# Facilities listed in all nodes, and multipliers in all rows: about 100 MB of each on disk.
_MOST_LISTED, _MOST_MULTIPLIERS = 2**24, 2**24


class Refutation:
    """Depth first, which is the order of the nodes in a certificate."""

    def __init__(self, instance: Instance, covering: Covering) -> None:
        self.instance, self.covering = instance, covering
        self._nodes: list[dict[str, Any]] = []
        self._weights: list[np.ndarray] = []
        self._listed = 0

    def build(self, start: np.ndarray, radius: float, branching: bool) -> Certificate:
        """Raises Spent if it cannot. start: the facilities that the first program has."""
        quotas = len(self.instance.at_least)
        waiting = [(everything(self.instance, quotas), start)]
        while waiting:
            part, columns = waiting.pop()
            if part.is_empty():
                self._add({})
            elif (relaxed := self.covering.solve(part, columns)).bound > 0:
                self._add({}, relaxed)
            elif branching and part.depth < MAX_DEPTH:
                waiting += reversed(self._branch(part, relaxed))
            else:
                raise Spent
        table = np.zeros((len(self._weights), len(self.covering.clients)))
        for row, weights in zip(table, self._weights, strict=True):
            row[: len(weights)] = weights
        used = table.any(axis=0)
        clients = self.covering.clients[used]
        return Certificate(self._nodes, table[:, used], clients, clients[:0], quotas, radius)

    def _add(self, node: dict[str, Any], relaxed: Relaxed | None = None) -> None:
        if relaxed is not None:
            node["prices"] = relaxed.prices
            if relaxed.weights.any():
                node["multipliers"] = len(self._weights)
                self._weights.append(relaxed.weights)
        self._nodes.append(node)
        self._listed += sum(len(it) for it in node.values() if isinstance(it, list))
        multipliers = len(self._weights) * len(self.covering.clients)
        if self._listed > _MOST_LISTED or multipliers > _MOST_MULTIPLIERS:
            raise Spent

    def _fix(self, part: Part, relaxed: Relaxed) -> Part:
        """Reduced-cost fixing: close the facilities whose opening would refute the part."""
        closed = (relaxed.bound + relaxed.gains[0] > SLACK) & ~part.opened[part.allowed]
        if not closed.any():
            return part
        self._add(node := {"close": np.flatnonzero(part.allowed)[closed].tolist()}, relaxed)
        return children(self.instance, part, node)[0]

    def _branch(self, part: Part, relaxed: Relaxed) -> list[tuple[Part, np.ndarray]]:
        """Strong branching: take the split whose two parts come nearest to needing over k seats."""
        lacking, best = part.k - relaxed.seats, None
        # A reduced cost of a third of a seat seldom turns negative within one split.
        near = np.flatnonzero(part.allowed)[relaxed.gains[0] < 1 / 3]
        start = relaxed.columns[np.isin(relaxed.columns, near) | (relaxed.shares > 0)]
        part = self._fix(part, relaxed)
        if not part.allowed[relaxed.columns[relaxed.shares > SLACK]].all():
            return [(part, start)]
        for members, seats in islice(self._splits(part, relaxed), _TRIALS):
            node = {"set": np.flatnonzero(members & part.allowed).tolist(), "seats": seats}
            score, parts = 1.0, []
            for child in children(self.instance, part, node):
                trial = None if child.is_empty() else self.covering.solve(child, start, False)
                refuted = trial is None or trial.bound > 0
                gain = 2 * lacking + 0.01 if not trial or refuted else trial.seats - relaxed.seats
                score *= max(gain, 0) + 0.001 * (lacking + 0.01)
                parts.append((child, trial.columns if trial else start, refuted))
            if best is None or score > best[0]:
                best = score, node, parts
            if all(refuted for *_, refuted in parts):
                break
        if best is None:  # The shares are whole, and so a cover below the radius.
            raise Spent
        self._add(best[1])
        return [(child, columns) for child, columns, _ in best[2]]

    def _splits(self, part: Part, relaxed: Relaxed) -> Iterator[tuple[np.ndarray, int]]:
        """Sets of facilities whose seats are far from whole, and those seats rounded down.

        Closing one facility moves little while a neighbour can stand in. So the sets are those
        that cover two given clients (Ryan and Foster, 1981) or one, or are in a given group.
        """
        used = relaxed.shares > SLACK
        support, shares = relaxed.columns[used], relaxed.shares[used]
        groups = [members for members, *_ in part.limits[: len(self.instance.at_least)]]
        sets = [*self.covering.covers, *groups]
        weights = np.zeros(len(sets))
        weights[: len(relaxed.weights)] = relaxed.weights
        weights[len(sets) - len(groups) :] = np.abs(relaxed.prices[: len(groups)])
        inside = np.array([members[support] for members in sets], float).reshape(
            len(sets), len(support)
        )
        seats = np.triu((inside * shares) @ inside.T)
        weights = np.minimum(weights, 1) + 0.02
        promise = fractions(seats) * np.sqrt(np.outer(weights, weights))
        pairs = np.argsort(-promise, axis=None, kind="stable")[: 50 * _TRIALS]
        singles = np.argsort(-promise.diagonal(), kind="stable")[:2] * (len(sets) + 1)
        seen = set()
        for at in (it for both in zip_longest(pairs, singles) for it in both if it is not None):
            first, second = divmod(int(at), len(sets))
            key = (inside[first] * inside[second]).tobytes()
            if promise[first, second] > 0 and key not in seen:
                seen.add(key)
                yield sets[first] & sets[second], int(seats[first, second])
        if fractions(shares).any():
            facility = support[fractions(shares).argmax()]
            alike = np.logical_and.reduce([members == members[facility] for members in sets])
            if fractions(total := shares[alike[support]].sum(keepdims=True)).any():
                yield alike, int(total[0])
            else:
                yield np.arange(len(alike)) == facility, 0
