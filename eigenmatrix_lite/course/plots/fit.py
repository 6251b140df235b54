"""The picture that a `Recovery` draws of itself."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._arrays import Array
from ...domains import LogInterval
from ...result import Recovery
from .basics import BLUE, GREEN, GREY, RED, points, stems


def _abscissa(samples: Array) -> tuple[Array, str]:
    if not samples.imag.any():
        return samples.real, "sample $s$"
    if not samples.real.any():
        return samples.imag, "Im $s$"
    return np.arange(len(samples)), "sample number"


def _draw_data(data_ax: Axes, residual_ax: Axes, fit: Recovery) -> None:
    across, label = _abscissa(fit.samples)
    order, size = np.argsort(across), 4 if len(across) < 500 else 1.5
    model = (fit.values - fit.residuals)[order]
    parts = [(np.real, BLUE, ".", "data")]
    if np.iscomplexobj(fit.values):
        parts = [(np.real, BLUE, ".", "real part"), (np.imag, GREEN, "+", "imaginary part")]
    for part, color, marker, name in parts:
        data_ax.plot(across, part(fit.values), marker, color=color, ms=size + 2, label=name)
        residual_ax.plot(across, part(fit.weighted_residuals), marker, color=color, ms=size + 1)
    for index, (part, *_) in enumerate(parts):
        name = "" if index else "model at the samples"
        data_ax.plot(across[order], part(model), color=RED, lw=0.9, label=name)
    data_ax.set(ylabel="value $u$")
    data_ax.tick_params(labelbottom=False)
    data_ax.legend(loc="lower left", bbox_to_anchor=(0.08, 1), ncols=3, frameon=False)
    residual_ax.axhline(0, color=GREY, lw=0.6)
    weighted = not np.array_equal(fit.residuals, fit.weighted_residuals)
    residual_ax.set(xlabel=label, ylabel="residual / error" if weighted else "residual")


def _draw_spikes(ax: Axes, fit: Recovery) -> None:
    x, x_errors = fit.locations, np.nan_to_num(fit.location_errors, posinf=0)
    ax.set_title("spikes ± one error bar", fontsize="medium")
    if np.iscomplexobj(x):
        points(ax, x, "refined")
        ax.errorbar(x.real, x.imag, x_errors / np.sqrt(2), x_errors / np.sqrt(2), "none", RED)
        ax.set_adjustable("datalim")
        return
    is_complex = np.iscomplexobj(fit.weights)
    heights = np.abs(fit.weights) if is_complex else fit.weights
    stems(ax, x, heights, "refined")
    ax.errorbar(x, heights, np.nan_to_num(fit.amplitude_errors, posinf=0), x_errors, "none", RED)
    ax.set(ylabel="amplitude $|w|$" if is_complex else "weight $w$")
    ends = fit.domain.to_user(np.array([-1.0, 1.0]))
    if isinstance(fit.domain, LogInterval):
        ax.set_xscale("log")
        ax.set_xlim(*ends * (ends[1] / ends[0]) ** np.array([-0.04, 0.04]))
    else:
        ax.set_xlim(*np.sort(ends) + np.ptp(ends) * np.array([-0.04, 0.04]))


def plot_fit(fit: Recovery) -> Figure:
    """Draw the data with the model above the residuals, and the spikes beside them."""
    figure = plt.figure(figsize=(9.6, 4.2), layout="constrained")
    grid = figure.add_gridspec(2, 2, width_ratios=[2, 1], height_ratios=[2, 1])
    data_ax = figure.add_subplot(grid[0, 0])
    _draw_data(data_ax, figure.add_subplot(grid[1, 0], sharex=data_ax), fit)
    _draw_spikes(figure.add_subplot(grid[:, 1]), fit)
    return figure
