"""BanditPAM, from the package `banditpam`, with its defaults."""

import banditpam
import numpy as np

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.suite.peers.inputs import features

_LOSSES = {"euclidean": "L2", "manhattan": "L1", "cosine": "cos"}


def run(problem: Problem, context: Context) -> np.ndarray:
    banditpam.set_num_threads(context.threads)
    model = banditpam.KMedoids(problem.k, parallelize=context.threads > 1)
    model.seed = context.seed
    model.fit(features(problem), _LOSSES[problem.metric])
    return np.ravel(model.medoids)
