import numpy as np
import pytest
from oracles import cost_matrix

from faircenter import Problem
from faircenter.context import Context
from faircenter.solver.coarse.leaves import Layout, Shape
from faircenter.solver.coarse.scores import Capped, CellScores
from faircenter.solver.costs.space import Space
from faircenter.solver.kernels.kd import kd_order

PLACEMENTS = [(1, 0), (1, 1e9), (1e-110, 0), (1e110, 0), (1e-3, 1e11), (1e100, 1e110)]
FORMS = [(m, o) for m in ("euclidean", "manhattan") for o in ("median", "means")]


def clumps(rng, n, d):
    """Clusters of very different widths, with repeated points."""
    middles, widths = rng.normal(size=(4, d)), 10.0 ** rng.uniform(-6, 0, (4, 1))
    labels = rng.integers(4, size=n)
    return (middles[labels] + widths[labels] * rng.normal(size=(n, d)))[rng.integers(n, size=n)]


def priced(problem, rng):
    """Cell scores under random caps that many costs are close to, and the true scores."""
    layout = Layout(Space(problem, Context(threads=1)), Shape.of(problem))
    leaves, costs = layout.all_leaves(), cost_matrix(problem)[layout.sites.rows]
    caps = leaves.nearest(rng.choice(problem.n, 4))[1] * rng.choice(
        [0, 1, 1.3], leaves.places.shape
    )
    weighted = (caps * leaves.weights).ravel()[: leaves.size]
    truth = np.minimum(0, costs[:, leaves.as_clients().rows] - weighted).sum(axis=1)
    return CellScores(Capped(leaves, caps), layout.sites), truth


def check_every_stage(scores, truth):
    everyone = np.arange(len(truth))
    for size in (len(truth), 64, 8, 2, 1):
        scores.bounds[:] = -np.inf
        scores.bound(everyone, np.append(everyone[::size], len(truth)))
        assert np.isfinite(scores.bounds).all()
        assert (scores.bounds <= truth).all(), size
    scores.score(everyone)
    assert (scores.bounds <= truth).all()
    scores.score_exactly(everyone)
    assert (scores.bounds <= truth).all()


@pytest.mark.parametrize(("scale", "shift"), PLACEMENTS)
@pytest.mark.parametrize(("metric", "objective"), FORMS)
def test_no_bound_exceeds_a_true_score(metric, objective, scale, shift):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        rows = clumps(rng, 500, 1 + seed) * scale + shift
        clients = rows[200:] if seed % 2 else None
        weights = 10.0 ** rng.uniform(-8, 8, 300) * (rng.random(300) < 0.9) if seed % 3 else None
        problem = Problem(
            rows[:300], None, None, 3, objective, clients=clients, weights=weights, metric=metric
        )
        scores, truth = priced(problem, rng)
        check_every_stage(scores, truth)
        assert (scores.bounds >= truth - 1e-10 * scores.clients.paid).all()


@pytest.mark.parametrize(
    ("metric", "objective"), [("cosine", "median"), ("haversine", "median"), ("haversine", "means")]
)
def test_chords_bound_the_costs_on_a_sphere(metric, objective):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        problem = Problem(rng.uniform(-80, 80, (300, 2)), None, None, 3, objective, metric=metric)
        scores, truth = priced(problem, rng)
        check_every_stage(scores, truth)


def test_the_square_of_a_cosine_distance_is_left_to_plain_passes():
    assert Shape.of(Problem(np.eye(3), k=1, objective="means", metric="cosine")) is None


@pytest.mark.parametrize(("metric", "objective"), FORMS)
def test_a_cell_loses_the_square_of_its_radius(metric, objective):
    rng = np.random.default_rng(0)
    offsets, clients = rng.uniform(-1, 1, (40, 2)), rng.normal(size=(20_000, 2))
    losses = []
    for radius in (0.2, 0.02):
        points = 0.5 + radius * offsets
        problem = Problem(points, None, None, 1, objective, clients=clients, metric=metric)
        layout = Layout(Space(problem, Context(threads=1)), Shape.of(problem))
        leaves = layout.all_leaves()
        scores = CellScores(Capped(leaves, np.ones(leaves.places.shape)), layout.sites)
        scores.bound(np.arange(40), np.array([0, 40]))
        truth = np.minimum(0, cost_matrix(problem)[layout.sites.rows] - 1).sum(axis=1)
        losses.append((truth - scores.bounds).max())
    assert 0 < losses[1] < losses[0] / 40


@pytest.mark.parametrize("n", [1, 5, 64, 1000])
def test_aligned_runs_of_the_order_are_cells(n):
    points = np.random.default_rng(n).integers(0, 30, (n, 1)).astype(float)
    order = kd_order(points)
    assert sorted(order) == list(range(n))
    values = points[order, 0]
    assert all(values[:at].max() <= values[at:].min() for at in range(4, n, 4))
