"""The rows of the covering problem: the clients and the quotas that earlier answers failed.

Every row asks that some number of the k seats go to a set of facilities. An upper quota asks it of
those outside the group. A facility may take several seats, for which others of its class stand in,
so a class that has too few members gets an upper quota too.
"""

import numpy as np

from faircenter.problem import Problem
from faircenter.solver.feasibility.classes import classify
from faircenter.solver.feasibility.members import Members


class Demands:
    """Row r asks for `seats[r]` seats near `clients[r]`, or else in the classes `quotas[r]`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        quotas = problem.quotas
        binding = quotas.binding
        self.classes, self.labels = classify(problem.groups[:, binding])
        self._at_least, self._ceiling = quotas.at_least[binding], quotas.ceiling[binding]
        self._members = Members(self.labels)
        self.seats: list[int] = []
        self.clients: dict[int, int] = {}
        self.quotas: dict[int, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self.seats)

    def add_broken_quotas(self, facilities: np.ndarray) -> bool:
        """Add a row for each quota that these k seats break. Says whether there was any."""
        k, member, sizes = self.problem.k, self.classes.signatures, self.classes.sizes
        pattern, before = self.labels[facilities], len(self)
        held = self.classes.seats(pattern)
        for group in np.flatnonzero(held < self._at_least):
            self._add_quota(member[:, group], self._at_least[group])
        for group in np.flatnonzero(held > self._ceiling):
            self._add_quota(~member[:, group], k - self._ceiling[group])
        for label in np.flatnonzero(np.bincount(pattern, minlength=len(sizes)) > sizes):
            self._add_quota(np.arange(len(sizes)) != label, k - sizes[label])
        return len(self) > before

    def _add_quota(self, classes: np.ndarray, seats: int) -> None:
        self.quotas[len(self)] = classes
        self.seats.append(int(seats))

    def add_farthest(self, nearest: np.ndarray, costs: np.ndarray, radius: float) -> bool:
        """Add each centre's costliest client, if not below the radius. Says whether any was new."""
        outside = np.flatnonzero(costs >= radius)
        worst = np.zeros(self.problem.k)
        np.maximum.at(worst, nearest[outside], costs[outside])
        tied = outside[costs[outside] == worst[nearest[outside]]]
        farthest = tied[np.unique(nearest[tied], return_index=True)[1]]
        fresh = np.setdiff1d(farthest, list(self.clients.values()))
        for client in fresh:
            self.clients[len(self)] = int(client)
            self.seats.append(1)
        return len(fresh) > 0

    def distinct(self, facilities: np.ndarray) -> np.ndarray:
        """The seats with each repeated facility replaced by another of its class."""
        centers = np.unique(facilities)
        if len(centers) < len(facilities):
            size = len(self.classes)
            owed = np.bincount(self.labels[facilities], minlength=size)
            owed -= np.bincount(self.labels[centers], minlength=size)
            for label in np.flatnonzero(owed):
                spare = np.setdiff1d(self._members.of(int(label))[: len(facilities)], centers)
                centers = np.append(centers, spare[: owed[label]])
        return centers
