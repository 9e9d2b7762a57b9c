"""Names written beside their marks, where they cover the least."""

from collections.abc import Mapping

import matplotlib.patheffects as effects
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from faircenter.suite.report.figures.style import Look

# Points, in axes of about this size: the layout settles their true size only later.
_WIDTH, _HEIGHT = 270, 185
_LETTER, _LINE, _MARK = 4.9, 9, 6
_LONGEST_NAME = 32


def name_marks(axes: Axes, marks: Mapping[str, tuple[float, float, Look]]) -> None:
    to_points = axes.transScale + axes.transLimits
    spots = {
        name: to_points.transform((x, y)) * (_WIDTH, _HEIGHT) for name, (x, y, _) in marks.items()
    }
    taken = [_box(x, y, 2 * _MARK, 2 * _MARK) for x, y in spots.values()]
    for name, (x, y, look) in marks.items():
        text = name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"
        lines, (across, up) = text.split("\n"), spots[name]
        size = _LETTER * max(map(len, lines)), _LINE * len(lines)
        boxes = {it: _box(across + it[0], up + it[1], *size) for it in _offsets(*size)}
        offset = min(boxes, key=lambda it: _covered(boxes[it], taken))
        taken.append(boxes[offset])
        far = abs(offset[1]) > 3 * _LINE
        axes.annotate(
            *(text, (x, y), offset),
            textcoords="offset points",
            ha="center",
            va="center",
            color=look.color,
            weight="bold",
            linespacing=1,
            zorder=5,
            annotation_clip=False,
            arrowprops={"arrowstyle": "-", "color": look.color, "lw": 0.5} if far else None,
            path_effects=[effects.withStroke(linewidth=2, foreground="white")],
        ).set_in_layout(False)


def _offsets(width: float, height: float) -> list[tuple[float, float]]:
    """The nearest places first."""
    side, step = width / 2 + _MARK + 1, height / 2 + _MARK + 1
    rings = (
        [(x, y * level) for x in (0, side, -side) for y in (step, -step)] for level in (1, 2, 3)
    )
    first, *others = rings
    return [*first[:2], (side, 0), (-side, 0), *first[2:], *(it for ring in others for it in ring)]


def _box(x: float, y: float, width: float, height: float) -> Bbox:
    return Bbox.from_bounds(x - width / 2, y - height / 2, width, height)


def _covered(box: Bbox, taken: list[Bbox]) -> int:
    """The area on top of other boxes or outside the axes."""
    overlaps = (
        Bbox.intersection(box, it) for it in [Bbox.from_bounds(0, 0, _WIDTH, _HEIGHT), *taken]
    )
    inside, *others = (it.width * it.height if it else 0 for it in overlaps)
    return round(box.width * box.height - inside + sum(others))
