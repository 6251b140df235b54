"""Turn a fit in whitened form into a `Recovery` in the user's units."""

import warnings

import numpy as np

from ._arrays import Array, column_norms, reciprocal, stack_parts
from ._problem import Problem
from ._refinement import Fit, fit_at
from ._search import Search
from ._uncertainty import deviations, spread_of
from .doubts import RecoveryWarning, alias_doubts, residual_doubts, spike_doubts
from .result import Recovery


def _spikes(problem: Problem, fit: Fit) -> tuple[Array, Array, Array]:
    """Return the sorted locations, their weights, and the order that sorts them."""
    locations = problem.domain.to_user(fit.t)
    order = np.argsort(locations, kind="stable")
    return locations[order], (fit.weights * fit.tangent.scales * problem.target_scale)[order], order


def _background_levels(problem: Problem, remainder: Array) -> Array:
    """Fit the background to what the spikes leave of the weighted values."""
    if not problem.background.size:
        return np.empty(0, remainder.dtype)
    columns = problem.background_columns * problem.row_weights[:, None]
    scales = reciprocal(column_norms(columns))
    return scales * np.linalg.lstsq(columns * scales, remainder, rcond=None)[0]


def report(
    problem: Problem,
    fit: Fit,
    start: str,
    estimate: Fit | None = None,
    search: Search | None = None,
) -> Recovery:
    """Describe `fit`, and warn the caller of a public function if it deserves doubt."""
    locations, weights, order = _spikes(problem, fit)
    if (order[1:] < order[:-1]).any():
        fit = fit_at(problem, fit.t[order])
        weights = _spikes(problem, fit)[1]
    initial_locations, initial_weights, _ = _spikes(problem, estimate) if estimate else (None,) * 3

    spikes = fit.tangent.atoms @ fit.weights * problem.target_scale
    remainder = problem.values * problem.row_weights - (
        spikes.real if problem.real_part else spikes
    )
    levels = _background_levels(problem, remainder)
    residual = remainder - problem.background_columns @ levels * problem.row_weights
    size = float(column_norms(residual[:, None])[0])

    freedom = problem.freedom(len(locations))
    noise = size / np.sqrt(freedom) if freedom > 0 else np.inf  # of one real part
    noise_level = float(noise * np.sqrt(problem.parts) / problem.smallest_deviation)
    spread = spread_of(problem, fit.t, fit.tangent, fit.weights)
    to_powers = problem.background.to_user()
    background_rows = to_powers @ spread.background

    def errors(rows: Array) -> Array:
        if freedom < 1:
            return np.full(len(rows), np.inf)
        return noise / problem.target_scale * deviations(rows)

    unplaced = np.where(weights == 0, np.inf, 0)  # With no weight a spike could be anywhere.
    amplitude_errors = errors(spread.amplitudes)
    # In exact data the error bars shrink to nothing, but a weight at rounding level is still zero.
    least_errors = np.sqrt(problem.rounding) * deviations(spread.amplitudes)
    significance = np.abs(weights) * reciprocal(np.maximum(amplitude_errors, least_errors))
    grid = search.grid if search else None
    doubts = (
        *spike_doubts(
            problem, fit, errors(spread.t) + unplaced, significance, grid.length if grid else 0
        ),
        *residual_doubts(problem, fit, grid, residual / problem.target_scale, noise_level),
    )
    if search and not doubts:
        doubts = tuple(alias_doubts(search, fit))
    if doubts:
        warnings.warn("\n".join(doubts), RecoveryWarning, stacklevel=3)

    rows = np.vstack(
        [stack_parts(part) for part in (spread.locations, spread.weights, background_rows)]
    )
    with np.errstate(over="ignore", invalid="ignore"):  # Squares of extreme units may overflow.
        rows = rows * (noise / problem.target_scale)
        covariance = rows @ rows.T
        covariance[np.isnan(covariance)] = np.inf
        rss = float(np.square(size / problem.smallest_deviation))
    unsort = np.argsort(problem.order)
    return Recovery(
        locations=locations,
        weights=weights,
        location_errors=errors(spread.locations) + unplaced,
        weight_errors=errors(spread.weights),
        amplitude_errors=amplitude_errors,
        background=to_powers @ levels,
        background_errors=errors(background_rows),
        covariance=covariance,
        initial_locations=initial_locations,
        initial_weights=initial_weights,
        rss=rss,
        noise_level=noise_level,
        start=start,
        doubts=doubts,
        kernel=problem.kernel,
        domain=problem.domain,
        samples=problem.samples[unsort],
        values=problem.values[unsort],
        residuals=(residual / problem.row_weights)[unsort],
        weighted_residuals=(residual / problem.smallest_deviation)[unsort],
        _background_model=problem.background,
        _background_levels=levels,
    )
