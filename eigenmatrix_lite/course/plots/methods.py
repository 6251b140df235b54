"""Pictures that set several methods side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..._arrays import Array
from .basics import BLUE, GREEN, GREY, RED, panels

_STYLES: list[dict[str, Any]] = [
    {"color": BLUE, "marker": "o", "mfc": "none"},
    {"color": GREEN, "marker": "^"},
    {"color": RED, "marker": "x"},
]


def error_rows(errors: Mapping[str, ArrayLike]) -> None:
    """Draw a row for each method: a dot for each draw's error, and a bar at their median."""
    ax = panels(height=0.9 + 0.36 * len(errors))
    for row, values in enumerate(map(np.asarray, errors.values())):
        ax.semilogx(values, row + np.linspace(-0.2, 0.2, len(values)), ".", color=GREY, ms=4)
        ax.plot(np.median(values), row, "|", color=RED, ms=18, mew=2.5)
    ax.set_yticks(range(len(errors)), list(errors))
    ax.set(xlabel="error in the locations", ylim=(len(errors) - 0.5, -0.5))


def curves(ax: Axes, across: ArrayLike, series: Mapping[str, ArrayLike]) -> None:
    """Draw up to three named curves, each with its own marker."""
    for (label, values), style in zip(series.items(), _STYLES[: len(series)], strict=True):
        ax.plot(across, values, lw=1.2, ms=5, label=label, **style)


def spectrum(ax: Axes, x: Array, heights: Array, truth: Array) -> None:
    """Draw MUSIC's spectrum over dotted lines at the true spikes."""
    for location in truth:
        ax.axvline(location, color=BLUE, ls=":", lw=1.2)
    ax.semilogy(x, heights, color=GREEN)
    ax.set(xlabel="location $x$", ylabel="MUSIC spectrum")
