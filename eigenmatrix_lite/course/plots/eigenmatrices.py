"""Pictures of an eigenmatrix: its entries, its residual, and the errors that it leads to."""

from collections.abc import Callable, Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from numpy.typing import ArrayLike

from ..._arrays import Array
from ...result import Recovery
from ..examples import location_error
from .basics import BLUE, GREY, RED, compare, panels

_LINES = ((BLUE, "o", "-"), ("#e08214", "s", "--"), ("#7b3294", "^", "-."), ("black", "d", ":"))


def curves(
    ax: Axes, x: ArrayLike, lines: Mapping[str, Any], *, markers: bool = True, **labels: Any
) -> None:
    """Draw named curves on a logarithmic axis, with a legend above it; `labels` go to `ax.set`."""
    for (name, y), (color, marker, dashes) in zip(lines.items(), cycle(_LINES)):
        ax.semilogy(
            x, y, color=color, marker=marker if markers else "", ms=4, ls=dashes, label=name
        )
    ax.set(**labels)
    ax.grid(alpha=0.25)
    if len(lines) > 1:
        columns = 2 if len(lines) == 4 else len(lines)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False)


def legend_above(ax: Axes) -> None:
    """Put the legend of one panel above the whole figure."""
    handles, names = ax.get_legend_handles_labels()
    ax.figure.legend(handles, names, loc="outside upper center", ncols=len(names), frameon=False)


def mark_samples(ax: Axes, samples: Array) -> None:
    """Draw complex samples as small black crosses."""
    ax.plot(samples.real, samples.imag, "k+", ms=5, label="samples")


def residual_map(residual: Callable[[Array], Array], nodes: Array, samples: Array) -> None:
    """Colour the complex plane by `residual`, in view of all the samples and close to the disk."""
    axes = panels(2, height=4)
    for ax, reach in zip(axes, (1.05 * np.abs(samples).max(), 1.15), strict=True):
        line = np.linspace(-reach, reach, 150)
        plane = line + 1j * line[:, None]
        digits = np.log10(residual(plane.ravel()).clip(1.1e-6, 0.99)).reshape(plane.shape)
        colours = ax.contourf(line, line, digits, levels=np.arange(-6, 1), cmap="Blues_r")
        ax.plot(nodes.real, nodes.imag, "o", color=RED, mec="white", ms=5, label="nodes")
        mark_samples(ax, samples)
        ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
        ax.set(xlabel="Re $x$", ylabel="Im $x$")
    ax.figure.colorbar(colours, ax=axes, label="residual", format="$10^{{{x:.0f}}}$")
    legend_above(ax)


def entries(ax: Axes, matrix: Array, title: str) -> AxesImage:
    """Show the magnitudes of a matrix's entries, from white for 0 to dark blue for 1 or more."""
    ax.set(title=title, xlabel="column", ylabel="row")
    return ax.imshow(np.abs(matrix), cmap="Blues", vmin=0, vmax=1, interpolation="nearest")


def entries_side_by_side(matrices: Mapping[str, Array]) -> None:
    """Show several matrices under their names, on one colour scale."""
    axes = panels(len(matrices), height=3.1)
    for ax, (title, matrix) in zip(axes, matrices.items(), strict=True):
        image = entries(ax, matrix, title)
    ax.figure.colorbar(image, ax=axes, label="size of the entry of $M$", shrink=0.8, extend="max")


def mark_level(ax: Axes, level: float, name: str, *, vertical: bool = False) -> None:
    """Draw a thin reference line across a panel, with its name at one end."""
    (ax.axvline if vertical else ax.axhline)(level, color=GREY, lw=1)
    ax.annotate(
        name,
        (level, 1) if vertical else (1, level),
        xycoords=ax.get_xaxis_transform() if vertical else ax.get_yaxis_transform(),
        xytext=(-4, -13) if vertical else (-4, 3),
        textcoords="offset points",
        ha="right",
    )


def error_strips(errors: Mapping[str, list[float]]) -> None:
    """Draw a row of dots for each named list of errors, with a bar at its median."""
    ax = panels(height=2.8)
    for row, each in enumerate(errors.values()):
        ax.semilogx(each, row + np.linspace(-0.2, 0.2, len(each)), ".", color=BLUE)
        ax.vlines(np.median(each), row - 0.35, row + 0.35, color="black")
    ax.set_yticks(range(len(errors)), list(errors))
    ax.set(xlabel="error", ylim=(len(errors) - 0.5, -0.5))


def typical_fits(attempts: Mapping[str, list[tuple[Recovery, Array]]]) -> None:
    """Draw, for each of six named lists of fits and true locations, the fit of median error."""
    axes = panels(3, 2, height=2.5, sharex=True)
    for ax, (title, tries) in zip(axes.flat, attempts.items(), strict=True):
        ranked = sorted(tries, key=lambda pair: location_error(pair[0].locations, pair[1]))
        compare(ax, *ranked[len(ranked) // 2])
        ax.set_title(title, fontsize="medium")
        ax.margins(0.08, 0.12)
    legend_above(ax)
