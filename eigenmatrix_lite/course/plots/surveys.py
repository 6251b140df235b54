"""The paper's figure for an example, and its errors over many draws."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..._arrays import Array
from ...result import Recovery
from ..examples import Draw, location_error
from ..experiments import Survey, grade, median, smallest_gap
from .basics import BLUE, GREEN, GREY, RED, compare, legend_below, outline, panels

_CASES = ("easy", "hard")
_SERIES: list[dict[str, Any]] = [
    {"color": GREEN, "marker": "^"},
    {"color": RED, "marker": "x", "ms": 7},
    {"color": "#8a4fbf", "marker": "s"},
]
_ORACLE: dict[str, Any] = {"color": BLUE, "marker": "o", "ms": 10, "mfc": "none"}
_SHADES = {"accurate": "#eef3f8", "rough": "#fbe6b4", "lost": "#f2b8b0"}


def noise_label(sigma: float) -> str:
    """Write a power of ten for a title.

    >>> print(noise_label(1e-3))
    $10^{-3}$
    """
    return f"$10^{{{np.log10(sigma):.0f}}}$"


def frame_spikes(ax: Axes, draw: Draw) -> None:
    """Fix the view on the domain, so that a wild estimate cannot squeeze the rest."""
    if np.iscomplexobj(draw.locations):
        outline(ax, draw.domain)
        ax.set(xlim=(-1.15, 1.15), ylim=(-1.15, 1.15), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    else:
        lower, upper = draw.domain.to_user([-1.08, 1.08])
        ax.set(xlim=(lower, upper), ylim=(-0.4, 2.4), yticks=[0, 1, 2])


def show_fit(ax: Axes, draw: Draw, fit: Recovery, title: str) -> None:
    """Draw a fit over the exact spikes, and add its graded error to the title."""
    compare(ax, fit, draw.locations, draw.weights)
    frame_spikes(ax, draw)
    error = location_error(fit.locations, draw.locations)
    word = grade(error, smallest_gap(draw.locations))
    ax.set_title(f"{title}: error {error:.0e}, {word}", fontsize=9.5)


def fit_panels(draws: Mapping[str, Draw], **options: Any) -> None:
    """Recover each draw with these keywords of `recover`, and show the fits three to a row."""
    in_plane = np.iscomplexobj(next(iter(draws.values())).locations)
    axes = panels(3, len(draws) // 3, height=3.0 if in_plane else 2.5, sharex=True, sharey=True)
    for ax, (title, draw) in zip(axes.flat, draws.items(), strict=True):
        show_fit(ax, draw, draw.recover(**options), title)
        ax.label_outer()
    legend_below(axes.flat[0])


def paper_figure(survey: Survey, **options: Any) -> None:
    """Draw the paper's six panels, each with the draw whose error is the median of its case."""
    typical = survey.typical_draws(**options).items()
    fit_panels({f"{case}, σ = {noise_label(sigma)}": d for (case, sigma), d in typical}, **options)


def error_figure(survey: Survey, series: Mapping[str, Array], oracle: Array) -> None:
    """Draw a dot for each draw's error and a line through the medians, for up to three methods."""
    axes = panels(2, height=3.6, sharey=True)
    columns = np.arange(len(survey.example.sigmas))
    styles = [*_SERIES[: len(series)], _ORACLE]
    for row, (ax, case) in enumerate(zip(axes, _CASES, strict=True)):
        for k, (label, errors) in enumerate({**series, "oracle": oracle}.items()):
            # The dots stand beside their median, in a strip for each method.
            strip = columns[:, None] + 0.1 + 0.08 * k + np.linspace(0, 0.04, errors.shape[-1])
            ax.plot(strip.ravel(), errors[row].ravel(), ".", color=styles[k]["color"], ms=2.5)
            ax.plot(columns, median(errors[row]), lw=1, mew=1.5, label=label, **styles[k])
        ax.axhline(survey.gaps[row, 0] / 10, color=GREY, ls="--", lw=1)
        ax.set_xticks(columns, [noise_label(sigma) for sigma in survey.example.sigmas])
        ax.set(title=f"{case} case", xlabel="noise σ", yscale="log")
    axes[0].set_ylabel("error")
    legend_below(axes[0])


def error_table(survey: Survey, rows: Mapping[str, Array]) -> None:
    """Draw the median errors as a table, with a row for each method and each entry graded."""
    axes = panels(2, height=0.9 + 0.42 * len(rows), sharey=True)
    medians = np.array([median(errors) for errors in rows.values()])
    for k, (ax, case) in enumerate(zip(axes, _CASES, strict=True)):
        for (row, column), error in np.ndenumerate(medians[:, k]):
            word = grade(error, survey.gaps[k, 0])
            ax.fill_between(
                [column - 0.49, column + 0.49], row - 0.47, row + 0.47, fc=_SHADES[word]
            )
            note = "" if word == "accurate" else f", {word}"
            ax.text(column, row, f"{error:.1e}{note}", ha="center", va="center", fontsize=10)
        labels = [f"σ = {noise_label(sigma)}" for sigma in survey.example.sigmas]
        ax.set_xticks(range(len(labels)), labels)
        ax.set_yticks(range(len(rows)), rows)
        ax.set(title=f"median error, {case} case", frame_on=False)
        ax.set(xlim=(-0.5, len(labels) - 0.5), ylim=(len(rows) - 0.5, -0.5))
        ax.tick_params(length=0, labeltop=True, labelbottom=False)
