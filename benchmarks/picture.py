"""Draw the README's picture: a made-up town's best representatives, with and without a quota."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from faircenter import Problem, Solution, solve
from faircenter.core.files import atomic_path

PICTURE = Path(__file__).parents[1] / "docs/representatives.png"
SEATS, QUOTA = 5, 2
_MINORITY, _MAJORITY = "#d55e00", "#0072b2"


def town() -> tuple[np.ndarray, np.ndarray]:
    """The homes of 200 people in five districts, and who is in the minority."""
    rng = np.random.default_rng(0)
    districts = np.array([[0, 0], [4.2, 0.3], [8.4, 0], [2, 3.6], [6.4, 3.8]])
    offsets = rng.normal(scale=0.75, size=(200, 2))
    # The minority lives mostly on the edges, where a representative is less convenient.
    outwards = np.linalg.norm(offsets, axis=1) * rng.uniform(0.6, 1.4, 200)
    return districts[np.arange(200) % 5] + offsets, outwards > np.quantile(outwards, 0.6)


def both_answers() -> tuple[Solution, Solution]:
    homes, minority = town()
    fair = Problem(homes, minority[:, None], at_least=[QUOTA], k=SEATS)
    return solve(Problem(homes, k=SEATS), gap=0), solve(fair, gap=0)


def _draw(axes: Axes, centers: np.ndarray, heading: str, outcome: str) -> None:
    homes, minority = town()
    colors = np.where(minority, _MINORITY, _MAJORITY)
    nearest = centers[np.linalg.norm(homes[:, None] - homes[centers], axis=2).argmin(axis=1)]
    ways = list(np.stack([homes, homes[nearest]], axis=1))
    axes.add_collection(LineCollection(ways, colors="#dddddd", linewidths=0.6, zorder=0))
    x, y = homes.T
    axes.scatter(x, y, s=11, c=colors, alpha=0.6, linewidths=0)
    axes.scatter(x[centers], y[centers], s=520, c=colors[centers], marker="*", edgecolors="white")
    axes.set_title(heading, fontsize=15, fontweight="bold")
    axes.text(0.5, -0.02, outcome, fontsize=13, ha="center", va="top", transform=axes.transAxes)
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw(path: Path) -> None:
    (free, fair), (_, minority) = both_answers(), town()
    figure = Figure(figsize=(10.5, 4.4))
    left, right = figure.subplots(1, 2, gridspec_kw={"wspace": 0.15})
    seats = [minority[answer.centers].sum() for answer in (free, fair)]
    share, price = minority.mean(), fair.cost / free.cost - 1
    outcome = f"Orange is {share:.0%} of the people,\nand gets {seats[0]} of {SEATS} seats."
    _draw(left, free.centers, "Without a quota", outcome)
    outcome = f"Orange gets {seats[1]} of {SEATS} seats,\nfor {price:.0%} more distance."
    _draw(right, fair.centers, "With a quota", outcome)
    with atomic_path(path) as partial:
        figure.savefig(partial, format="png", dpi=140, bbox_inches="tight", pad_inches=0.2)


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    draw(PICTURE)
