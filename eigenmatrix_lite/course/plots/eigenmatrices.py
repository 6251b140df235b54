"""Pictures of an eigenmatrix: its entries, its residual, and the errors that it leads to."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from ..._arrays import Array
from ...result import Recovery
from ..examples import location_error
from .basics import GREY, RED, compare, legend_below, panels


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
    legend_below(ax)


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
    """Draw a thin reference line across a panel, with its name beside it."""
    (ax.axvline if vertical else ax.axhline)(level, color=GREY, lw=1)
    ax.annotate(
        name,
        (level, 1) if vertical else (0.6, level),
        xycoords=ax.get_xaxis_transform() if vertical else ax.get_yaxis_transform(),
        xytext=(-4, -13) if vertical else (-4, 3),
        textcoords="offset points",
        ha="right" if vertical else "center",
    )


def typical_fits(attempts: Mapping[str, list[tuple[Recovery, Array]]]) -> None:
    """Draw, for each of six named lists of fits and true locations, the fit of median error."""
    axes = panels(3, 2, height=2.5, sharex=True)
    for ax, (title, tries) in zip(axes.flat, attempts.items(), strict=True):
        ranked = sorted(tries, key=lambda pair: location_error(pair[0].locations, pair[1]))
        compare(ax, *ranked[len(ranked) // 2])
        ax.set_title(title, fontsize="medium")
        ax.margins(0.08, 0.12)
    legend_below(ax)
