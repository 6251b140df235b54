"""Refinement by variable projection: move the locations, and solve for the weights at each move."""

from typing import NamedTuple

import numpy as np

from ._arrays import (
    EPSILON,
    Array,
    eigenvalues,
    solve_triangular,
    squared_norms,
    stack_parts,
    svd,
    triangular_factor,
)
from ._problem import Problem
from ._tangent import Tangent, tangent_at

# A step is measured in error bars. A search only compares fits; the answer needs every digit.
ROUGH, FINE = 3e-2, 1e-7
SWOLLEN = 10  # A spike's term that is this many times the data is cancelled by others.
_PRICE_OF_OSCILLATING = 14  # noise variances; two idle parameters gain that once in a thousand
_RIDGE = 1e-14  # keeps the weights finite when two atoms coincide or one vanishes


class Fit(NamedTuple):
    """Locations with their best weights, and the linear model of the residual around them."""

    t: Array
    tangent: Tangent
    coefficients: Array  # (column of a spike, spike), for the tangent's atoms
    rss: float
    triangle: Array  # R of the design matrix
    jacobian: Array  # by (direction, spike), in a basis of a few rows
    residual: Array  # in the same basis

    @property
    def weights(self) -> Array:
        """The multiple of each of the tangent's atoms."""
        if len(self.coefficients) == 2:
            return self.coefficients[0] + 1j * self.coefficients[1]
        return self.coefficients[0]

    def terms(self) -> Array:
        """Return each spike's part of the model, in an orthonormal basis. The data's norm is 1."""
        parts = self.triangle * self.coefficients.ravel()
        return parts.reshape(len(parts), *self.coefficients.shape).sum(axis=1)

    def usefulness(self) -> Array:
        """Return how much the RSS would rise without each spike, were the others to stay put."""
        n_spikes = len(self.t)
        # The coefficients have the covariance rowsᴴ rows. Whiten each spike's one or two.
        rows = solve_triangular(self.triangle, np.eye(len(self.triangle)), adjoint=True)
        first, second = rows[:, :n_spikes], rows[:, n_spikes:]
        variances = squared_norms(first)
        rise = np.abs(self.coefficients[0]) ** 2 / variances
        if second.size:
            along = (first * second).sum(axis=0) / variances
            rest = self.coefficients[1] - along * self.coefficients[0]
            rise += rest**2 / (squared_norms(second - along * first) + 1e-300)
        return rise


def fit_at(problem: Problem, t: Array) -> Fit:
    """Solve for the weights at fixed locations. One QR also gives Kaufman's Jacobian."""
    tangent = tangent_at(problem, t)
    if not len(t):
        rss, empty = float(squared_norms(problem.target)), np.empty((0, 0))
        return Fit(t, tangent, np.empty((1, 0)), rss, empty, empty, t)
    columns, slopes = problem.design(tangent.atoms), problem.design(tangent.slopes)
    n_rows, n_linear = columns.shape
    block = np.zeros(
        (n_rows + n_linear, n_linear + slopes[0].size + 1), problem.target.dtype, order="F"
    )
    block[:n_rows, :n_linear] = columns
    block[:n_rows, n_linear:-1] = slopes.reshape(n_rows, -1)
    block[:n_rows, -1] = problem.target
    np.fill_diagonal(block[n_rows:], _RIDGE)
    factor = triangular_factor(block)

    triangle, residual = factor[:n_linear, :n_linear], factor[n_linear:, -1]
    coefficients = solve_triangular(triangle, factor[:n_linear, -1]).reshape(-1, len(t))
    projected = factor[n_linear:, n_linear:-1].reshape(len(residual), -1, *coefficients.shape)
    jacobian = (projected * coefficients).sum(axis=2).reshape(len(residual), -1)
    residual = stack_parts(residual)
    return Fit(
        t,
        tangent,
        coefficients,
        float(residual @ residual),
        triangle,
        stack_parts(jacobian),
        residual,
    )


def fit_from(problem: Problem, t: Array) -> Fit:
    """Like `fit_at`, but part locations that coincide, which would move as one for ever."""
    close = np.abs(t[:, None] - t) < 1e-9
    if np.count_nonzero(close) > len(t):
        repeats = np.tril(close, -1).sum(axis=1)
        t = problem.domain.project(t - 0.01 * repeats * problem.domain.directions(t)[0])
    return fit_at(problem, t)


def as_start(problem: Problem, roots: Array) -> Array:
    """Turn roots into locations. On a segment a complex pair stands for two close spikes."""
    domain = problem.domain
    return np.sort(domain.project(roots.real + roots.imag if domain.real_reference else roots))


def _onto_axis(problem: Problem, t: Array, which: Array) -> Array:
    domain = problem.domain
    return domain.project(np.where(which, domain.to_reference(domain.to_user(t).real), t))


def _moved(problem: Problem, fit: Fit, move: Array) -> Array:
    """Take a step that is straight in the coefficients of Prony's polynomial, not in its roots.

    The two agree to first order. But for close spikes the data fix the coefficients, so the
    valleys of the RSS are straight in those and curved in t.
    """
    if fit.tangent.on_axis.any():
        return _onto_axis(problem, problem.domain.project(fit.t + move), fit.tangent.on_axis)
    if np.abs(move).max() < 1e-7:
        return problem.domain.project(fit.t + move)
    return as_start(problem, eigenvalues(np.diag(fit.t) + move[:, None]))


def descend(problem: Problem, start: Array | Fit, tolerance: float = ROUGH) -> Fit:
    """Run Levenberg-Marquardt from `start` to a local minimum of the RSS inside the domain."""
    domain = problem.domain
    fit = start if isinstance(start, Fit) else fit_from(problem, start)
    n_spikes = len(fit.t)
    freedom = max(problem.freedom(n_spikes), 1)
    damping, last_gain = 0.0, np.inf
    for _ in range((60 if tolerance >= ROUGH else 300) if n_spikes else 0):
        jacobian, held = fit.jacobian, domain.on_boundary(fit.t)
        if held.any():  # A spike that presses against the boundary may only slide along it.
            jacobian = jacobian.copy()
            jacobian[:, :n_spikes] *= ~(held & (fit.residual @ jacobian[:, :n_spikes] > 0))
        left, singular, right = svd(jacobian)
        pull = (fit.residual @ left) * (singular > 1e-14 * singular[0])
        gain = pull @ pull
        blur = 10 * EPSILON * (np.sqrt(fit.rss) + EPSILON)  # what rounding does to the RSS
        if gain <= tolerance**2 * fit.rss / freedom or blur > gain > last_gain / 2:
            break
        last_gain, directions = gain, domain.directions(fit.t)

        for _ in range(12):
            scaled = pull * singular / (singular**2 + damping + 1e-300)
            move = (scaled @ right).reshape(-1, n_spikes)
            if gain < 1e-8 * fit.rss / freedom and np.abs(move).max() < 1e-9:
                return fit
            trial = fit_at(problem, _moved(problem, fit, (move * directions).sum(axis=0)))
            if trial.rss <= fit.rss + blur:
                break
            if gain < 1e-6 * fit.rss / freedom:
                return fit  # The kernel's own rounding hides whatever is left to gain.
            damping = max(8 * damping, gain / (scaled @ scaled))
        else:
            break
        promised = gain - squared_norms(pull - singular * scaled)
        achieved, fit = fit.rss - trial.rss, trial
        if promised < 1e-2 * gain and achieved < 1e-3 * fit.rss / freedom + blur:
            break  # Only tiny steps succeed: two spikes are creeping into one.
        if achieved > 0.6 * promised:
            damping /= 8
        elif achieved < 0.2 * promised and gain > blur:
            damping = max(2 * damping, 0.3 * gain / (scaled @ scaled))
    return fit


def polish(problem: Problem, start: Array | Fit) -> Fit:
    """Descend to the last digit. For real values, first try slow oscillations as plain decays.

    Near the real axis a spike's two extra parameters would only fit the noise, with a huge weight.
    """
    fit = descend(problem, start, FINE)
    if not (problem.real_part and problem.domain.dimension == 2):
        return fit
    for _ in fit.t:
        wobble = np.where(fit.tangent.on_axis, np.inf, np.abs(fit.tangent.atoms.imag).max(axis=0))
        for index in np.argsort(wobble)[: np.count_nonzero(wobble < 0.3)]:
            trial = fit_from(problem, _onto_axis(problem, fit.t, np.arange(len(fit.t)) == index))
            if trial.tangent.on_axis[index]:
                trial = descend(problem, trial, FINE)
                price = np.exp(_PRICE_OF_OSCILLATING / max(problem.freedom(len(fit.t)), 1))
                if trial.rss <= max(fit.rss * price, problem.rounding):
                    fit = trial
                    break
        else:
            break
    return fit
