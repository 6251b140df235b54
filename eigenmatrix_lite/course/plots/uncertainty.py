"""Pictures of how far estimates scatter, and of where a pair of spikes can be resolved."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from ..._arrays import Array
from .basics import BLUE, GREY, RED, panels


def scatter_of_pair(ax: Axes, estimates: Array, truth: Array) -> None:
    """Draw each row of `estimates`, a pair of locations, as one point."""
    ax.plot(*estimates.T, "x", color=RED, ms=4, mew=0.8, label="one draw of the noise")
    ax.plot(*truth, "o", color=BLUE, mfc="none", mew=2, ms=11, label="exact")
    ax.set(xlabel=r"left spike $\tilde x_1$", ylabel=r"right spike $\tilde x_2$")


def ellipse(ax: Axes, center: Array, covariance: Array, radius: float, label: str) -> None:
    """Draw the points that lie `radius` standard deviations from `center`."""
    angles = np.linspace(0, 2 * np.pi, 200)
    circle = radius * np.array([np.cos(angles), np.sin(angles)])
    ax.plot(*(center[:, None] + np.linalg.cholesky(covariance) @ circle), "k", lw=1.2, label=label)


def intervals(ax: Axes, estimates: Array, reaches: Array, truth: Array) -> None:
    """Draw one row of intervals for each draw, and mark those that miss the truth."""
    draws = np.broadcast_to(np.arange(1, len(estimates) + 1)[:, None], estimates.shape)
    hit = np.abs(estimates - truth) <= reaches
    for location in truth:
        ax.axvline(location, color=BLUE, lw=1)
    for chosen, color, marker, label in [(hit, GREY, ".", "covers"), (~hit, RED, "x", "misses")]:
        x, reach = estimates[chosen], np.minimum(reaches[chosen], 1e3)
        ax.hlines(draws[chosen], x - reach, x + reach, color=color, lw=1)
        ax.plot(x, draws[chosen], marker, color=color, ms=6, mew=1.6, label=label)
    ax.set(xlabel="location $x$", ylabel="draw", ylim=(0, len(estimates) + 1))
    ax.locator_params(axis="x", nbins=5)
    ax.locator_params(axis="y", integer=True)


def plain_log_axis(ax: Axes, ticks: list[float]) -> None:
    """Make the horizontal axis logarithmic, with these ticks written as decimals."""
    ax.set_xscale("log")
    ax.set_xticks(ticks)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())


def resolution_map(gaps: Array, sigmas: Array, shares: dict[str, Array], limit: Array) -> None:
    """Shade each share over gap (columns) and noise (rows), under the curve σ = limit(gap)."""

    def edges(centers: Array) -> Array:
        half_step = np.sqrt(centers[1] / centers[0])
        return np.append(centers / half_step, centers[-1] * half_step)

    axes: Any = panels(len(shares), height=3.9, sharey=True)
    for ax, (title, share) in zip(axes, shares.items(), strict=True):
        mesh = ax.pcolormesh(edges(gaps), edges(sigmas), share, cmap="Blues", vmin=0, vmax=1.5)
        ax.plot(gaps, limit, "k", lw=2)
        plain_log_axis(ax, [0.03, 0.1, 0.3])
        ax.set(yscale="log", ylim=edges(sigmas)[[0, -1]], xlabel="gap $d$", title=title)
    axes[0].set(ylabel=r"noise $\sigma$")
    ax.figure.colorbar(mesh, ax=axes, label="share of the draws").ax.set_ylim(0, 1)


def coverage_and_warnings(covered: dict[str, float], warned: dict[str, float]) -> None:
    """Draw, for each experiment, the coverage beside the share of fits that warned."""
    left, right = panels(2, height=2.6, sharey=True)
    for ax, shares, color in [(left, covered, BLUE), (right, warned, GREY)]:
        bars = ax.barh(list(shares), 100 * np.array(list(shares.values())), 0.6, color=color)
        ax.bar_label(bars, fmt="%.0f", padding=3)
        ax.set(xlim=(0, 112))
    left.set(xlabel="coverage in % (the promise is 95)")
    right.set(xlabel="fits with a warning, in %")
    left.invert_yaxis()
