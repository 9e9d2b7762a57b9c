"""A map of the rows, coloured by the chosen row that represents them."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from faircenter.cli.selection import Selection
from faircenter.cli.summary import printable
from faircenter.files import atomic_path

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#F0E442", "#666666")
_MAX_LABELS = 20


def write_plot(selection: Selection, path: Path) -> None:
    # Without parse_math, a "$" in a column's name is just that.
    with rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8.5, 5.5), layout="constrained")
        _draw(figure.add_subplot(), selection)
        with atomic_path(path) as partial:
            figure.savefig(partial, dpi=150)


def _draw(axes: Axes, selection: Selection) -> None:
    centers, labels = selection.solution.centers, selection.request.labels
    (x, y), names = _plane(selection)
    count = len(centers)
    colours = _COLOURS if count <= len(_COLOURS) else colormaps["turbo"](np.linspace(0, 1, count))
    size = float(np.clip(6000 / len(x), 2, 28))
    for place, (center, represented) in enumerate(zip(centers, selection.represented, strict=True)):
        members, colour = selection.nearest == place, colours[place]
        axes.scatter(
            x[members], y[members], size, color=colour, alpha=0.7, lw=0, rasterized=size < 5
        )
        label = printable(labels[center])[:30]
        axes.scatter(
            x[center],
            y[center],
            260,
            color=colour,
            marker="*",
            edgecolors="black",
            zorder=3,
            label=f" {label} ({represented:,})",
        )
        if count <= _MAX_LABELS:
            halo = [withStroke(linewidth=2.5, foreground="white")]
            axes.annotate(
                label, (x[center], y[center]), (8, 7), textcoords="offset points", path_effects=halo
            )
    axes.set(xlabel=printable(names[0])[:80], ylabel=printable(names[1])[:60])
    axes.set_title(f"{count} rows chosen from {len(x):,}; colour shows which one is nearest")
    axes.spines[["top", "right"]].set_visible(False)
    if count <= _MAX_LABELS:
        axes.legend(
            title="chosen (represents)",
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            markerscale=0.8,
        )


def _plane(selection: Selection) -> tuple[list[np.ndarray], list[str]]:
    """One or two columns of numbers as they are; anything else by its principal components."""
    request = selection.request
    points, names = request.problem.points, [name for name, _ in request.encoding.used]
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


def _own_scale(selection: Selection, name: str, scaled: np.ndarray) -> tuple[np.ndarray, str]:
    columns = selection.request.columns
    column = columns[columns.table.find(name)]
    if column.kind != "numbers":
        return scaled, f"{name} (standardized)"
    values = columns.values(column)
    return np.where(np.isnan(values), np.nanmedian(values), values), name
