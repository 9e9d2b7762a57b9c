"""Colours, markers and page furniture. A colour means the same in every figure."""

import io
import math
import textwrap
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator

from faircenter.suite.report.wording import figures, power_of_ten

WIDTH = 7.2  # inches: the text width of a two-column page
_LETTERS_A_LINE = 122
GREY = "#555555"
# Shares are on a log scale from this power of ten up. Below it a linear one gives zero a place.
_LEAST_POWER = -4

_BLUE, _ORANGE, _GREEN, _RED, _PURPLE, _BROWN, _, _SILVER, _, _SKY = sns.color_palette(
    "colorblind"
).as_hex()


@dataclass(frozen=True)
class Look:
    color: str
    marker: str
    linestyle: str = "-"


# An algorithm has the look of the feasibility method inside it.
_METHODS = {"es": Look(_BLUE, "o"), "dp": Look(_ORANGE, "s"), "lp": Look(_GREEN, "^")}
_LOOKS = {
    name.format(method): look
    for name in ("{}", "ls0+{}", "km+{}", "{}+ls1")
    for method, look in _METHODS.items()
} | {
    "lp-once": Look(_SKY, "v", "--"),
    "ilp": Look(_PURPLE, "D"),
    "certified": Look("#000000", "v"),
    "certified-exact": Look(GREY, "^"),
    "certified-free": Look(GREY, "v"),
    "ls0": Look(_BLUE, "o"),
    "ls0-1-start": Look(_SKY, "h"),
    "random": Look(_SILVER, "X", ":"),
    "fpt-3": Look(_RED, "s"),
    "fpt-3-plain": Look(_ORANGE, "D", "--"),
    "fpt-submodular": Look(_PURPLE, "p"),
    "fpt-submodular-plain": Look(_SKY, "h", "--"),
    "fasterpam": Look(_RED, "s", "--"),
    "fasterpam-1-start": Look(_ORANGE, "P", "--"),
    "onebatchpam": Look(_PURPLE, "D", "--"),
    "onebatchpam-2x": Look(_BROWN, "<", "--"),
    "onebatchpam-4x": Look(_GREEN, ">", "--"),
    "banditpam": Look(_BROWN, "p", "--"),
    "pbp-pmedian": Look(_ORANGE, "P", "--"),
    "farthest-first": Look(_SKY, "<", "--"),
    "matched-prefixes": Look(_RED, ">", "--"),
}
_SPARE = [Look(color, marker, "--") for marker in "Pp<>" for color in (_RED, _SKY, _BROWN)]

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # shipped with matplotlib, so the same on every machine
    "font.size": 7.5,
    "axes.titlesize": 7.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": "#e3e3e3",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.minor.size": 1.3 for axis in "xy"},
    **{f"{axis}tick.{which}.width": 0.5 for axis in "xy" for which in ("major", "minor")},
    "text.parse_math": False,  # a user's "$" is a dollar sign
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "faircenter",
}
_NO_DATES: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save inside this; the user's matplotlibrc then has no say."""
    with matplotlib.style.context(["default", sns.axes_style("ticks"), _SETTINGS]):
        yield


def looks(algorithms: list[str]) -> dict[str, Look]:
    """A user's algorithm gets a look from its name, or the next one if that is taken."""
    chosen: dict[str, Look] = {}
    for name in algorithms:
        first = zlib.crc32(name.encode()) % len(_SPARE)
        spare = _SPARE[first:] + _SPARE[:first]
        known = _LOOKS.get(name) or _LOOKS.get(name.partition("-")[0])  # such as certified-0.1%
        wishes = [known, *spare] if known else spare
        unused = [it for it in wishes if it not in chosen.values()] or wishes
        colors = {it.color for it in chosen.values()}
        chosen[name] = next((it for it in unused if it.color not in colors), unused[0])
    return chosen


def legend(figure: Figure | SubFigure, named: Mapping[str, Look]) -> None:
    if named:
        handles = [Line2D([], [], **vars(look)) for look in named.values()]
        figure.legend(handles, list(named), loc="outside upper center", ncols=legend_columns(named))


def legend_columns(names: Iterable[str]) -> int:
    return max(1, min(6, _LETTERS_A_LINE // (max(map(len, names)) + 7)))


def label_log_axis(axis: Axis) -> None:
    """Powers of ten; on a short axis, plain numbers between them too."""
    low, high = axis.get_view_interval()
    if high / low < 200:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda at, _: figures(at, 1)))
    else:
        axis.set_major_locator(LogLocator(numticks=9))
        axis.set_major_formatter(FuncFormatter(lambda at, _: power_of_ten(round(math.log10(at)))))
    axis.set_minor_formatter(NullFormatter())


def label_log_axis_plainly(axis: Axis) -> None:
    """The same ticks, as 0.01 and 1,000."""
    label_log_axis(axis)
    axis.set_major_formatter(FuncFormatter(lambda at, _: figures(at, 1)))


def share_axis(axes: Axes, which: str, least: float, most: float, beyond: str = "") -> float:
    """Percentages, at the powers of ten around these. Returns the place of the tick `beyond`."""
    linear = 10.0**_LEAST_POWER
    first = math.floor(math.log10(max(least, linear)))
    last = max(first + 1, math.ceil(math.log10(max(most, linear))))
    stride = math.ceil((last - first + 1) / 5) if which == "x" else 1
    ticks = {10.0**it: f"{10.0 ** (it + 2):g}%" for it in range(first, last + 1, stride)}
    place = 4 * 10.0**last
    ticks |= ({0.0: "0"} if least < linear else {}) | ({place: beyond} if beyond else {})
    getattr(axes, f"set_{which}scale")("symlog", linthresh=linear, linscale=0.7)
    axis = getattr(axes, f"{which}axis")
    axis.set_ticks(list(ticks), ticks.values())
    axis.set_minor_locator(NullLocator())
    start = min(least, 0) - 0.3 * linear if least < linear else 0.8 * 10.0**first
    axes.set(**{f"{which}lim": (start, 1.4 * (place if beyond else 10.0**last))})
    return place


def log_limits(numbers: list[float], headroom: float = 0) -> tuple[float, float]:
    """Limits that hold the numbers and span a decade or more, plus a share at the top."""
    low, high = math.log10(min(numbers, default=1)), math.log10(max(numbers, default=1))
    reach = max(0.5, 0.6 * (high - low))
    return 10 ** ((low + high) / 2 - reach), 10 ** ((low + high) / 2 + reach * (1 + 2 * headroom))


def pdf_and_png(figure: Figure, caption: str) -> list[bytes]:
    """With the caption below the drawing, so that a file passed on still names its hardware."""
    text = textwrap.fill(" ".join(caption.split()), 150)
    figure.text(0.01, -0.02, text, va="top", fontsize=6.5, color=GREY, linespacing=1.35)
    return [encode(figure, "pdf"), encode(figure, "png")]


def encode(figure: Figure, file_format: str) -> bytes:
    buffer = io.BytesIO()
    metadata = _NO_DATES.get(file_format)
    figure.savefig(
        buffer, format=file_format, dpi=220, metadata=metadata, bbox_inches="tight", pad_inches=0.04
    )
    return buffer.getvalue()
