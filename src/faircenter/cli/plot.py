"""The two plots: a map of the rows, coloured by their centres, and the cost by k."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from faircenter.cli.curve import Curve
from faircenter.cli.outcome import Selection
from faircenter.cli.plane import Plane, plane_of
from faircenter.cli.request import Request
from faircenter.cli.summary import cost_meaning, cost_text
from faircenter.cli.terminal import printable
from faircenter.core.files import atomic_path
from faircenter.errors import InfeasibleError

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#666666")
_UNSERVED = "#BBBBBB"
_MAX_LABELS = 20
# More would only cover each other.
_MAX_DOTS = 200_000


def write_plot(selection: Selection, path: Path) -> None:
    with _figure(path) as axes:
        _draw(axes, selection)


def write_curve(curve: Curve, path: Path) -> None:
    with _figure(path) as axes:
        _draw_curve(axes, curve)


@contextmanager
def _figure(path: Path) -> Iterator[Axes]:
    # Without parse_math, a "$" in a column's name is just that.
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8.5, 5.5), layout="constrained")
        axes = figure.add_subplot()
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        with atomic_path(path) as partial:
            figure.savefig(partial, dpi=150)


def _draw_curve(axes: Axes, curve: Curve) -> None:
    ks, request = list(curve.results), curve.selections[0].request
    solutions = [getattr(result, "solution", None) for result in curve.results.values()]
    costs, bounds = (
        np.array([getattr(it, name, None) for it in solutions], float)
        for name in ("cost", "lower_bound")
    )
    axes.plot(ks, costs, "o-", color=_COLOURS[0], label="best choice found")
    if not np.isnan(bounds).all():
        style: dict[str, Any] = {"color": _COLOURS[3], "lw": 1, "ms": 14}
        axes.plot(ks, bounds, "_--", label="proved bound: no choice costs less", **style)
        axes.fill_between(ks, bounds, costs, color=_COLOURS[3], alpha=0.15, lw=0)
    impossible = [k for k in ks if isinstance(curve.results[k], InfeasibleError)]
    if impossible:
        marks = np.zeros(len(impossible))
        axes.plot(impossible, marks, "kx", clip_on=False, label="no choice is possible")
    unit = cost_text(request.problem, 0).removeprefix("0").strip()
    axes.set(xlabel=f"k, the number of {request.noun}s chosen", ylim=(0, None))
    axes.set(ylabel=f"cost in {unit}" if unit else "cost")
    axes.set_title(f"Cost by k: {cost_meaning(request)}", size="medium")
    axes.xaxis.set_major_locator(MaxNLocator(15, integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter("{x:,.12g}")
    axes.grid(axis="y", color="#E5E5E5")
    axes.legend(frameon=False)


def _draw(axes: Axes, selection: Selection) -> None:
    request, centers, plane = selection.request, selection.rows, plane_of(selection.request)
    few, count = len(centers) <= len(_COLOURS), len(plane.clients)
    colours = (
        to_rgba_array(_COLOURS) if few else colormaps["turbo"](np.linspace(0, 1, len(centers)))
    )
    # In a mixed order, so that no colour buries the others.
    order = np.random.default_rng(0).permutation(count)[:_MAX_DOTS]
    size = float(np.clip(6000 / count, 2, 28))
    shades = np.vstack([colours, to_rgba_array(_UNSERVED)])[selection.nearest[order]]
    sizes, (x, y) = size * _relative_sizes(selection)[order], plane.clients[order].T
    axes.scatter(x, y, sizes, shades, alpha=0.7, lw=0, rasterized=size < 5)
    title = f"{len(centers)} of {len(plane.sites):,} {request.noun}s chosen"
    if request.task.separate_sites:
        title += f" for {count:,} rows"
    if request.problem.objective == "center":
        _mark_farthest(axes, selection, plane)
    _keep_shape(axes, plane)
    x, y = plane.sites[centers].T
    axes.scatter(x, y, 200, colours[: len(centers)], edgecolors="black")
    axes.set(xlabel=printable(plane.titles[0])[:80], ylabel=printable(plane.titles[1])[:60])
    axes.set_title(f"{title}; colour shows which one is nearest")
    if named := len(centers) <= _MAX_LABELS:
        _name_centers(axes, selection, plane.sites, colours)
    if request.task.separate_sites:
        _mark_other_sites(axes, np.delete(plane.sites, centers, axis=0)[:_MAX_DOTS])
    if axes.get_legend_handles_labels()[0]:
        heading = "chosen (represents)" if named else None
        axes.legend(title=heading, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _mark_other_sites(axes: Axes, spots: np.ndarray) -> None:
    if len(spots):
        size, (x, y) = float(np.clip(4000 / len(spots), 4, 45)), spots.T
        style: dict[str, Any] = {"facecolors": "none", "edgecolors": "#333333", "lw": 0.8}
        style |= {"marker": "s", "zorder": 0.9, "rasterized": size < 5}
        axes.scatter(x, y, size, label="site not chosen", **style)


def _relative_sizes(selection: Selection) -> np.ndarray:
    weights = selection.request.problem.weights
    return np.clip(weights / weights.mean(), 0.3, 25)


def _mark_farthest(axes: Axes, selection: Selection, plane: Plane) -> None:
    center = selection.rows[selection.nearest[selection.farthest]]
    x, y = np.transpose([plane.clients[selection.farthest], plane.sites[center]])
    kind = "distance" if selection.request.task.weights is None else "weighted distance"
    label = f"largest {kind}: {cost_text(selection.request.problem, selection.solution.cost)}"
    axes.plot(x, y, "ko--", lw=1, ms=9, mfc="none", markevery=[0], zorder=1, label=label)


def _keep_shape(axes: Axes, plane: Plane) -> None:
    """On a map, equal lengths should look equal."""
    if plane.is_globe:
        y = plane.clients[:, 1]
        middle = np.clip((y.min() + y.max()) / 2, -80, 80)
        # To fill the frame, a map of the world would get latitudes past the poles.
        wide = np.ptp(plane.clients[:, 0]) > 90
        axes.set_aspect(1 / np.cos(np.radians(middle)), "box" if wide else "datalim")
        axes.xaxis.set_major_formatter(lambda value, _: f"{value - 360 * (value > 180):g}")
    elif plane.to_scale:
        axes.set_aspect(1, "datalim")


def _name_centers(axes: Axes, selection: Selection, spots: np.ndarray, colours: np.ndarray) -> None:
    """A number on each chosen row, and its name in the legend, where names cannot collide."""
    represented = selection.represented
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for place, center in enumerate(selection.rows):
        x, y = spots[center]
        axes.text(
            x, y, str(place + 1), ha="center", va="center_baseline", size=9, path_effects=halo
        )
        name = printable(_name(selection.request, center))[:30]
        label = f"{place + 1}: {name} ({represented[place]:,})"
        axes.scatter([], [], 100, color=colours[place], edgecolors="black", label=label)


def _name(request: Request, index: int) -> str:
    """Two towns may share a name, which still says more than a row's number alone."""
    label, first = request.labels[index], request.sites.cells[0][index]
    if not request.sites.in_file and label.isdecimal():
        return f"{request.sites.names[0]} {label}"
    numbered = label == f"row {request.sites.row_numbers[index]}"
    return f"{label}, {first}" if numbered and first[:1].isalpha() else label
