"""Check an answer to a fair k-median, k-means or k-center problem, without the solver.

    python verify.py INSTANCE ANSWER

Both are folders, in the formats of docs/proofs.md. The exit code is 0 if all that the answer claims
is confirmed, 1 if not, and 2 for bad input. This file needs Python 3.11, NumPy and SciPy, and
imports nothing of faircenter.

The certificate
---------------

certificate.json describes a branch-and-bound tree. `walk` confirms that its branches leave no
answer out, and `lagrangian` bounds the cost of the answers in each leaf. Its keys are:

    nodes        the tree in preorder: a node, its first subtree, then its second
    multipliers  the number of rows in the table `multipliers`; 0 if absent
    clients      the distinct clients that are that table's columns; all if absent. Any other
                 client has the multiplier 0.
    quotas       the proof uses only the first so many quotas; all if absent
    spare        duplicate facilities that the proof leaves out; none if absent
    radius       under "center", the bound that every node proves

At each node, a facility is closed, opened or free, and a list of limits holds. A limit is a set of
facilities with the fewest and the most seats that it may have. The most is never over k. At the
root, the limits are the quotas, the spare facilities are closed, and all others are free.

    {"set": [4, 7, 9], "seats": 1}
        Two children, each with one more limit: the set has 0 to `seats` seats in the first, and
        `seats` + 1 to k in the second. If `seats` is 0, the first also closes its free members.
    {"facility": 4, "copies": [8]}
        Two children: the first closes the facility and its copies, and the second opens the
        facility. All must be free.
    {"close": [1, 2], "open": [5], "multipliers": 0, "prices": [0.5]}
        A fixing node. In its one child, these free facilities are closed and opened.
    {"multipliers": 1, "prices": [0.5, -2]}
        A leaf.

A node is of the first kind whose key it has: `set`, then `facility`, then `close` or `open`.
`multipliers` names a row of the table, which has a λ for each client. `prices` has a μ for each
limit, in order. Whatever is left out is 0 or empty.

A copy is in the same limits as its facility. It has the same point, or the same usable distances
to the clients of positive weight. So exchanging the two changes no cost.

A spare facility has the same groups and the same row of `points` or `distances` as one that is not
spare. At least k facilities that are not spare must have exactly those groups. So an answer can
always replace it at no cost.

The bound of a leaf
-------------------

A pair's cost is the client's weight times the distance, with the distance squared under "means".
It is ∞ if the pair cannot be used, but always 0 at weight 0. Under `client_groups`, a node's
`group_weights` (equal if absent) are scaled to add up to 1. A client's weight is then multiplied by
the sum, over its groups, of the group's entry divided by the total weight of its clients.

Give each facility f that is not closed its reduced cost, or value:

    value(f) = Σ min(0, cost(f, client) − λ)  −  Σ μ
               over the clients                  over the limits that hold f

    bound = Σ λ  +  Σ μ · (fewest if μ > 0, else most)  +  Σ value(f)
                    over the limits                        over the picks

The picks are the opened facilities and, to make up k, the free ones of least value. Under "center",
a cost counts here as 0 if it is below `radius`, and otherwise as ∞. By the first case that applies,
the leaf proves:

    1. ∞, if k or a limit has too many opened facilities, or too few that are not closed.
    2. Their cost, if exactly k are opened or exactly k are not closed; ∞ if they break a limit.
    3. 0, if the bound is 0 or less.
    4. ∞, if every λ is 0, since larger prices would raise the bound without end.
    5. `radius` under "center", since no k centres cover every client.
    6. The bound.

A fixing node must bound the answers that it rules out. For each listed facility, the checker
computes the bound with that facility forced the other way. The node proves the least of these, by
the cases above without the second.

The certificate proves the least that any leaf or fixing node proves. If the metric is "precomputed"
and all distances and weights are whole numbers, a bound on a sum is rounded up.

Rounding and limits
-------------------

The checker works in float64. From each value and each bound it subtracts 2⁻⁵² times the number of
terms times the sum of their sizes, which is more than rounding can add.

A claimed cost or bound may be off by one part in 10⁹. Under "cosine" and "haversine" it is one in
10⁷, and each client that does not stand at a centre may be off by a distance of 10⁻²⁴ or 10⁻¹⁰.
"Optimal" means that cost and bound agree to twice that. The checker refuses a cost that is too
small for float64, or that those distances could change by more than 0.1%, unless they are all of
it. A computed distance may pass a reach by twice its tolerance.

A JSON file may have 256 MiB, a table 2²⁹ numbers, and a leaf 2,000 branches above it. Coordinates
and distances are at most 10¹²⁰, and weights 10⁵⁰.
"""

import argparse
import io
import json
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

FORMAT_VERSION = 1
# That of an instance with `reach` or `client_groups`, which a reader of format 1 would ignore.
FAIR_TO_CLIENTS_VERSION = 2
MAX_JSON_BYTES = 2**28
MAX_NUMBERS = 2**29  # in one table: 4 GiB as float64
MAX_BYTES_PER_NUMBER = 64
MIN_GROUP_WEIGHT = 1e-100  # dividing by less could overflow
MAX_DEPTH = 2000  # branches above a leaf
BLOCK = 2**17  # costs in memory at a time
LONG_CHECK = 5.0  # seconds

OBJECTIVES = ("median", "means", "center")
METRICS = ("euclidean", "manhattan", "cosine", "haversine", "precomputed")
EARTH_RADIUS_KM = 6371.0088
# By how much two programs may differ on a distance, however small it is.
ANGLE_NOISE = {"cosine": 1e-24, "haversine": 1e-10}
# A cost that this could change by a larger share is refused.
MAX_ROUNDING = 1e-3


class BadInput(ValueError):
    """A file is missing, damaged or past a limit."""


class Flaw(Exception):
    """A step of the certificate does not follow."""


def require(condition: Any, message: str, error: type[Exception] = BadInput) -> None:
    if not condition:
        raise error(message)


# Reading. Nothing in this part bears on why a bound holds.


def file_in(folder: Path, name: str, max_bytes: int) -> Path:
    path = folder / name
    require(path.is_file(), f"there is no file {path}")
    require(path.resolve().parent == folder.resolve(), f"{path} leads out of its folder")
    require(path.stat().st_size <= max_bytes, f"{path} is past its limit of {max_bytes:,} bytes")
    return path


def read_json(folder: Path, name: str) -> dict[str, Any]:
    path = file_in(folder, name, MAX_JSON_BYTES)
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path} is damaged: {error}") from None
    require(isinstance(content, dict), f"{path} must hold a JSON object")
    version = content.get("format_version", 1)
    latest = FAIR_TO_CLIENTS_VERSION if name == "instance.json" else FORMAT_VERSION
    require(
        version in (FORMAT_VERSION, latest),
        f"{path} has the format {version!r:.20}, but this program reads none past {latest}",
    )
    return content


def read_table(folder: Path, files: Any, table: str, *shape: int) -> np.ndarray:
    """A table of float64 without NaN, from the file that `files` names for it."""
    name = files.get(table) if isinstance(files, dict) else None
    require(name in (f"{table}.csv", f"{table}.npy"), f"files must name {table}.csv or {table}.npy")
    count = math.prod(shape)
    require(count <= MAX_NUMBERS, f"{name} is past the limit of {MAX_NUMBERS:,} numbers")
    path = file_in(folder, str(name), 4096 + MAX_BYTES_PER_NUMBER * count)
    array: np.ndarray
    try:
        with warnings.catch_warnings(action="ignore"):
            if path.suffix == ".npy":  # mapping never unpickles, and reads nothing yet
                array = np.lib.format.open_memmap(path, mode="r")
            else:
                array = np.loadtxt(
                    path, delimiter=",", comments=None, ndmin=2, encoding="utf-8-sig"
                )
    except Exception as error:  # NumPy raises many kinds for a damaged header
        raise BadInput(f"{path} is damaged: {error!s:.200}") from None
    require(array.dtype.kind in "biuf", f"{path} must hold real numbers")
    require(array.shape == shape, f"{path} must have the shape {shape}, not {array.shape}")
    numbers = np.array(array, np.float64, order="C")
    require(not np.isnan(numbers).any(), f"{path} holds NaN")
    return numbers


def whole(value: Any, what: str, low: int, high: int = 2**31) -> int:
    valid = type(value) is int and low <= value <= high
    require(valid, f"{what} must be a whole number from {low} to {high}, not {value!r:.40}")
    return int(value)


def wholes(values: Any, what: str, high: int = 2**31) -> np.ndarray:
    require(isinstance(values, list), f"{what} must be a list")
    return np.array([whole(it, f"each of {what}", 0, high) for it in values], np.int64)


def real(value: Any, what: str) -> float:
    valid = type(value) in (int, float) and abs(value) <= sys.float_info.max
    require(valid, f"{what} must be a finite number, not {value!r:.40}")
    return float(value)


def read_instance(folder: Path) -> "Instance":
    head = read_json(folder, "instance.json")
    objective, metric, files = (head.get(it, "") for it in ("objective", "metric", "files"))
    require(objective in OBJECTIVES, f"objective must be one of {', '.join(OBJECTIVES)}")
    require(metric in METRICS, f"metric must be one of {', '.join(METRICS)}")
    n, m = (whole(head.get(it), it, 1, MAX_NUMBERS) for it in ("facilities", "clients"))
    k = whole(head.get("k"), "k", 1, n)
    at_least = wholes(head.get("at_least", []), "at_least")
    at_most = None if head.get("at_most") is None else wholes(head["at_most"], "at_most")
    t = len(at_least)
    names = head.get("group_names", list(range(t)))
    require(at_most is None or len(at_most) == t, f"at_most must have {t} entries, like at_least")
    require(isinstance(names, list) and len(names) == t, f"group_names must have {t} entries")

    clients = None
    if metric == "precomputed":
        points = read_table(folder, files, "distances", n, m)
        require(points.min() >= 0, "a distance is negative")
        require(points.max(initial=0, where=points < np.inf) <= 1e120, "a distance is past 1e120")
    else:
        d = whole(head.get("dimensions"), "dimensions", 1)
        points = read_table(folder, files, "points", n, d)
        clients = read_table(folder, files, "clients", m, d) if "clients" in files else points
        require(len(clients) == m, "clients must equal facilities, unless files names their table")
        for rows in np.abs(points), np.abs(clients):
            require(rows.max() <= 1e120, "a point is infinite, or past 1e120")
            require(metric != "cosine" or rows.any(axis=1).all(), "a point has no direction")
            on_earth = metric != "haversine" or (d == 2 and (rows <= [90, 360]).all())
            require(on_earth, "a point is no latitude and longitude")
    weights = read_table(folder, files, "weights", m, 1)[:, 0] if "weights" in files else np.ones(m)
    require(weights.min() >= 0 and weights.max() <= 1e50, "a weight is negative, or past 1e50")
    groups = read_table(folder, files, "groups", n, t) if t else np.zeros((n, 0))
    require(((groups == 0) | (groups == 1)).all(), "the table of groups must hold only 0 and 1")
    require(t or "groups" not in files, "at_least must have an entry for each group")
    instance = Instance(
        k, objective, metric, points, clients, weights, groups == 1, names, at_least, at_most
    )
    if head.get("format_version") == FAIR_TO_CLIENTS_VERSION:
        return with_demands_of_clients(instance, folder, head)
    misplaced = {"reach", "client_groups"} & set(files)
    require(not misplaced, f"reach and client_groups need the format {FAIR_TO_CLIENTS_VERSION}")
    return instance


def with_demands_of_clients(instance: "Instance", folder: Path, head: dict[str, Any]) -> "Instance":
    files, m = head["files"], len(instance.weights)
    if "reach" in files:
        reach = read_table(folder, files, "reach", m, 1)[:, 0]
        require(reach.min() >= 0, "a reach is negative")
        instance = replace(instance, reach=reach)
    if "client_groups" in files or head.get("client_groups"):
        count = whole(head.get("client_groups"), "client_groups", 1)
        members = read_table(folder, files, "client_groups", m, count)
        require(np.isin(members, (0, 1)).all(), "the table client_groups must hold only 0 and 1")
        lightest = (instance.weights @ members).min()
        require(lightest >= MIN_GROUP_WEIGHT, "a group of clients has no weight, or all but none")
        require(instance.objective != "center", "client_groups needs median or means")
        instance = replace(instance, client_groups=members == 1)
    return instance


def read_certificate(folder: Path, instance: "Instance") -> "Certificate":
    head = read_json(folder, "certificate.json")
    nodes, t, m = head.get("nodes"), len(instance.at_least), len(instance.weights)
    valid = isinstance(nodes, list) and all(isinstance(node, dict) for node in nodes)
    require(valid, "nodes must be a list of JSON objects")
    listed = head.get("clients")
    clients = np.arange(m) if listed is None else wholes(listed, "clients", m - 1)
    require(len(set(clients.tolist())) == len(clients), "clients lists a client twice")
    shape = whole(head.get("multipliers", 0), "multipliers", 0), len(clients)
    table = read_table(folder, head.get("files"), "multipliers", *shape) if all(shape) else None
    return Certificate(
        head["nodes"],
        np.zeros((0, len(clients))) if table is None else table,
        clients,
        wholes(head.get("spare", []), "spare", len(instance.points) - 1),
        whole(head.get("quotas", t), "quotas", 0, t),
        real(head.get("radius"), "radius") if instance.objective == "center" else None,
    )


# The problem.


@dataclass(frozen=True)
class Instance:
    """`points` are the facilities or, under "precomputed", their distances to the clients."""

    k: int
    objective: str
    metric: str
    points: np.ndarray
    clients: np.ndarray | None
    weights: np.ndarray
    groups: np.ndarray
    group_names: list[Any]
    at_least: np.ndarray
    at_most: np.ndarray | None
    reach: np.ndarray | None = None
    client_groups: np.ndarray | None = None

    def costs(self, rows: np.ndarray, clients: np.ndarray, weights: np.ndarray) -> Iterator[Any]:
        """The costs of these facilities to these clients of such weights, a few rows at a time.

        A pair that cannot be used costs inf, unless the instance gives its client no weight.
        """
        step, farthest = BLOCK // (len(clients) + 1) + 1, self.farthest(0.5)[clients]
        served = None if self.clients is None else embedded(self.clients[clients], self.metric)
        for start in range(0, len(rows), step):
            given = self.points[rows[start : start + step]]
            if served is None:
                block = given[:, clients]
                block[:, self.weights[clients] == 0] = 0
            else:
                block = distances(embedded(given, self.metric), served, self.metric)
            costs = (block * block if self.objective == "means" else block) * weights
            if served is None or self.reach is not None:
                costs[block > farthest] = np.inf
            yield costs

    def farthest(self, slacks: float) -> np.ndarray:
        """The longest usable distance of each client, with so many times the slack for rounding.

        The solver allows one slack. An answer is given more, and a bound less, so both pass.
        """
        farthest = np.full(len(self.weights), sys.float_info.max)
        if self.reach is not None:
            allowed = self.reach + slacks * reach_slack(self.metric, self.reach)
            np.minimum(farthest, allowed, out=farthest, where=self.weights > 0)
        return farthest

    def mixed_weights(self, group_weights: Any) -> np.ndarray:
        """The clients' weights under which the sum is a weighted mean of the groups' costs.

        No mean is above the largest, so a bound on that sum holds for the social cost.
        """
        if self.client_groups is None:
            return self.weights
        count = self.client_groups.shape[1]
        listed = [1] * count if group_weights is None else group_weights
        require(isinstance(listed, list) and len(listed) == count, "group_weights do not fit")
        mix = np.array([real(weight, "a group's weight") for weight in listed])
        require(mix.min() >= 0 and 0 < mix.sum() < np.inf, "group_weights are no weights", Flaw)
        per_weight = mix / mix.sum() / (self.weights @ self.client_groups)
        return self.weights * (self.client_groups @ per_weight)

    def nearest(self, centers: np.ndarray) -> np.ndarray:
        """Each client's distance to its nearest centre, or 0 if it has no weight."""
        plain = replace(self, objective="median", reach=None)
        found = np.full(len(self.weights), np.inf)
        for block in plain.costs(centers, np.arange(len(found)), self.weights > 0):
            found = np.minimum(found, block.min(axis=0))
        return found

    def total(self, nearest: np.ndarray) -> float:
        """The cost if the clients are at these finite distances from their centres."""
        paid = (nearest * nearest if self.objective == "means" else nearest) * self.weights
        if self.client_groups is not None:
            return float((paid @ self.client_groups / (self.weights @ self.client_groups)).max())
        return float(paid.max() if self.objective == "center" else paid.sum())

    def cost(self, centers: np.ndarray) -> float:
        nearest = self.nearest(centers)
        return np.inf if (nearest > self.farthest(0.5)).any() else self.total(nearest)

    def tolerance(self, cost: float) -> float:
        """How far two programs may differ on this cost."""
        return abs(cost) * relative_tolerance(self.metric)

    def rounding(self, centers: np.ndarray, nearest: np.ndarray) -> float:
        """How much further they may differ on the cost of these centres, through small angles.

        That is counted client by client, and one that stands at a centre adds nothing.
        """
        inexact = (self.mixed_weights(None) > 0) & np.isfinite(nearest)
        nearest = np.where(inexact, nearest, 0)
        if self.clients is None:
            inexact &= nearest > 0
        else:
            places = set(map(tuple, self.points[centers].tolist()))
            for client in np.flatnonzero(inexact & (nearest == 0)):
                inexact[client] = tuple(self.clients[client].tolist()) not in places
        cost, noise = self.total(nearest), inexact * ANGLE_NOISE.get(self.metric, 0)
        rounding = self.total(nearest + noise) - cost
        # Below about 1e-308, float64 loses digits: in the squares of differences, and in products.
        squared = self.metric == "euclidean" or self.objective == "means"
        lost = (
            self.total((inexact & squared & (nearest < 1e-150)) * 1e-150) + 1e-300 * inexact.any()
        )
        too_small = "the cost is too small for float64; scale the distances or weights up"
        require(lost <= self.tolerance(cost) + rounding, too_small)
        # Centres whose whole cost is rounding, as between parallel vectors, cost nothing.
        all_noise = (nearest <= noise).all()
        too_close = f"rounding could change the cost {cost:.6g} by {rounding:.2g}"
        too_close += ", since clients of much of the weight are all but at their centres"
        require(all_noise or rounding <= MAX_ROUNDING * cost, too_close)
        return rounding

    def has_whole_costs(self) -> bool:
        given, sums = (self.weights, self.points), self.client_groups is None
        return sums and self.clients is None and all((it == np.floor(it)).all() for it in given)


def relative_tolerance(metric: str) -> float:
    """Angles lose more digits than lengths."""
    return 1e-7 if metric in ANGLE_NOISE else 1e-9


def reach_slack(metric: str, reach: np.ndarray) -> np.ndarray:
    """How far beyond its reach a client may seem to be, if its distance has to be computed."""
    if metric == "precomputed":
        return np.zeros(len(reach))
    return reach * relative_tolerance(metric) + ANGLE_NOISE.get(metric, 0)


def embedded(rows: np.ndarray, metric: str) -> np.ndarray:
    """Directions and places become unit vectors."""
    if metric == "cosine":
        rows = rows / np.abs(rows).max(axis=1, keepdims=True)
        return rows / np.linalg.norm(rows, axis=1, keepdims=True)
    if metric == "haversine":
        north, east = np.radians(rows).T
        ring = np.cos(north)
        return np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])
    return rows


def distances(first: np.ndarray, second: np.ndarray, metric: str) -> np.ndarray:
    from scipy.spatial.distance import cdist  # here, as it is slow to import

    if metric == "cosine":  # 1 - cos, in a form that keeps its digits at small angles
        return cdist(first, second, "sqeuclidean") / 2
    if metric == "haversine":
        return 2 * EARTH_RADIUS_KM * np.arctan2(cdist(first, second), cdist(first, -second))
    return cdist(first, second, "cityblock" if metric == "manhattan" else "euclidean")


# The tree.


@dataclass(frozen=True)
class Certificate:
    """nodes: the tree, each node before its children. multipliers: rows by `clients`.

    spare: facilities that are left out as copies. quotas: how many of them the proof uses.
    """

    nodes: list[dict[str, Any]]
    multipliers: np.ndarray
    clients: np.ndarray
    spare: np.ndarray
    quotas: int
    radius: float | None = None


@dataclass(frozen=True)
class Part:
    """The sets of k `allowed` facilities that have all `opened` ones and keep all `limits`.

    A limit is a mask of facilities, and the fewest and the most seats that they may have.
    """

    k: int
    allowed: np.ndarray
    opened: np.ndarray
    limits: tuple[tuple[np.ndarray, int, int], ...]
    depth: int = 0

    def is_empty(self) -> bool:
        """Whether counting alone shows that it has no answer."""
        return any(
            np.count_nonzero(members & self.opened) > most
            or np.count_nonzero(members & self.allowed) < fewest
            for members, fewest, most in [(self.allowed, self.k, self.k), *self.limits]
        )

    def free(self, listed: Any) -> np.ndarray:
        """The listed facilities as a mask. They must be neither closed nor opened yet."""
        mask = mask_of(listed, len(self.allowed))
        require(not (mask & (self.opened | ~self.allowed)).any(), "a facility is fixed twice", Flaw)
        return mask


def mask_of(listed: Any, n: int) -> np.ndarray:
    mask = np.zeros(n, bool)
    mask[wholes(listed, "a node's facilities", n - 1)] = True
    return mask


def everything(instance: Instance, quotas: int) -> Part:
    """All answers that meet the first so many quotas."""
    n, k, groups = len(instance.points), instance.k, instance.groups.T[:quotas].copy()
    most = [k] * quotas if instance.at_most is None else np.minimum(instance.at_most, k).tolist()
    limits = tuple(zip(groups, instance.at_least.tolist(), most, strict=False))
    return Part(k, np.ones(n, bool), np.zeros(n, bool), limits)


def without_spares(instance: Instance, part: Part, spare: np.ndarray) -> Part:
    """A facility is spare if a copy of it is kept, and so are k facilities with its groups.

    The copy can take its seat, or else has one already, and then any other of those k can.
    """
    kept = ~mask_of(spare.tolist(), len(part.allowed))
    if len(spare):
        groups = np.column_stack([part.allowed, *(members for members, *_ in part.limits)])
        for traits, needed in (np.column_stack([instance.points, groups]), 1), (groups, part.k):
            kinds = np.unique(traits, axis=0, return_inverse=True)[1].ravel()
            enough = np.bincount(kinds, kept)[kinds[spare]] >= needed
            require(enough.all(), "a spare facility lacks a copy, or k others in its groups", Flaw)
    return replace(part, allowed=kept)


def children(instance: Instance, part: Part, node: dict[str, Any]) -> list[Part]:
    """The parts that the node passes on. `bound_at` answers for whatever they leave out."""
    deeper = replace(part, depth=part.depth + 1)
    if "set" in node:
        members = mask_of(node["set"], len(part.allowed))
        seats = whole(node.get("seats"), "seats", 0, part.k)
        allowed = part.allowed & ~(members & ~part.opened) if seats == 0 else part.allowed
        return [
            replace(deeper, limits=(*part.limits, (members, 0, seats)), allowed=allowed),
            replace(deeper, limits=(*part.limits, (members, seats + 1, part.k))),
        ]
    if "facility" in node:
        # An answer with a copy but not the facility costs the same with the two exchanged.
        chosen, copies = part.free([node["facility"]]), part.free(node.get("copies", []))
        rows: tuple[np.ndarray, ...] = instance.points[chosen], instance.points[copies]
        if instance.clients is None:  # Only usable pairs and clients with weight tell rows apart.
            farthest, served = instance.farthest(0.5), instance.weights > 0
            rows = tuple(np.where(it > farthest, np.inf, it)[:, served] for it in rows)
        alike = (rows[0] == rows[1]).all()
        alike &= all((members[copies] == members[chosen]).all() for members, *_ in part.limits)
        require(alike, "a copy is not like its facility", Flaw)
        return [
            replace(deeper, allowed=part.allowed & ~chosen & ~copies),
            replace(deeper, opened=part.opened | chosen),
        ]
    if "close" in node or "open" in node:
        closed, opened = part.free(node.get("close", [])), part.free(node.get("open", []))
        require(not (closed & opened).any(), "a facility is both closed and opened", Flaw)
        return [replace(part, allowed=part.allowed & ~closed, opened=part.opened | opened)]
    return []


def walk(instance: Instance, proof: Certificate) -> Iterator[tuple[dict[str, Any], Part, Any]]:
    """Each node that is no branch, with its part and, if it fixes facilities, what it leaves."""
    waiting = [without_spares(instance, everything(instance, proof.quotas), proof.spare)]
    for node in proof.nodes:
        require(waiting, "the tree has more nodes than its branches call for", Flaw)
        part = waiting.pop()
        require(part.depth <= MAX_DEPTH, f"the tree is past the limit of {MAX_DEPTH} levels")
        below = children(instance, part, node)
        waiting += reversed(below)
        if len(below) < 2:
            yield node, part, below[0] if below else None
    require(not waiting, "the tree ends too soon, and so leaves answers out", Flaw)


# The bound.


def lagrangian(
    part: Part, multipliers: np.ndarray, scores: np.ndarray, prices: list[float]
) -> tuple[float, np.ndarray]:
    """A bound on the part's answers, and what it gains as each facility is forced the other way.

    Whatever its multiplier u, a client pays at least u + Σ min(0, cost - u), summed over the
    centres. A facility's score is the sum of its terms over the clients. So an answer costs at
    least Σ u + its centres' scores. For each limit, price · (its end - its seats) is at most 0, if
    the end is the fewest for a positive price and the most otherwise, and so may be added. No
    answer has a lower total than the opened facilities with the cheapest of the free ones.

    `scores` has an entry for each allowed facility, and so have both rows of the gains: if it
    were opened, and if it were closed. The part must not be empty.
    """
    values, ends = scores.copy(), []
    for price, (members, fewest, most) in zip(prices, part.limits, strict=False):
        values -= price * members[part.allowed]
        ends.append(price * (fewest if price > 0 else most))
    # No float64 sum of so many terms is off by this share of their sizes.
    rounding = (len(multipliers) + len(prices) + part.k + 16) * 2.0**-52
    values -= rounding * (np.abs(scores) + np.abs(prices).sum())
    opened = part.opened[part.allowed]
    needed = part.k - np.count_nonzero(opened)
    ranked = np.concatenate([[-np.inf], np.sort(values[~opened]), [np.inf]])
    terms = np.concatenate([multipliers, ends, values[opened], ranked[1 : needed + 1]])
    bound = terms.sum() - rounding * np.abs(terms).sum()
    require(np.isfinite(bound) and np.isfinite(values).all(), "the multipliers are too large")
    # Opened, a facility displaces the last that was taken. Closed, it gives way to the next.
    gains = np.maximum([values - ranked[needed], ranked[needed + 1] - values], 0)
    return float(bound), gains * (1 - rounding)


def bound_at(
    instance: Instance,
    proof: Certificate,
    node: dict[str, Any],
    part: Part,
    left: Part | None,
    advance: Callable[[int], None],
) -> float:
    """The least cost of the answers in `part` that are not `left` for the nodes below."""
    if part.is_empty():
        return np.inf
    for only in part.opened, part.allowed:
        if left is None and np.count_nonzero(only) == part.k:
            broken = replace(part, allowed=only, opened=only).is_empty()
            return np.inf if broken else instance.cost(np.flatnonzero(only))
    listed, rows = node.get("prices", []), np.flatnonzero(part.allowed)
    require(isinstance(listed, list) and len(listed) <= len(part.limits), "prices do not fit")
    multipliers, scores = np.zeros(0), np.zeros(len(rows))
    if "multipliers" in node:
        at = whole(node["multipliers"], "a node's multipliers", 0, len(proof.multipliers) - 1)
        used = np.flatnonzero(proof.multipliers[at])  # A multiplier of 0 adds nothing.
        multipliers, blocks = proof.multipliers[at, used], []
        weights = instance.mixed_weights(node.get("group_weights"))[proof.clients[used]]
        for costs in instance.costs(rows, proof.clients[used], weights):
            if proof.radius is not None:  # An answer below the radius now costs 0.
                costs = np.where(costs < proof.radius, 0, np.inf)
            costs -= multipliers
            blocks.append(np.minimum(costs, 0, out=costs).sum(axis=1))
            advance(costs.size)
        scores = np.concatenate(blocks)
    bound, gains = lagrangian(part, multipliers, scores, [real(it, "a price") for it in listed])
    if left is not None:
        closed, opened = ~left.allowed[rows], (left.opened & ~part.opened)[rows]
        bound += gains.min(where=np.array([closed, opened]), initial=np.inf)
    if bound <= 0:
        return 0.0
    if not len(multipliers):  # The prices alone could be scaled up without end.
        return np.inf
    return bound if proof.radius is None else proof.radius


def proved_bound(instance: Instance, proof: Certificate) -> float:
    """No k centres within the quotas cost less."""
    sizes = np.count_nonzero(proof.multipliers, axis=1).tolist()
    pairs = sum(
        int(part.allowed.sum()) * sizes[at]
        for node, part, _ in walk(instance, proof)
        if type(at := node.get("multipliers")) is int and 0 <= at < len(sizes)
    )
    advance = progress(pairs, 0 if instance.clients is None else instance.points.shape[1])
    bound = min(bound_at(instance, proof, *step, advance) for step in walk(instance, proof))
    return float(np.ceil(bound)) if instance.has_whole_costs() else bound


# The report.


def progress(pairs: int, dimensions: int) -> Callable[[int], None]:
    """Announce a long check, and return a function that counts the costs computed."""
    expected, done, shown = pairs * (6 + dimensions / 2) * 1e-9, 0, time.monotonic()
    if expected > LONG_CHECK:
        print(f"The bound takes {pairs:,} costs, or about {expected:,.0f} s.", file=sys.stderr)

    def advance(count: int) -> None:
        nonlocal done, shown
        done += count
        if time.monotonic() - shown > max(LONG_CHECK, min(expected / 20, 60)):
            shown = time.monotonic()
            print(f"  {done / max(pairs, 1):.0%} of the costs are checked", file=sys.stderr)

    return advance


def findings(instance_folder: Path, folder: Path) -> Iterator[tuple[bool, str]]:
    """For each claim of the answer, whether it is confirmed, and a sentence about it."""
    instance, answer = read_instance(instance_folder), read_json(folder, "answer.json")
    n, k, listed = len(instance.points), instance.k, answer.get("centers")
    require(isinstance(listed, list), "centers must be a list")
    listed = [whole(it, "each of centers", -(2**63), 2**63) for it in answer["centers"]]
    stated, claim = (
        None if answer.get(key) is None else real(answer[key], key)
        for key in ("cost", "lower_bound")
    )
    if not listed or not all(0 <= it < n for it in listed):
        yield False, f"the centres must be {k} of the facilities 0 to {n - 1}"
        return
    centers = np.unique(listed)
    valid = len(centers) == len(listed) == k
    yield valid, f"{k} distinct centres" + f": {len(centers)} of {len(listed)} are" * (not valid)

    limits = everything(instance, len(instance.at_least)).limits
    for name, (members, fewest, most) in zip(instance.group_names, limits, strict=True):
        if not fewest <= (seats := members[centers].sum()) <= most:
            valid = False
            yield False, f"the quota of group {name!r:.80}: {seats} seats, not {fewest} to {most}"
    if valid and limits:
        yield True, f"every quota is met, of {len(limits)}"

    nearest = instance.nearest(centers)
    cost, rounding = instance.total(nearest), instance.rounding(centers, nearest)
    if (unserved := nearest > instance.farthest(2)).any():
        cost, within = np.inf, "" if instance.reach is None else " within its reach"
        yield False, f"the cost: client {unserved.argmax()} has no centre that can serve it{within}"
    elif stated is None or abs(stated - cost) <= instance.tolerance(cost) + rounding:
        if instance.reach is not None:
            yield True, "every client has a centre within its reach"
        whose = "" if instance.client_groups is None else " of the worst-served group"
        within = f", to within {rounding:.2g}" if rounding > instance.tolerance(cost) else ""
        yield True, f"the {instance.objective} cost{whose} is {cost:.12g}{within}"
    else:
        yield False, f"the cost {stated:.12g}: it is {cost:.12g}"

    if claim is None:
        print("The answer claims no lower bound.")
        return
    limited = "the quotas" if instance.reach is None else "the quotas and the reach"
    what = f"no {k} centres within {limited} cost less than {claim:.12g}"
    try:
        require(claim <= 0 or (folder / "certificate.json").exists(), "no certificate", Flaw)
        bound = proved_bound(instance, read_certificate(folder, instance)) if claim > 0 else 0.0
        holds = claim - instance.tolerance(claim) - rounding <= bound
        require(holds, f"the certificate proves only {bound:.12g}", Flaw)
    except Flaw as flaw:
        yield False, f"{what}: {flaw}"
        return
    if valid and cost < np.inf:
        lacking = cost - max(claim, 0)  # No cost is below 0, whatever is claimed.
        optimal = lacking <= 2 * (instance.tolerance(cost) + rounding)
        what += ", so these are optimal" if optimal else f", a gap of {100 * lacking / cost:.3g}%"
    yield True, what


def check(instance: Path, answer: Path) -> int:
    """Print the findings, and return the exit code."""
    code = 0
    try:
        with np.errstate(all="ignore"):  # `lagrangian` refuses what overflows.
            for confirmed, sentence in findings(instance, answer):
                print("confirmed:" if confirmed else "NOT confirmed:", sentence, flush=True)
                code = code if confirmed else 1
    except (BadInput, OSError, MemoryError, RecursionError) as error:
        print(f"cannot check: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return code


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):  # A group's name may be in any script.
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(description="Check a saved answer and its certificate.")
    parser.add_argument("instance", type=Path, help="the folder with instance.json")
    parser.add_argument("answer", type=Path, help="the folder with answer.json")
    sys.exit(check(**vars(parser.parse_args())))
