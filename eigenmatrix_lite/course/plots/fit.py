"""The picture that a `Recovery` draws of itself."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._arrays import Array
from ...domains import HalfPlane, LogInterval
from ...result import Recovery
from .basics import BLUE, GREEN, GREY, RED, outline, points, stems

SIZE = (9.6, 4.2)
_CURVE_POINTS = 2000
_PARTS = [(np.real, BLUE, ".", "real part"), (np.imag, GREEN, "+", "imaginary part")]


def _abscissa(samples: Array) -> tuple[Array, complex | None, str]:
    """Return where to draw each sample, the factor back to s if there is one, and a label."""
    if not samples.imag.any():
        return samples.real, 1, "sample $s$"
    if not samples.real.any():
        return samples.imag, 1j, "Im $s$"
    return np.angle(samples - samples.mean()), None, "angle of $s$ about the mean sample"


def _spans_decades(across: Array) -> bool:
    return bool(across.min() > 0 and np.median(across) < across.max() / 10)


def _model_curve(fit: Recovery, across: Array, unit: complex) -> tuple[Array, Array] | None:
    """Return the model between the samples, or None where a curve would mislead."""
    spacing = np.geomspace if _spans_decades(across) else np.linspace
    grid = spacing(across.min(), across.max(), _CURVE_POINTS)
    try:
        with np.errstate(all="ignore"):
            curve = fit.predict(unit * grid)
    except Exception:  # Background columns, or a user's kernel, may exist only at the samples.
        return None
    miss = np.abs(np.interp(across, grid, curve) - (fit.values - fit.residuals)).max()
    extent = np.abs(fit.values - fit.values.mean()).max()
    resolved = miss <= 0.03 * extent
    has_no_pole = np.abs(curve - fit.values.mean()).max() <= 5 * extent
    return (grid, curve) if resolved and has_no_pole else None


def _draw_data(data_ax: Axes, residual_ax: Axes, fit: Recovery) -> None:
    across, unit, label = _abscissa(fit.samples)
    curve = None if unit is None else _model_curve(fit, across, unit)
    size = 6 if len(across) < 200 else 4 if len(across) < 1000 else 2
    is_complex = np.iscomplexobj(fit.values)
    for part, color, marker, name in _PARTS[: 1 + is_complex]:
        dots: dict[str, Any] = {"color": color, "marker": marker, "ms": size}
        data_ax.plot(across, part(fit.values), ls="", label=name if is_complex else "data", **dots)
        residual_ax.plot(across, part(fit.weighted_residuals), ls="", **dots)
        model = "" if is_complex and part is np.real else "model"  # One entry, and the last.
        if curve:
            data_ax.plot(curve[0], part(curve[1]), color=RED, lw=1, label=model)
        else:
            fitted = part(fit.values - fit.residuals)
            data_ax.plot(
                across, fitted, "o", color=RED, mfc="none", mew=0.6, ms=size + 1, label=model
            )
    if unit and _spans_decades(across):
        data_ax.set_xscale("log")
    data_ax.set(ylabel="value $u$")
    data_ax.tick_params(labelbottom=False)
    data_ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, borderpad=0)

    residual_ax.axhline(0, color=GREY, lw=0.6)
    if np.isfinite(reach := 2 * fit.noise_level / np.sqrt(1 + is_complex)):
        residual_ax.axhspan(-reach, reach, color=GREY, alpha=0.15, lw=0)
    weighted = not np.allclose(fit.residuals, fit.weighted_residuals, atol=0)
    residual_ax.set(xlabel=label, ylabel="weighted\nresidual" if weighted else "residual")
    residual_ax.ticklabel_format(axis="y", scilimits=(-3, 4))


def _draw_plane(ax: Axes, fit: Recovery) -> None:
    x, domain = fit.locations, fit.domain
    points(ax, x, "refined")
    if isinstance(domain, HalfPlane):
        reach = 1.2 * np.abs(x - domain.origin).max(initial=domain.scale)
        along = 1j if domain.side in ("left", "right") else 1
        edge = domain.origin + reach * along * np.array([-1, 1])
        ax.plot(edge.real, edge.imag, color=GREY, lw=0.8)
    else:
        outline(ax, domain)
    ax.set_adjustable("datalim")
    # An error bar that spans the domain must not shrink the spikes to one dot.
    limits = ax.dataLim.frozen()
    bars = np.minimum(fit.location_errors / np.sqrt(2), 10 * max(limits.size))
    ax.errorbar(x.real, x.imag, bars, bars, "none", ecolor=RED)
    ax.dataLim.set(limits)


def _draw_line(ax: Axes, fit: Recovery) -> None:
    is_complex = np.iscomplexobj(fit.weights)
    x, heights = fit.locations, np.abs(fit.weights) if is_complex else fit.weights
    stems(ax, x, heights, "refined")
    ax.set(ylabel="amplitude $|w|$" if is_complex else "weight $w$")
    ends = np.sort(fit.domain.to_user(np.array([-1.0, 1.0])))
    for end in ends:
        ax.axvline(end, color=GREY, lw=0.8, ls=":")
    if isinstance(fit.domain, LogInterval) and ends[1] > 20 * ends[0]:
        ax.set_xscale("log")
    if not fit.n_spikes:
        ax.set_yticks([])
        return
    # Huge error bars run off the panel, and leave its scale to the spikes.
    tallest = np.abs(heights).max() or 1.0
    bars = np.minimum(fit.amplitude_errors, 4 * tallest)
    ax.set_xlim(ax.get_xlim())
    ax.errorbar(
        x, heights, bars, np.minimum(fit.location_errors, 2 * np.ptp(ends)), "none", ecolor=RED
    )
    ax.set_ylim(*np.clip(ax.get_ylim(), -2 * tallest, 2 * tallest))


def draw_fit(figure: Figure, fit: Recovery) -> None:
    """Draw the data with the model above the residuals, and the spikes beside them."""
    grid = figure.add_gridspec(2, 2, width_ratios=[2, 1], height_ratios=[2, 1])
    data_ax, spike_ax = figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[:, 1])
    _draw_data(data_ax, figure.add_subplot(grid[1, 0], sharex=data_ax), fit)
    (_draw_plane if np.iscomplexobj(fit.locations) else _draw_line)(spike_ax, fit)
    spike_ax.set_title("spikes ± one error bar" if fit.n_spikes else "no spikes", fontsize="medium")


def plot_fit(fit: Recovery) -> Figure:
    """Return a new pyplot figure with `draw_fit`'s picture."""
    figure = plt.figure(figsize=SIZE, layout="constrained")
    draw_fit(figure, fit)
    return figure
