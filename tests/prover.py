"""Certificates for tiny problems from SciPy's LP duals, written from verify.py's opening alone."""

import json

import numpy as np
from oracles import cost_matrix, feasible_sets, random_problem
from scipy.optimize import linprog

from faircenter import Problem


def costs_of(problem):
    with np.errstate(invalid="ignore"):
        return np.where(problem.weights > 0, cost_matrix(problem), 0)


def best_answer(problem):
    """The optimum and its centres, by enumeration; inf and None if there are none."""
    costs, total = costs_of(problem), np.max if problem.objective == "center" else np.sum
    answers = feasible_sets(problem.groups, problem.at_least, problem.k, problem.at_most)
    paid = [(float(total(costs[list(rows)].min(axis=0))), rows) for rows in answers]
    return min(paid, default=(np.inf, None))


class Prover:
    """Proves the optimum. It branches at random, before it must, to use every kind of node."""

    def __init__(self, problem, seed):
        self.problem, self.rng = problem, np.random.default_rng(seed)
        self.optimum, self.centers = best_answer(problem)
        self.costs, self.target = costs_of(problem), self.optimum * (1 - 1e-10)
        self.radius = None
        if problem.objective == "center":
            self.radius, self.target = self.target, 1e-6
            self.costs = np.where(self.costs < self.radius, 0, np.inf)
        self.nodes, self.rows = [], []
        most = [problem.k] * problem.t if problem.at_most is None else problem.at_most
        limits = list(
            zip(problem.groups.T, problem.at_least, np.minimum(most, problem.k), strict=True)
        )
        self.spare = self._spare() if seed % 2 else []
        allowed = ~np.isin(range(problem.n), self.spare)
        self._prove(allowed, np.zeros(problem.n, bool), limits, 0)

    def save(self, folder):
        self.problem.save(folder / "instance")
        answer = folder / "answer"
        answer.mkdir(exist_ok=True)
        claims = {"centers": self.centers, "cost": self.optimum, "lower_bound": self.optimum}
        proof = {"nodes": self.nodes, "multipliers": len(self.rows), "spare": self.spare}
        proof |= {"radius": self.radius, "files": {"multipliers": "multipliers.csv"}}
        (answer / "answer.json").write_text(json.dumps(claims))
        (answer / "certificate.json").write_text(json.dumps(proof))
        np.savetxt(answer / "multipliers.csv", self.rows, delimiter=",")

    def _spare(self):
        problem, kept = self.problem, list(range(self.problem.n))
        for facility in range(problem.n):
            mates = [
                i
                for i in kept
                if i != facility and (problem.groups[i] == problem.groups[facility]).all()
            ]
            if len(mates) >= problem.k and self._equal(facility, mates):
                kept.remove(facility)
        return sorted({*range(problem.n)} - {*kept})

    def _equal(self, facility, others):
        points = self.problem.points
        return [int(i) for i in others if i != facility and (points[i] == points[facility]).all()]

    def _prove(self, allowed, opened, limits, depth):
        k, rng, free = self.problem.k, self.rng, np.flatnonzero(allowed & ~opened)
        if not opened.sum() < k < allowed.sum():
            self.nodes.append({})
            return
        shortage, _, prices = relaxation(self.costs[:, :0], 1, k, allowed, opened, limits)
        if shortage > 1e-6:
            self.nodes.append({"prices": prices})
            return
        penalty = 1 if self.radius is not None else 1e3 * self.optimum
        value, multipliers, prices = relaxation(self.costs, penalty, k, allowed, opened, limits)
        node = {"multipliers": len(self.rows), "prices": prices}
        if value >= self.target and (depth > 1 or rng.random() < 0.3):
            self.nodes.append(node)
            self.rows.append(multipliers)
            return

        def refuted(facility, forced):
            marked = np.arange(len(allowed)) == facility
            part = (allowed, opened | marked) if forced else (allowed & ~marked, opened)
            return bound(self.costs, multipliers, prices, k, *part, limits) >= self.target

        close = [int(it) for it in free if refuted(it, True) and rng.random() < 0.3]
        keep = [
            int(it) for it in free if refuted(it, False) and rng.random() < 0.2 and it not in close
        ]
        if (close or keep) and rng.random() < 0.3:
            self.nodes.append(node | {"close": close, "open": keep})
            self.rows.append(multipliers)
            everyone = range(len(allowed))
            self._prove(
                allowed & ~np.isin(everyone, close), opened | np.isin(everyone, keep), limits, depth
            )
        elif depth < 3 and rng.random() < 0.5:
            members, seats = rng.random(len(allowed)) < 0.4, int(rng.integers(k))
            self.nodes.append({"set": np.flatnonzero(members).tolist(), "seats": seats})
            fewer = allowed & (opened | ~members) if seats == 0 else allowed
            self._prove(fewer, opened, [*limits, (members, 0, seats)], depth + 1)
            self._prove(allowed, opened, [*limits, (members, seats + 1, k)], depth + 1)
        else:
            traits = np.column_stack([self.problem.points, *(it[0] for it in limits)])
            alike = {
                i: [int(j) for j in free if j != i and (traits[i] == traits[j]).all()] for i in free
            }
            facility = int(rng.choice([it for it in free if alike[it]] or free))
            copies = alike[facility]
            self.nodes.append({"facility": facility, "copies": copies})
            marked = np.arange(len(allowed)) == facility
            self._prove(
                allowed & ~marked & ~np.isin(range(len(allowed)), copies), opened, limits, depth + 1
            )
            self._prove(allowed, opened | marked, limits, depth + 1)


def bound(costs, multipliers, prices, k, allowed, opened, limits):
    values = np.minimum(costs - multipliers, 0).sum(axis=1)
    total = multipliers.sum()
    for price, (members, fewest, most) in zip(prices, limits, strict=True):
        values, total = values - price * members, total + min(price * fewest, price * most)
    return (
        total + values[opened].sum() + np.sort(values[allowed & ~opened])[: k - opened.sum()].sum()
    )


def relaxation(costs, penalty, k, allowed, opened, limits):
    """The textbook program's value and duals. A client or a limit may fall short, at `penalty`."""
    (n, m), t = costs.shape, len(limits)
    penalty = penalty or 1
    members = np.array([it[0] for it in limits], float).reshape(t, n)
    # The variables: y (n), x (n by m), the clients' shortfalls (m), the limits' (2t).
    size = n + n * m + m + 2 * t
    equal, below = np.zeros((m + 1, size)), np.zeros((n * m + 2 * t, size))
    equal[:m, n : n + n * m + m], equal[m, :n] = np.tile(np.eye(m), n + 1), 1
    below[: n * m, :n], below[: n * m, n : n + n * m] = -np.repeat(np.eye(n), m, 0), np.eye(n * m)
    below[n * m :, :n], below[n * m :, size - 2 * t :] = (
        np.vstack([-members, members]),
        -np.eye(2 * t),
    )
    usable = np.isfinite(costs).ravel()
    unit = penalty if penalty == 1 else penalty / 1e3
    result = linprog(
        np.concatenate([np.zeros(n), np.where(usable, costs.ravel(), 0), [penalty] * (m + 2 * t)])
        / unit,
        below,
        [*[0] * (n * m), *(-it[1] for it in limits), *(it[2] for it in limits)],
        equal,
        [*[1] * m, k],
        [
            *zip(opened * 1, allowed * 1, strict=True),
            *((0, it * 1) for it in usable),
            *[(0, None)] * (m + 2 * t),
        ],
    )
    duals = result.ineqlin.marginals[n * m :] * unit
    multipliers, prices = result.eqlin.marginals[:m] * unit, (duals[t:] - duals[:t]).tolist()
    return bound(costs, multipliers, prices, k, allowed, opened, limits), multipliers, prices


def varied_problem(seed, n=8, objective=None):
    """The seeds cover all objectives and metrics, copies, whole costs and unusable pairs."""
    rng = np.random.default_rng(seed)
    objective = objective or ("median", "means", "center")[seed % 3]
    metric = ("euclidean", "manhattan", "cosine", "haversine", "precomputed")[seed % 5]
    flags = {it: rng.random() < 0.4 for it in ("weights", "clients", "at_most")}
    flags["duplicates"] = seed % 4 < 2
    flags |= {"precomputed": True} if metric == "precomputed" else {"metric": metric}
    problem = random_problem(
        seed, n, int(rng.integers(1, 4)), int(rng.integers(4)), objective, **flags
    )
    if metric != "precomputed":
        return problem
    matrix, weights = problem.points.copy(), problem.weights
    if seed % 2:
        matrix, weights = np.ceil(4 * matrix), np.ceil(weights)
    unusable = rng.random(matrix.shape) < 0.3 * (seed % 4 < 2)
    unusable[list(best_answer(problem)[1])] = False
    return Problem(
        np.where(unusable, np.inf, matrix),
        problem.groups,
        problem.at_least,
        problem.k,
        objective,
        weights=weights,
        metric=metric,
        at_most=problem.at_most,
    )
