import numpy as np
import pandas as pd
import pytest
import sklearn
from oracles import optimum, random_problem
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from faircenter import FairCenters, InfeasibleError

PEOPLE = pd.DataFrame({"height": [0.0, 1, 2, 10, 11, 12], "income": [5.0, 5, 5, 9, 9, 9]})
SEX = pd.Series(["F", "M", "M", "M", "M", "F"])
GROUPS = pd.DataFrame({"men": SEX == "M", "women": SEX == "F"})


def expected_failures(estimator):
    failures = {
        "check_sample_weight_equivalence_on_dense_data": (
            "a row of weight zero may still be a centre, unlike a row that is left out"
        )
    }
    if estimator.metric == "precomputed":
        failures["check_clustering"] = "the check passes coordinates whatever the metric"
    return failures


@parametrize_with_checks(
    [FairCenters(3), FairCenters(3, metric="precomputed")],
    expected_failed_checks=expected_failures,
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_predict_numbers_the_centres_as_labels_does():
    model = FairCenters(2).fit([[0], [1], [10], [11]])
    assert model.labels_.tolist() == [0, 0, 1, 1]
    assert model.predict([[9], [-5]]).tolist() == [1, 0]
    assert model.transform([[9]]).tolist() == [abs(9 - model.cluster_centers_[:, 0]).tolist()]


@pytest.mark.parametrize("objective", ["median", "means"])
def test_attributes_agree_with_brute_force(objective):
    problem = random_problem(4, objective=objective, weights=True, at_most=True)
    quotas = {"at_least": problem.at_least, "at_most": problem.at_most}
    model = FairCenters(3, **quotas, objective=objective, options={"gap": 0})
    model.fit(problem.points, groups=problem.groups, sample_weight=problem.weights)
    assert model.inertia_ == pytest.approx(optimum(problem))
    assert model.lower_bound_ == pytest.approx(model.inertia_)
    assert model.score(problem.points, None, problem.weights) == pytest.approx(-model.inertia_)
    assert (model.cluster_centers_ == problem.points[model.medoid_indices_]).all()


@pytest.mark.parametrize(
    ("groups", "quotas"),
    [
        (GROUPS, {"at_least": [0, 2]}),
        (GROUPS, {"at_least": {"women": 2}}),
        (GROUPS, {"at_least": pd.Series({"women": 2, "men": 0})}),
        (GROUPS, {"at_most": {"men": 0}}),
        (GROUPS.to_numpy(), {"at_least": {1: 2}}),
        (SEX, {"at_least": {"F": 2}}),
        (SEX.tolist(), {"at_least": {"F": 2}}),
        (SEX.where(SEX == "F"), {"at_least": {"F": 2}}),
        (SEX == "F", {"at_least": {True: 2}}),
    ],
)
def test_ways_to_state_groups_and_quotas(groups, quotas):
    assert FairCenters(2, **quotas).fit(PEOPLE, groups=groups).medoid_indices_.tolist() == [0, 5]


def test_in_a_pipeline_with_data_frames():
    pipeline = make_pipeline(StandardScaler(), FairCenters(2, at_least={"women": 2}))
    pipeline.set_output(transform="pandas")
    distances = pipeline.fit_transform(PEOPLE, faircenters__groups=GROUPS)
    assert list(distances.columns) == ["faircenters0", "faircenters1"]
    assert pipeline[-1].medoid_indices_.tolist() == [0, 5]
    assert pipeline.fit_predict(PEOPLE, faircenters__groups=GROUPS).tolist() == [0, 0, 0, 1, 1, 1]


def test_groups_can_be_routed_as_metadata():
    with sklearn.config_context(enable_metadata_routing=True):
        model = FairCenters(2, at_least={"women": 2}).set_fit_request(groups=True)
        make_pipeline(StandardScaler(), model).fit(PEOPLE, groups=GROUPS)
    assert model.medoid_indices_.tolist() == [0, 5]


def test_precomputed_rows_are_samples_and_columns_candidates():
    distances = cdist(PEOPLE, PEOPLE) + np.array([9, 9, 0, 0, 9, 9])
    model = FairCenters(2, metric="precomputed").fit(distances)
    assert model.medoid_indices_.tolist() == [2, 3] and model.cluster_centers_ is None
    assert model.inertia_ == 6
    assert model.predict(distances[[5, 0]]).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("settings", "arguments", "error", "message"),
    [
        ({"at_least": [1]}, {}, ValueError, "quotas need groups"),
        ({"at_least": {"woman": 1}}, {"groups": GROUPS}, ValueError, "'men', 'women'"),
        ({"at_least": [1, 1]}, {"groups": SEX}, ValueError, "must be a dict"),
        ({"at_least": [2, 1]}, {"groups": GROUPS}, InfeasibleError, "smallest k.* 3"),
        ({"n_clusters": 7}, {}, ValueError, "n_samples=6"),
        ({"metric": "precomputed"}, {}, ValueError, "square"),
        ({"options": {"seed": 1}}, {}, ValueError, "unknown option"),
        ({}, {"sample_weight": [1, 2]}, ValueError, "sample_weight has 2"),
    ],
)
def test_a_failed_fit_says_why_and_leaves_no_model(settings, arguments, error, message):
    model = FairCenters(**{"n_clusters": 2, **settings})
    with pytest.raises(error, match=message):
        model.fit(PEOPLE, **arguments)
    with pytest.raises(NotFittedError):
        model.predict(PEOPLE)
