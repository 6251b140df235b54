"""The figures that introduce the problem and its five applications."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..._arrays import Array
from ...result import Recovery
from ..examples import Draw
from .basics import BLUE, GREY, RED, legend_below, outline, panels, points, stems


def _spikes(ax: Axes, fit: Recovery, locations: Array, weights: Array) -> None:
    if np.iscomplexobj(locations):
        outline(ax, fit.domain)
        points(ax, locations, "exact")
        points(ax, fit.locations, "refined", label="recovered")
    else:
        stems(ax, locations, weights, "exact")
        stems(ax, fit.locations, fit.weights, "refined", label="recovered")
    ax.margins(0.12)


def sources(fit: Recovery, locations: Array, weights: Array) -> None:
    """Draw real data taken apart into the fit's terms, beside the exact and recovered spikes."""
    left, right = panels(2)
    s = np.linspace(fit.samples.min(), fit.samples.max(), 300)
    terms = fit.kernel(s[:, None], fit.locations) * fit.weights
    left.plot(fit.samples, fit.values, ".", color="black", label="data")
    left.plot(s, terms.sum(axis=1), color=RED, lw=1, label="recovered sum")
    left.plot(s, terms, "--", color=GREY, lw=1)[0].set_label("its terms")
    left.set(xlabel="sample $s$", ylabel="value $u$")
    _spikes(right, fit, locations, weights)
    for ax in (left, right):
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)


def _data(ax: Axes, samples: Array, values: Array) -> None:
    if not np.iscomplexobj(samples):
        ax.plot(samples, values.real, ".", color="black", ms=3)
        ax.set(xlabel="$s$", ylabel="Re $u$" if np.iscomplexobj(values) else "$u$")
    elif not samples.real.any():
        ax.plot(samples.imag, values.imag, ".", color="black", ms=3)
        ax.set(xlabel="Im $s$", ylabel="Im $u$")
    else:
        ax.scatter(samples.real, samples.imag, 3 * np.abs(values) ** 2, color="black", lw=0)
        ax.set(xlabel="Re $s$", ylabel="Im $s$", aspect="equal", adjustable="datalim")


def gallery(names: Sequence[str], draws: Sequence[Draw], fits: Sequence[Recovery]) -> None:
    """Draw one problem in each column: its data above, its spikes below."""
    axes = panels(len(draws), 2, height=2.3)
    for (top, bottom), name, draw, fit in zip(axes.T, names, draws, fits, strict=True):
        top.set_title(name.replace(" ", "\n", 1), fontsize="medium")
        _data(top, draw.samples, draw.values)
        _spikes(bottom, fit, draw.locations, draw.weights)
        bottom.set_adjustable("datalim")
        bottom.locator_params(nbins=3)
    legend_below(bottom)


def eigenvectors(samples: Array, locations: Array, atoms: Array, images: Array) -> None:
    """Draw each column of `atoms`, its image under M, and x times itself."""
    order = np.argsort(samples)
    s, axes = samples[order], panels(len(locations), height=2.9, sharey=True)
    for ax, x, atom, image in zip(axes, locations, atoms[order].T, images[order].T, strict=True):
        ax.plot(s, atom, ".", color="black", ms=4, label=r"the atom $\mathbf{g}(x)$")
        ax.plot(s, x * atom, color=BLUE, lw=1.2, label=r"$x\,\mathbf{g}(x)$")
        ax.plot(s, image, "x", color=RED, ms=4, label=r"$M\,\mathbf{g}(x)$")
        ax.set(xlabel="sample $s_j$", title=f"$x = {x:g}$")
    axes[0].set(ylabel="entry of the vector")
    legend_below(ax)
