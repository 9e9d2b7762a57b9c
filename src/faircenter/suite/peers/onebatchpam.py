"""OneBatchPAM, from the package `onebatch`, with its defaults."""

import numpy as np
from onebatch import OneBatchPAM

from faircenter.context import Context
from faircenter.problem import Problem
from faircenter.suite.peers.inputs import features


def run(problem: Problem, context: Context) -> np.ndarray:
    model = OneBatchPAM(
        problem.k, distance=problem.metric, n_jobs=context.threads, random_state=context.seed
    )
    return model.fit(features(problem)).medoid_indices_
