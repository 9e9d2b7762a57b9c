"""A map of the rows, coloured by the chosen row that represents them."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from faircenter.cli.outcome import Selection
from faircenter.cli.request import Request
from faircenter.cli.summary import cost_text, printable
from faircenter.core.files import atomic_path

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#666666")
_MAX_LABELS = 20
# More would only cover each other.
_MAX_DOTS = 200_000


def write_plot(selection: Selection, path: Path) -> None:
    # Without parse_math, a "$" in a column's name is just that.
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8.5, 5.5), layout="constrained")
        _draw(figure.add_subplot(), selection)
        with atomic_path(path) as partial:
            figure.savefig(partial, dpi=150)


def _draw(axes: Axes, selection: Selection) -> None:
    centers = selection.rows
    (x, y), names = _plane(selection)
    few = len(centers) <= len(_COLOURS)
    colours = (
        to_rgba_array(_COLOURS) if few else colormaps["turbo"](np.linspace(0, 1, len(centers)))
    )
    # In a mixed order, so that no colour buries the others.
    order = np.random.default_rng(0).permutation(len(x))[:_MAX_DOTS]
    size, shades = float(np.clip(6000 / len(x), 2, 28)), colours[selection.nearest[order]]
    sizes = size * _relative_sizes(selection)[order]
    axes.scatter(x[order], y[order], sizes, shades, alpha=0.7, lw=0, rasterized=size < 5)
    if selection.request.problem.objective == "center":
        _mark_farthest(axes, selection, x, y)
    _keep_shape(axes, selection, y)
    axes.scatter(x[centers], y[centers], 200, colours[: len(centers)], edgecolors="black")
    axes.set(xlabel=printable(names[0])[:80], ylabel=printable(names[1])[:60])
    axes.set_title(f"{len(centers)} of {len(x):,} rows chosen; colour shows which one is nearest")
    axes.spines[["top", "right"]].set_visible(False)
    if len(centers) <= _MAX_LABELS:
        _name_centers(axes, selection, np.column_stack([x, y]), colours)


def _relative_sizes(selection: Selection) -> np.ndarray:
    weights = selection.request.problem.weights
    return np.clip(weights / weights.mean(), 0.3, 25)


def _mark_farthest(axes: Axes, selection: Selection, x: np.ndarray, y: np.ndarray) -> None:
    ends = [selection.farthest, selection.rows[selection.nearest[selection.farthest]]]
    kind = "distance" if selection.request.task.weights is None else "weighted distance"
    label = f"largest {kind}: {cost_text(selection.request.problem, selection.solution.cost)}"
    axes.plot(
        x[ends], y[ends], "ko--", lw=1, ms=9, mfc="none", markevery=[0], zorder=1, label=label
    )
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _keep_shape(axes: Axes, selection: Selection, y: np.ndarray) -> None:
    """On a map, equal lengths should look equal."""
    encoding = selection.request.encoding
    if encoding.metric == "haversine":
        middle = np.clip((y.min() + y.max()) / 2, -80, 80)
        axes.set_aspect(1 / np.cos(np.radians(middle)), "datalim")
        axes.xaxis.set_major_formatter(lambda value, _: f"{value - 360 * (value > 180):g}")
    elif [how for _, how in encoding.used] == ["unscaled"] * 2:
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
    axes.legend(title="chosen (represents)", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _name(request: Request, index: int) -> str:
    """Two towns may share a name, which still says more than a row's number alone."""
    label, first = request.labels[index], request.table.cells[0][index]
    numbered = label == f"row {request.table.row_numbers[index]}"
    return f"{label}, {first}" if numbered and first[:1].isalpha() else label


def _plane(selection: Selection) -> tuple[list[np.ndarray], list[str]]:
    """One or two columns of numbers as they are; anything else by its principal components."""
    request = selection.request
    points, names = request.task.points, [name for name, _ in request.encoding.used]
    if request.task.metric == "haversine":
        return [_unbroken(points[:, 1]), points[:, 0]], ["longitude", "latitude"]
    if points.shape[1] == len(names) <= 2 and len(set(request.table.names)) == len(
        request.table.names
    ):
        axes = [_own_scale(selection, name, points[:, i]) for i, name in enumerate(names)]
        values, titles = [value for value, _ in axes], [title for _, title in axes]
    else:
        from sklearn.decomposition import PCA

        pca = PCA(min(2, points.shape[1]), random_state=0)
        values = list(pca.fit_transform(points).T)
        shares = enumerate(pca.explained_variance_ratio_, 1)
        titles = [f"principal component {i} ({share:.0%} of the variance)" for i, share in shares]
    return [*values, np.array(request.table.row_numbers)][:2], [*titles, "row"][:2]


def _unbroken(longitudes: np.ndarray) -> np.ndarray:
    """Continued past 180°, if that makes a much narrower map."""
    eastward = longitudes % 360
    return eastward if np.ptp(eastward) < 0.75 * np.ptp(longitudes) else longitudes


def _own_scale(selection: Selection, name: str, scaled: np.ndarray) -> tuple[np.ndarray, str]:
    columns = selection.request.columns
    column = columns[columns.table.find(name)]
    if column.kind != "numbers" or column.doubt or column.levels:
        return scaled, f"{name} ({dict(selection.request.encoding.used)[name]})"
    values = columns.values(column)
    return np.where(np.isnan(values), np.nanmedian(values), values), name
