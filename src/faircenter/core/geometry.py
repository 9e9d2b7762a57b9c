"""A problem's rows in a space where cost rises with the length of a difference."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from faircenter.core.metrics import Metric
from faircenter.solver.kernels.curves import ARC, PLAIN, ROOT

_Map = Callable[[np.ndarray], np.ndarray]
# Each curve, and its inverse.
_CURVES: dict[int, tuple[_Map, _Map]] = {
    PLAIN: (np.positive, np.positive),
    ROOT: (np.sqrt, np.square),
    ARC: (
        lambda squared: 2 * np.arcsin(np.minimum(np.sqrt(squared) / 2, 1)),
        lambda angle: np.where(angle > np.pi, np.inf, 2 * np.sin(np.minimum(angle, 4) / 2)) ** 2,
    ),
}


class Form(NamedTuple):
    """For kernels: cost = factor · curve(Σ |difference|^order), then squared if `square`."""

    order: int
    curve: int
    factor: float
    square: bool


class Geometry:
    """Embedded `facilities` and `clients`, between which lengths are in the norm of `order`."""

    def __init__(
        self, metric: Metric, points: np.ndarray, clients: np.ndarray, square: bool
    ) -> None:
        self.metric = metric
        self.order = metric.order
        self.facilities = metric.embed("points", points)
        self.clients = self.facilities if clients is points else metric.embed("clients", clients)
        if square and metric.curve == ROOT:
            self.form = Form(metric.order, PLAIN, metric.factor**2, False)
        else:
            self.form = Form(metric.order, metric.curve, metric.factor, square)

    def cost_of(self, lengths: ArrayLike) -> np.ndarray:
        """The unweighted costs at these lengths. Between antipodes half of the digits are lost."""
        order, curve, factor, square = self.form
        distances = factor * _CURVES[curve][0](np.asarray(lengths, float) ** order)
        return distances**2 if square else distances

    def length_of(self, costs: ArrayLike) -> np.ndarray:
        """The inverse of `cost_of`; inf for a cost that is past every length."""
        order, curve, factor, square = self.form
        distances = np.sqrt(costs) if square else np.asarray(costs, float)
        return _CURVES[curve][1](distances / factor) ** (1 / order)

    def costs(self, rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
        """`Problem.costs` for positions that are already checked."""
        from faircenter.solver.kernels.exact import block_costs

        columns = np.arange(len(self.clients)) if columns is None else columns
        return block_costs(self.facilities[rows], self.clients, columns, *self.form)

    def paired_costs(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """`Problem.paired_costs` for positions that are already checked."""
        from faircenter.solver.kernels.exact import paired_costs

        return paired_costs(self.facilities, rows, self.clients, columns, *self.form)
