"""Turn a fit in whitened form into a `Recovery` in the user's units."""

import warnings

import numpy as np

from ._arrays import Array, column_norms, reciprocal, stack_parts
from ._grid import Grid
from ._problem import Problem
from ._refinement import Fit, fit_at
from ._uncertainty import deviations, spread_of
from .doubts import RecoveryWarning, residual_doubts, spike_doubts
from .result import Recovery


def _sorted_fit(problem: Problem, t: Array) -> Fit:
    return fit_at(problem, t[np.argsort(problem.domain.to_user(t), kind="stable")])


def _spikes(problem: Problem, fit: Fit) -> tuple[Array, Array]:
    return problem.domain.to_user(fit.t), fit.weights * fit.tangent.scales * problem.target_scale


def _background_levels(problem: Problem, remainder: Array) -> Array:
    """Fit the background to what the spikes leave of the weighted values."""
    if not problem.background.size:
        return np.empty(0, remainder.dtype)
    columns = problem.background_columns * problem.row_weights[:, None]
    scales = reciprocal(column_norms(columns))
    return scales * np.linalg.lstsq(columns * scales, remainder, rcond=None)[0]


def report(
    problem: Problem, t: Array, start: str, estimate: Array | None = None, grid: Grid | None = None
) -> Recovery:
    """Describe the fit at `t`, and warn the caller of a public function if it deserves doubt."""
    fit = _sorted_fit(problem, t)
    locations, weights = _spikes(problem, fit)
    initial_locations = initial_weights = None
    if estimate is not None:
        first = _sorted_fit(problem, problem.domain.project(estimate))
        initial_locations, initial_weights = _spikes(problem, first)

    spikes = fit.tangent.atoms @ fit.weights * problem.target_scale
    remainder = problem.values * problem.row_weights - (
        spikes.real if problem.real_part else spikes
    )
    levels = _background_levels(problem, remainder)
    residual = remainder - problem.background_columns @ levels * problem.row_weights
    size = float(column_norms(residual[:, None])[0])

    freedom = problem.freedom(len(t))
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
    weak = np.abs(weights) <= 2 * amplitude_errors
    doubts = (
        *spike_doubts(problem, fit, errors(spread.t) + unplaced, weak, grid.length if grid else 0),
        *residual_doubts(problem, fit, grid, residual / problem.target_scale, noise_level),
    )
    if doubts:
        warnings.warn("\n".join(doubts), RecoveryWarning, stacklevel=3)

    rows = np.vstack(
        [stack_parts(part) for part in (spread.locations, spread.weights, background_rows)]
    )
    with np.errstate(over="ignore", invalid="ignore"):  # Squares of extreme units may overflow.
        rows = rows * (noise / problem.target_scale)
        covariance = np.nan_to_num(rows @ rows.T, nan=np.inf, posinf=np.inf, neginf=-np.inf)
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
